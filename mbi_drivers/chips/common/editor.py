"""Reads and writes channels in a frame's streams."""

from array import array

from ..._guards import ALL, const, slices, whole
from ...ports import kernel
from ...transports.stream import sample_bits, size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    Lines = Sequence[bytearray]

_HEADER_BYTES = const(4)
_TWIN = "chips.common.samples"
_CODES: "dict[type, str]" = {bytes: "B", bytearray: "B"}
_ITEM_BYTES = {"B": 1, "b": 1, "H": 2, "h": 2, "I": 4, "i": 4}
_type, _len = type, len  # MicroPython finds a global several times faster than a builtin


class Editor:
    _kernel: "Any" = None  # these load on first use
    _loader: "Any" = None
    _copies: "list[tuple[slice, memoryview]] | None" = None

    def __init__(
        self, shape: "tuple[int, int, int, int]", groups: int, shift: int, order: "list[int] | None"
    ) -> None:
        self._lanes, self._lines, self._chips, self._width = lanes, _, chips, width = shape
        self._shift, self._order, self._is_grey = shift, order, groups > 1
        self._clocks, self._bits = clocks, bits = chips * width, sample_bits(lanes)
        self._stride, self._used = stride, used = size(lanes, clocks), clocks * bits // 8
        # Channel 0 starts in the last chip's worth of the last group.
        self._word_bytes = max(1, bits * (16 if self._is_grey else 1) // 8)
        origin = (groups - 1) * stride + _HEADER_BYTES + used - self._word_bytes
        self.layout = array("I", (stride * self._is_grey, shift, origin, bits))

    def putter(self) -> "Callable[..., None]":
        """samples.put(), which serves a plain chain on one lane."""
        return kernel("put", _TWIN).put  # type: ignore[no-any-return]

    def _load_kernel(self) -> "Any":
        self._kernel = kernel("samples", _TWIN)
        return self._kernel

    def _position(self, index: int) -> int:
        """Where in its row a channel is sent."""
        output = index % self._width
        return index - output + self._order.index(output) if self._order else index

    def load(self, peek: "Callable[[int], bytearray]", channel: int) -> int:
        row, index = divmod(channel, self._clocks)
        lane, line = divmod(row, self._lines)
        self._loader = self._loader or kernel(None, _TWIN).load
        return int(self._loader(peek(line), self.layout, lane, self._position(index)))

    def store(self, lines: "Lines", channel: int, values: object, count: int, item: int) -> None:
        """Write values of `item` bytes each, which are known to fit; with item=0, the one value."""
        store, start, clocks = (self._kernel or self._load_kernel()).store, 0, self._clocks
        while start < count:
            row, index = channel // clocks, channel % clocks
            end = count if count - start < clocks - index else start + clocks - index
            if self._order:
                index, end = self._position(index), start + 1
            data, lane = lines[row % self._lines], row // self._lines
            store(index, values, data, self.layout, lane, start, end, item)
            channel, start = channel + end - start, end

    def store_slice(self, lines: "Lines", span: range, values: "Any", largest: int) -> None:
        """Check everything, then store: a refused write leaves the buffer as it was."""
        try:
            count = _len(values)
        except TypeError:
            raise TypeError("a slice takes a list or array of values; fill() sets all to one")
        if count != _len(span):
            raise ValueError("the slice has %d channels but got %d values" % (len(span), count))
        if not count:
            return
        # MicroPython's array shows its type code only in its repr.
        code = repr(values[:0])[7] if _type(values) is array else _CODES.get(_type(values), "?")
        item = _ITEM_BYTES.get(code, 0)
        positive = 127 if code == "b" else 32767 if code == "h" else largest
        fits = (self._kernel or self._load_kernel()).fits
        if not (item and fits(values, count, item, largest & positive)):
            values, item = array("H", [whole("value", value, 0, largest) for value in values]), 2
        if span[-1] - span[0] == count - 1:
            self.store(lines, span[0], values, count, item)
        else:
            for channel, value in zip(span, values):
                self.store(lines, channel, value, 1, 0)

    def dim(self, data: bytearray, share: int) -> None:
        (self._kernel or self._load_kernel()).dim(
            data, self.layout, self._lanes, self._chips, share
        )

    def fill(self, lines: "Lines", value: int) -> None:
        """Write one word, double it across the first group, and double that across the rest."""
        data, bits = lines[0], self._bits
        word = value << self._shift if self._is_grey else value * 0xFFFF
        for index in range(self._word_bytes):
            if bits == 1:
                data[_HEADER_BYTES + index] = word >> 8 - 8 * index & 255
            else:
                data[_HEADER_BYTES + index] = 255 * (word >> 15 - 8 * index // bits & 1)
        self._copies = copies = self._copies or self._doublings(data)
        for index in range(len(copies)):
            data[copies[index][0]] = copies[index][1]
        for line in range(1, self._lines):
            lines[line][ALL] = data

    def _doublings(self, data: bytearray) -> "list[tuple[slice, memoryview]]":
        view, copies, last = memoryview(data), [], len(data) - self._stride
        for first, done, end in ((4, self._word_bytes, self._used), (0, self._stride, last)):
            while done < end:
                step = min(done, end - done)
                copies.append((slices[first + done : first + done + step], view[first:][:step]))
                done += step
        # The last group keeps its own header.
        return copies + [(slices[last + 4 : last + 4 + self._used], view[4 : 4 + self._used])]
