"""The quick way from picture to stream, for PWM chips whose lanes come in sets of R, G and B.

A line's *order* is Packer.order()'s argument. Most lines are an earlier one further down the
picture, so each is kept as an order and an offset.
"""

from array import array

from ...chips.common.frame import parts_of_line
from ...ports import RUNTIME, kernel
from ...scan.lit import KeptLit
from . import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...chips.common.channels import Channels
    from ...graphics import Format
    from ..levels import Levels
    from ..options import Geometry, Row
    from ..packers import Line, Order, Packer, Picture, Words

# Now, because compiling it takes more heap than is left beside a driver and its pictures.
try:
    _in_c = (
        kernel(None, "panels.packers.pack_circuitpython") if RUNTIME == "circuitpython" else None
    )
except ImportError:
    _in_c = None  # this board's build lacks a helper


def make_packer(sets: int, slots: int, latches: int) -> "Packer":
    """The quickest that runs here, for 1 to 4 sets with `slots` chips in each lane."""
    if _in_c:
        packer: Packer = _in_c.TransposingPacker(sets, slots, latches)
        return packer
    from ..packers.pack import TablePacker

    kernels = kernel("pack_thumb") or kernel("pack_viper", "panels.packers.pack_plain")
    return TablePacker(sets, slots, latches, kernels)


class StreamedLines(Output):
    """Packs each line as it is sent."""

    is_live = True
    _is_turned = False  # ever

    def __init__(self, driver: "Channels", geometry: "Geometry", lines: "list[Line]") -> None:
        """`lines` describes the nearest tile."""
        needs_refresh = isinstance(driver, KeptLit) and driver.needs_refresh
        Output.__init__(self, driver, driver._turns, driver.max_value, needs_refresh)
        self._frame = driver._frame
        self._lines, self._origins = lines, geometry.origins
        self._sets, self._chips = driver.lanes // 3, driver.chips
        self._parts = parts_of_line(driver.lanes, driver.lines, driver.chips)
        self._packer = make_packer(self._sets, self._chips, 16 // self._parts)
        self._pack = self._packer.pack  # binding allocates
        self._arrange(lines, self._chained)

    def _arrange(self, lines: "list[Line]", extend: "Callable[[Words], Words]") -> None:
        """Give the packer each line's order, extended to all tiles, part by part."""
        orders: list[Order] = []
        offsets: list[int] = []
        known: dict[int, list[Order]] = {}
        for order, offset in lines:
            if id(order) not in known:
                view, known[id(order)] = memoryview(extend(order)), []
                size = len(view) // self._parts
                for at in range(0, len(view), size):  # a comprehension takes CircuitPython's stack
                    known[id(order)].append(self._packer.order(view[at : at + size]))
            orders += known[id(order)]
            offsets += [offset] * self._parts
        self._orders, self._offsets = orders, offsets

    def turn(self, geometry: "Geometry") -> None:
        if geometry.is_turned or self._is_turned:
            from ..turning import turned

            self._is_turned = True
            self._arrange(turned(geometry, self._lines, self._chained), lambda order: order)

    def _chained(self, order: "Words") -> "Words":
        """Within each latch, the farthest tile is sent first."""
        if len(self._origins) == 1:
            return order
        chained, size = array("H"), len(order) // 16
        for start in range(0, len(order), size):
            for origin in self._origins[::-1]:
                chained.extend(
                    array("H", [each and each + origin for each in order[start : start + size]])
                )
        return chained

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        scales = levels.scales(levels.level)
        self._packer.load(form, levels.curve(form), scales, self._frame.shift, levels.lanes)

    def present(self, pixels: "Picture", form: "Format") -> None:
        self._packer.aim(pixels, self._orders, self._offsets)
        self._frame.borrow(self._pack)

    def close(self) -> None:
        self._frame = self._packer = self._pack = self._orders = self._lines = None  # type: ignore[assignment]

    def locate(self, channel: int) -> "tuple[int, int]":
        row, index = divmod(channel, 16 * self._chips)
        lane, line = divmod(row, len(self._lines))
        chips = self._chips // len(self._origins)
        tile, index = divmod(index, 16 * chips)
        order, offset = self._lines[line]
        number = order[entry(index, chips, self._sets) + lane // 3]
        return (number and number + offset + self._origins[tile]) - 1, lane % 3


def entry(index: int, chips: int, sets: int) -> int:
    """Where set 0 of a line's channel is in the order: OUT15 and the farthest chip go first."""
    return ((16 - index % 16) * chips - 1 - index // 16) * sets


def from_rows(driver: "Channels", geometry: "Geometry", row: "Row") -> StreamedLines:
    """row(y) gives each pixel's channel within its line. Rows that are alike share that object."""
    sets, chips = driver.lanes // 3, driver.chips // len(geometry.origins)
    lines, known = [], {}
    for offset, key, runs in geometry.lines(driver.lines, row):
        if key not in known:
            known[key] = order = array("H", bytes(32 * chips * sets))
            for first, lane_set, channels in runs:
                for number, index in enumerate(channels, first + 1):
                    order[entry(index, chips, sets) + lane_set] = number
        lines.append((known[key], offset))
    return StreamedLines(driver, geometry, lines)
