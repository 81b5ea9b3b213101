"""A driver's picture, kept as the streams that send it: one for each line."""

from array import array

from ..._guards import ALL, const, slices
from ...ports import kernel
from ...transports.stream import header, sample_bits, size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    Pack = Callable[[int, bytearray], None]  # writes a line's samples into a stream

FULL = 1024  # brightness is in 1024ths
_HEADER_BYTES = const(4)
_MOST_BYTES_COPIED = const(16_384)


def _samples(is_native: bool = True, name: str = "samples") -> "Any":
    native = is_native and kernel(name)
    return native or __import__("mbi_drivers.chips.common.samples", None, None, ("put",))


class Frame:
    """The lines come from a panel's packer, or from a buffer that is made on first use."""

    _buffer: "Sequence[bytearray]" = ()
    _pack: "Pack | None" = None
    _is_own = False  # the buffer has the picture
    _share = FULL
    _kernel: "Any" = None  # these load on first use
    _loader: "Any" = None
    _peeked: "tuple[int, bytearray] | None" = None

    def __init__(
        self,
        shape: "tuple[int, int, int, int]",
        counts: "list[int]",
        shift: int = 0,
        order: "list[int] | None" = None,
    ) -> None:
        """`shape` is (lanes, lines, chips, width), and a line has a group for each of `counts`.

        Values sit `shift` bits left in their words. `order` is the channel of each output.
        """
        self._lanes, self._lines, self._chips, self._width = lanes, _, chips, width = shape
        self.shift, self._order, self._is_grey = shift, order, len(counts) > 1
        self._clocks = clocks = chips * width
        self._stride = stride = size(lanes, clocks)
        bits = sample_bits(lanes)
        self._used = used = clocks * bits // 8
        # Where channel 0 starts: in the last chip's worth of the last group.
        self._word_bytes = max(1, bits * (16 if self._is_grey else 1) // 8)
        origin = (len(counts) - 1) * stride + _HEADER_BYTES + used - self._word_bytes
        self._layout = array("I", (stride * self._is_grey, shift, origin, bits))
        self._ring = [stream(lanes, [(clocks, count) for count in counts])]
        self.shown: Sequence[bytearray] = self._ring * self._lines
        """What send() sends, unless a packer has the picture."""

    def own(self) -> "Sequence[bytearray]":
        """The buffer, holding the picture."""
        if not self._is_own:
            if not self._buffer:
                self._make_buffer()
            for line in range(self._lines if self._pack else 0):
                self._pack(line, self._buffer[line])  # type: ignore[misc]
            self._is_own, self._pack = True, None
        return self._buffer

    def _make_buffer(self) -> None:
        blank, lines = self._ring[0], self._lines
        buffer = [bytearray(blank) for _ in range(lines)]  # a line at a time fits a broken-up heap
        # A copy keeps what on/off chips hold, and keeps a callback from tearing a frame.
        is_copied = not self._is_grey or len(blank) * lines <= _MOST_BYTES_COPIED
        self.shown = [bytearray(blank) for _ in range(lines)] if is_copied else buffer
        # fill() writes one word, doubles it across the first group, and doubles that across the
        # rest. The last group keeps its own header.
        view, copies, last = memoryview(buffer[0]), [], len(blank) - self._stride
        for first, done, end in ((4, self._word_bytes, self._used), (0, self._stride, last)):
            while done < end:
                step = min(done, end - done)
                copies.append((slices[first + done : first + done + step], view[first:][:step]))
                done += step
        copies.append((slices[last + 4 : last + 4 + self._used], view[4 : 4 + self._used]))
        self._copies, self._buffer = copies, buffer

    def borrow(self, pack: "Pack") -> None:
        """From now on, that function has the picture."""
        if len(self._ring) < min(2, self._lines):
            self._ring.append(bytearray(self._ring[0]))
        self._pack, self._is_own, self._peeked = pack, False, None

    def darken(self) -> None:
        """Without making a buffer, for which there may be no room."""
        if self._is_own:
            self.fill(0)
        elif self._pack:
            blank = self._ring[0]
            for start in range(_HEADER_BYTES, len(blank), self._stride):
                blank[start : start + self._used] = bytes(self._used)
            self._pack, self.shown = None, [blank] * self._lines

    def quick_path(self) -> "tuple[Callable[..., None], bytearray, array[int]] | None":
        """For a plain chain on one lane: put(), and its first two arguments."""
        if self._lanes > 1 or self._lines > 1 or self._order:
            return None
        return _samples(name="put").put, self.own()[0], self._layout

    def set_last_count(self, count: int) -> None:
        for data in self._ring + list(self._buffer):
            header(data, len(data) - self._stride, self._clocks, count)
        # As new objects, because a transport may remember a stream's headers.
        self.shown = [bytearray(data) for data in self._buffer] or self._ring * self._lines

    def keep(self, share: int = FULL) -> None:
        """Make the picture, at that brightness, what send() sends."""
        self._share = share
        if self._is_own:
            if share < FULL and self.shown is self._buffer:
                self.shown = [bytearray(data) for data in self._buffer]
            for line in range(self._lines if self.shown is not self._buffer else 0):
                self.shown[line][ALL] = self._buffer[line]
                if share < FULL:
                    self._dim(self.shown[line])

    def _dim(self, data: bytearray) -> None:
        self.kernel().dim(data, self._layout, self._lanes, self._chips, self._share)

    def send(self, begin: "Callable[[bytearray], None]") -> None:
        """Each line is packed while the one before is going out."""
        pack, ring = self._pack, self._ring
        for line in range(self._lines):
            if pack:
                pack(line, ring[line & 1])
                if self._share < FULL:
                    self._dim(ring[line & 1])
                begin(ring[line & 1])
            else:
                begin(self.shown[line])

    def kernel(self) -> "Any":
        if not self._kernel:
            self._kernel = _samples()
        return self._kernel

    def _position(self, index: int) -> int:
        """Where in its row a channel is sent."""
        output = index % self._width
        return index - output + self._order.index(output) if self._order else index

    def load(self, channel: int) -> int:
        row, index = divmod(channel, self._clocks)
        lane, line = divmod(row, self._lines)
        if self._is_own or not self._pack:
            data = (self._buffer or self.shown)[line]
        elif self._peeked and self._peeked[0] == line:
            data = self._peeked[1]
        else:
            data = bytearray(self._ring[0])  # not the ring itself, which may be on the wire
            self._pack(line, data)
            self._peeked = line, data
        if not self._loader:
            self._loader = _samples(False).load
        return int(self._loader(data, self._layout, lane, self._position(index)))

    def store(self, channel: int, values: object, count: int, item: int) -> None:
        """Write values of `item` bytes each, which are known to fit; with item=0, the one value."""
        buffer, store, start = self.own(), self.kernel().store, 0
        while start < count:
            row, index = channel // self._clocks, channel % self._clocks
            end = min(count, start + self._clocks - index)
            if self._order:
                index, end = self._position(index), start + 1
            data, lane = buffer[row % self._lines], row // self._lines
            store(index, values, data, self._layout, lane, start, end, item)
            channel, start = channel + end - start, end

    def fill(self, value: int) -> None:
        buffer, bits = self.own(), sample_bits(self._lanes)
        data, word = buffer[0], value << self.shift if self._is_grey else value * 0xFFFF
        for index in range(self._word_bytes):
            if bits == 1:
                data[_HEADER_BYTES + index] = word >> 8 - 8 * index & 255
            else:
                data[_HEADER_BYTES + index] = 255 * (word >> 15 - 8 * index // bits & 1)
        for index in range(len(self._copies)):
            data[self._copies[index][0]] = self._copies[index][1]
        for line in range(1, self._lines):
            buffer[line][ALL] = data
