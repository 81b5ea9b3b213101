"""Reads and writes a frame's channels, on any lane and line and in runs."""

from array import array

from ..._guards import const, whole
from ...ports import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .frame import Frame

_MOST_KEPT = const(512)  # items: a longer array is not worth keeping alive
_TWIN = "chips.common.samples"
_CODES: "dict[type, str]" = {bytes: "B", bytearray: "B"}
_ITEM_BYTES = {"B": 1, "b": 1, "H": 2, "h": 2, "I": 4, "i": 4}
_OTHER: "tuple[object, int, int]" = (None, 0, 0)
_len = len  # MicroPython finds a global several times faster than a builtin


def _described(values: "Any") -> "tuple[object, int, int]":
    """Them, the bytes in an item, and the largest item; or _OTHER."""
    # MicroPython's array shows its type code only in its repr.
    code = repr(values[:0])[7] if type(values) is array else _CODES.get(type(values), "?")
    if code not in _ITEM_BYTES:
        return _OTHER
    return values, _ITEM_BYTES[code], 127 if code == "b" else 32767 if code == "h" else 65535


def _checked(values: "Sequence[int]", largest: int) -> "array[int]":
    return array("H", [whole("value", value, 0, largest) for value in values])


class Runs:
    """Checks the values of a slice, and stores them in as few runs as it can."""

    _last = _OTHER  # programs reuse their array, and describing it takes a fifth of a slice's time
    _load: "Any" = None  # it has no kernel, and loads on first use

    def __init__(self, clocks: int, width: int, order: "list[int] | None") -> None:
        self._clocks, self._width, self._order = clocks, width, order
        self._kernel = kernel("samples", _TWIN)

    if TYPE_CHECKING:

        def store(self, channel: int, values: object, count: int, item: int) -> None:
            """Write values of `item` bytes each, which are known to fit; with item=0, the one."""

    def _position(self, index: int) -> int:
        """Where in its row a channel is sent."""
        output = index % self._width
        return index - output + self._order.index(output) if self._order else index

    def store_slice(self, span: range, values: "Any", largest: int) -> None:
        """A value for each. Check them, then store: a refused write leaves the buffer as it was."""
        item = _len(span) and self._item_bytes(values, largest)
        if not item:
            values, item = _checked(values, largest), 2
        if span and span[-1] - span[0] == _len(span) - 1:
            self.store(span[0], values, _len(span), item)
        else:
            self._store_each(span, values)

    def _item_bytes(self, values: "Any", largest: int) -> int:
        """0 unless the kernel can take them as they are: an array or bytes, all in range."""
        last = self._last
        if values is not last[0]:
            last = _described(values)
            self._last = last if _len(values) <= _MOST_KEPT else _OTHER
        largest &= last[2]
        return last[1] and self._kernel.fits(values, _len(values), last[1], largest) and last[1]

    def _store_each(self, span: range, values: "Sequence[int]") -> None:
        for channel, value in zip(span, values):
            self.store(channel, value, 1, 0)


class Editor(Runs):
    _peeked: "tuple[int, bytearray] | None" = None

    def __init__(self, frame: "Frame") -> None:
        self._frame, self._buffer = frame, frame.buffer()
        self._lanes, self._lines, self._chips, width = frame.shape
        Runs.__init__(self, self._chips * width, width, frame.order)
        self._layout = self._buffer.layout
        self._views: Sequence[Any] = ()  # of each part of the buffer's lines

    def load(self, channel: int) -> int:
        row, index = divmod(channel, self._clocks)
        lane, line = divmod(row, self._lines)
        self._load = self._load or kernel(None, _TWIN).load
        return int(self._load(self._peek(line), self._layout, lane, self._position(index)))

    def store(self, channel: int, values: object, count: int, item: int) -> None:
        lines, clocks = self._buffer.own(), self._clocks
        start = 0
        while start < count:
            row, index = channel // clocks, channel % clocks
            end = count if count - start < clocks - index else start + clocks - index
            if self._order:
                index, end = self._position(index), start + 1
            data, lane = lines[row % self._lines], row // self._lines
            self._kernel.store(index, values, data, self._layout, lane, start, end, item)
            channel, start = channel + end - start, end

    def dim(self, data: bytearray, share: int) -> None:
        """A line of PWM chips, or a part of one."""
        self._kernel.dim(data, _len(data), self._layout, self._lanes, self._chips, share)

    # While a panel's packer has the picture.

    def unpack(self, lines: "Sequence[bytearray]") -> None:
        """Put that picture into the buffer, which has it from then on."""
        pack = self._frame.pack
        assert pack
        self._views = views = self._views or (self._cut(lines) if self._frame.parts > 1 else lines)
        for at in range(len(views)):
            pack(at, views[at])
        self._frame.borrow(None)

    def forget(self) -> None:
        """There is a new picture."""
        self._peeked = None

    def _cut(self, lines: "Sequence[bytearray]") -> "list[Any]":
        """Into the parts that a packer fills."""
        size = len(self._frame.ring[0])
        return [
            memoryview(data)[at : at + size] for data in lines for at in range(0, len(data), size)
        ]

    def _peek(self, line: int) -> bytearray:
        """A line of the picture, without making a buffer."""
        if self._buffer.lines and not self._frame.pack:
            return self._buffer.lines[line]
        if not self._peeked or self._peeked[0] != line:
            self._peeked, data = None, self._buffer.new_line()  # the ring may be on the wire
            if self._frame.pack:
                for at, part in enumerate(self._cut([data]), line * self._frame.parts):
                    self._frame.pack(at, part)
            self._peeked = line, data
        return self._peeked[1]
