"""A picture as bit planes, which Greys has in place of a Frame, its Buffer and its Editor.

For each line, each bit from the lowest, and each clock, there is a sample: one byte for up to 8
lanes, else two, with lane 0 lowest.
"""

from ..._guards import ALL, const, whole
from ...ports import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_GAP = const(4)  # after each buffer, so that DMA's address says which it is in
_SPARE_BYTES = const(8192)


class Planes:
    """DMA reads `front` while the next picture goes into the back buffer."""

    shift = 0
    await_swap: "Callable[[], None]"

    _own: "bytearray | None" = None  # made when a channel is first written
    _is_own = _is_fresh = False  # the picture is there, or in the back buffer

    def __init__(
        self, shape: "tuple[int, int, int, int]", bits: int, order: "list[int] | None"
    ) -> None:
        lanes, self._lines, chips, self._width = shape
        self._bits, self._order, self._clocks = bits, order, chips * self._width
        self._sample = 1 if lanes <= 8 else 2
        self._stride = self._clocks * self._sample
        each = self._lines * self._stride
        try:
            self._buffers = bytearray(each * bits + _GAP), bytearray(each * bits + _GAP)
        except MemoryError:
            gc.collect()
            fitting = min(bits - 1, (gc.mem_free() - _SPARE_BYTES) // (2 * each))
            raise MemoryError(
                "%d bits need two buffers of %d bytes, and %d are free: %s"
                % (
                    bits,
                    each * bits,
                    gc.mem_free(),
                    "bits=%d may fit" % fitting if fitting > 0 else "use fewer chips or lines",
                )
            )
        self.front = self._buffers[0]

    def _back(self) -> bytearray:
        return self._buffers[self.front is self._buffers[0]]

    def _newest(self) -> bytearray:
        if self._is_own and self._own:
            return self._own
        return self._back() if self._is_fresh else self.front

    def canvas(self) -> bytearray:
        """The back buffer, all of which the caller must write. It is the picture from now on."""
        self.await_swap()
        self._is_own, self._is_fresh = False, True
        return self._back()

    def flip(self, swap: "Callable[[bytearray], None]") -> None:
        """Make the picture the front buffer."""
        if self._is_own:
            self.await_swap()
            self._back()[ALL] = self._newest()
            self._is_fresh = True
        if self._is_fresh:
            # No branch between these: MicroPython would raise Ctrl-C there.
            self.front, self._is_fresh = self._back(), False
        swap(self.front)

    # What Channels and a ChannelMap ask of a Frame, a Buffer and an Editor.

    def editor(self) -> "Planes":
        return self

    buffer = editor

    def _own_planes(self) -> bytearray:
        self._own = self._own or bytearray(len(self.front))
        if not self._is_own:
            self._own[ALL] = self._newest()
            self._is_own, self._is_fresh = True, False
        return self._own

    def _place(self, channel: int) -> int:
        """Its bit in the lowest plane."""
        row, index = channel // self._clocks, channel % self._clocks
        if self._order:
            index += self._order.index(index % self._width) - index % self._width
        start = row % self._lines * self._bits * self._stride
        return 8 * (start + (self._clocks - 1 - index) * self._sample) + row // self._lines

    def load(self, channel: int) -> int:
        data, place, value = self._newest(), self._place(channel), 0
        for bit in range(self._bits):
            value |= (data[(place >> 3) + bit * self._stride] >> (place & 7) & 1) << bit
        return value

    def _put(self, data: bytearray, place: int, value: int) -> None:
        mask = 1 << (place & 7)
        place >>= 3
        value |= 1 << self._bits
        while value > 1:
            data[place] = data[place] | mask if value & 1 else data[place] & ~mask
            place += self._stride
            value >>= 1

    def store(self, channel: int, values: "Any", count: int, item: int) -> None:
        """Values that are known to fit; with item=0, the one value."""
        data = self._own_planes()
        for at in range(count):
            self._put(data, self._place(channel + at), values[at] if item else values)

    def store_slice(self, span: range, values: "Any", largest: int) -> None:
        """A value for each. Check them, then store: a refused write leaves the buffer as it was."""
        for at in range(len(span)):
            whole("value", values[at], 0, largest)
        data = self._own_planes()
        for at in range(len(span)):
            self._put(data, self._place(span[at]), int(values[at]))

    def fill(self, value: int) -> None:
        data, at = self._own_planes(), 0
        for plane in range(self._lines * self._bits):
            level, end = 255 * (value >> plane % self._bits & 1), at + self._stride
            while at < end:
                data[at] = level
                at += 1
