"""The way from a picture to CircuitPython's rgbmatrix, which takes RGB565 in sending order."""

from ...graphics import RGB565
from ...ports import Compactly
from . import Output

try:
    with Compactly():
        from ..packers.frame_circuitpython import FramePacker
except ImportError:  # this board's build lacks a helper
    from ..packers.frame_plain import FramePacker  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from ...graphics import Format
    from ...ports.circuitpython.matrix import Matrix
    from ..levels import Levels
    from ..options import Geometry, Row
    from ..packers import Picture
    from ..packers.frame_plain import Block


def _runs(channels: "Sequence[int]") -> "Iterator[tuple[int, int, int]]":
    """The first x and the length of each stretch whose clocks are evenly apart, and that step."""
    x = 0
    while x < len(channels):
        end, step = x + 1, channels[x] - channels[x + 1] if x + 1 < len(channels) else 1
        while end < len(channels) and channels[end - 1] - channels[end] == step:
            end += 1
        yield x, end - x, step
        x = end


def _blocks(geometry: "Geometry", row: "Row", lines: int, clocks: int) -> "Iterator[Block]":
    y, span = 0, clocks // len(geometry.origins)
    while y < geometry.tile_height:
        lane_set, line, channels = row(y)
        first, height = lane_set * lines + line, 1
        while y + height < geometry.tile_height:
            lane_set, line, below = row(y + height)
            if below is not channels or lane_set * lines + line != first + height:
                break
            height += 1
        for x, width, step in _runs(channels):
            for tile, origin in enumerate(geometry.origins):
                top, left = divmod(origin, geometry.pitch)
                clock = clocks - 1 - tile * span - channels[x]  # the last channel is sent first
                yield left + x, top + y, width, height, clock, first, step
        y += height


def _five_bits(grey: int, one: int) -> int:
    """The nearest for `grey / one`, as rgbmatrix repeats the top bit for a sixth: 0-30, 33-63."""
    if 2 * grey < 63 * one:
        return min(15, (grey + one) // (2 * one))
    return max(16, grey // (2 * one))


class MatrixFrame(Output):
    def __init__(
        self, device: "Any", matrix: "Matrix", geometry: "Geometry", row: "Row", address: object
    ) -> None:
        """`device` is the StandIn, which can make a driver."""
        Output.__init__(self, device, matrix.columns.wires.turns, (1 << matrix.bits) - 1, False)
        self._matrix, self._address = matrix, address
        lines, clocks = matrix.rows.lines, matrix.columns.clocks
        self._blocks, self._pitch = list(_blocks(geometry, row, lines, clocks)), geometry.pitch
        self._packer = FramePacker(clocks, 2 * lines, self._blocks, geometry.pitch)
        matrix.frame = self._packer.frame

    def driver(self) -> "Any":
        if self._address is not None:
            from ...chips.signs.on_matrix import on_matrix

            self.device, self._address = self.device.make_driver(self._address, on_matrix), None
        return self.device

    @property
    def rating(self) -> "Any":
        """Beside rgbmatrix's buffers, a Pico has no room for both a driver and a meter."""
        from ...chips.rated import Rated

        return Rated(self.device, self._matrix) if self._address is not None else None

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        """Every picture is cut to RGB565 first. rgbmatrix takes each colour's top bits."""
        curve, scales, one = levels.curve(RGB565), levels.scales(levels.level), 1 << levels.dropped
        for colour, table in enumerate(self._packer.tables):
            for level in range(len(table)):
                grey = curve[RGB565.starts[colour] + level] * scales[colour]
                if len(table) <= self.max_value:
                    table[level] = _five_bits(grey, one)
                else:
                    table[level] = (grey + one // 2) // one * len(table) >> self._matrix.bits
        self._matrix.lanes = levels.lanes

    def present(self, pixels: "Picture", form: "Format") -> None:
        self._packer.pack(pixels, form)
        self._matrix.flip()
        if self._address is None:
            self.device._note_picture()

    def show(self) -> None:
        """The matrix has it already."""

    def close(self) -> None:
        self._packer = self._blocks = None  # type: ignore[assignment]

    def locate(self, channel: int) -> "tuple[int, int]":
        lines, clocks = self._matrix.rows.lines, self._matrix.columns.clocks
        lane, line = divmod(channel // clocks, lines)
        for x, y, width, height, clock, first, step in self._blocks:
            down = lane // 3 * lines + line - first
            across, rest = divmod(~channel % clocks - clock, step)
            if 0 <= down < height and 0 <= across < width and not rest:
                return (y + down) * self._pitch + x + across, lane % 3
        return -1, lane % 3
