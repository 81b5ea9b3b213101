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
        self._line_bytes, self._swap = layout.line_bytes(engine.bits), layout.clock_swap
        self._used = columns.clocks * layout.sample_bits // 8
        self._origin = layout.first + self._used - max(1, layout.sample_bits // 8)
        if engine.needs_cpu:
            self._own_planes()  # it has no other source of pictures, and a panel's map is to come

    def editor(self) -> "PlaneEditor":
        return self

    buffer = editor

    def publish(self) -> None:
        if self._is_own:
            self._copy(self._own, self._engine.back())
            self._engine.flip()

    def _copy(self, source: bytearray, to: bytearray) -> None:
        """Its own has the clocks in order, so that a run of channels is a run of samples."""
        to[ALL] = source
        if self._swap:
            self._engine.exchange(to)

    def forget(self) -> None:
        self._is_own = False

    def _own_planes(self) -> bytearray:
        if not self._is_own:
            self._own = self._own or bytearray(len(self._engine.front))
            self._copy(self._engine.front, self._own)
            self._is_own = True
        return self._own

    def _aim(self, channel: int, bit: int) -> int:
        """Set the layout to one plane of that channel's line. Returns its lane's bit."""
        row = channel // self._clocks
        plane = row % self._lines * self._line_bytes + bit * self._plane_bytes
        self._layout[_SHIFT], self._layout[_ORIGIN] = bit, self._origin + plane
        return row // self._lines ^ self._lane_swap

    def load(self, channel: int) -> int:
        data, value = self._own if self._is_own else self._engine.front, 0
        index = self._position(channel % self._clocks) ^ (0 if self._is_own else self._swap)
        self._load = self._load or kernel(None, "chips.common.samples").load
        for bit in range(self._bits):
            value |= self._load(data, self._layout, self._aim(channel, bit), index)
        return value

    def store(self, channel: int, values: object, count: int, item: int) -> None:
        self._own_planes()
        start = 0
        while start < count:
            index = (channel + start) % self._clocks
            end = start + 1 if self._order else min(count, start + self._clocks - index)
            for bit in range(self._bits):
                lane = self._aim(channel + start, bit)
                self._kernel.store(
                    self._position(index), values, self._own, self._layout, lane, start, end, item
                )
            start = end

    def fill(self, value: int) -> None:
        data, first = self._own_planes(), self._engine.layout.first
        for plane in range(self._lines * self._bits):
            bit = plane % self._bits
            at = first + plane // self._bits * self._line_bytes + bit * self._plane_bytes
            level = 255 * (value >> bit & 1)
            end = at + self._used
            while at < end:
                data[at] = level
                at += 1
