"""Reads and writes a sign's channels, in a copy of its engine's planes."""

from array import array

from ..._guards import ALL, const
from ...ports import kernel
from ..common.editor import Runs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...scan.engine import Engine

# In the layout that samples.py describes.
_SHIFT = const(1)
_ORIGIN = const(2)


class PlaneEditor(Runs):
    """A sign has it in place of a Frame, its Buffer and its Editor."""

    _own = bytearray()  # made when a channel is first written
    _is_own = False  # the picture is there, and not in the engine alone

    def __init__(self, engine: "Engine", width: int) -> None:
        columns, layout = engine.columns, engine.layout
        Runs.__init__(self, columns.clocks, width, columns.order)
        self._engine, self._lines, self._bits = engine, engine.rows.lines, engine.bits
        self._layout = array("I", (0, 0, 0, layout.sample_bits))
        self._plane_bytes, self._lane_swap = layout.plane_bytes, layout.lane_swap
        self._used = columns.clocks * layout.sample_bits // 8
        self._origin = layout.first + self._used - max(1, layout.sample_bits // 8)
        if engine.needs_cpu:
            self._own_planes()  # it has no other source of pictures, and a panel's map is to come

    def editor(self) -> "PlaneEditor":
        return self

    buffer = editor

    def publish(self) -> None:
        if self._is_own:
            self._engine.back()[ALL] = self._own
            self._engine.flip()

    def forget(self) -> None:
        self._is_own = False

    def _own_planes(self) -> bytearray:
        if not self._is_own:
            self._own = self._own or bytearray(len(self._engine.front))
            self._own[ALL] = self._engine.front
            self._is_own = True
        return self._own

    def _aim(self, line: int, bit: int) -> "array[int]":
        self._layout[_SHIFT] = bit
        self._layout[_ORIGIN] = self._origin + (line * self._bits + bit) * self._plane_bytes
        return self._layout

    def load(self, channel: int) -> int:
        data, value = self._own if self._is_own else self._engine.front, 0
        row, index = channel // self._clocks, self._position(channel % self._clocks)
        self._load = self._load or kernel(None, "chips.common.samples").load
        for bit in range(self._bits):
            layout = self._aim(row % self._lines, bit)
            value |= self._load(data, layout, row // self._lines ^ self._lane_swap, index)
        return value

    def store(self, channel: int, values: object, count: int, item: int) -> None:
        data, start, clocks = self._own_planes(), 0, self._clocks
        while start < count:
            row, index = channel // clocks, channel % clocks
            end = start + 1 if self._order else min(count, start + clocks - index)
            index, lane = self._position(index), row // self._lines ^ self._lane_swap
            for bit in range(self._bits):
                layout = self._aim(row % self._lines, bit)
                self._kernel.store(index, values, data, layout, lane, start, end, item)
            channel, start = channel + end - start, end

    def fill(self, value: int) -> None:
        data, first = self._own_planes(), self._engine.layout.first
        for plane in range(self._lines * self._bits):
            at, level = first + plane * self._plane_bytes, 255 * (value >> plane % self._bits & 1)
            end = at + self._used
            while at < end:
                data[at] = level
                at += 1
