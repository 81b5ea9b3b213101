"""The quick way from picture to bit planes, for greys on one or two sets of R, G and B lanes.

Each level of each colour has an *entry* of two words, each with a 6-bit sample for five planes, so
a pixel is three entries ORed together. A byte of a plane may have anything above its six lanes.

The *order* is pairs of 16-bit numbers. First, for each line: the pair at which its clocks start,
and an offset to add to their numbers. Then, for each clock: the pixel's index plus 1 on each set,
or 0 for no LED. Lines that are an earlier one further down share its clocks.
"""

from array import array

from ...ports import kernel
from ..packers import Tables
from . import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...graphics import Format
    from ...scan.engine import Engine
    from ..levels import Levels
    from ..options import Geometry, Row, Runs
    from ..packers import Picture, Words


class BitPlanes(Output, Tables):
    """Packs a whole picture into its engine's back buffer."""

    def __init__(
        self,
        device: "Any",
        engine: "Engine",
        geometry: "Geometry",
        row: "Row",
        address: object = None,
    ) -> None:
        """`device` is the Greys; or, if `address` is given, the StandIn that can make one."""
        Output.__init__(self, device, engine.columns.wires.turns, (1 << engine.bits) - 1, False)
        Tables.__init__(self)
        self._engine, self._address = engine, address
        self._lines, self._clocks = engine.rows.lines, engine.columns.clocks
        layout, bits = engine.layout, engine.bits
        self._swap, self._strides = layout.clock_swap, None
        if layout.sample_bits == 8:
            self._pack = kernel("planes_thumb", "panels.packers.planes_plain").pack
        else:
            self._pack = kernel("planes_viper", "panels.packers.planes_wide").pack
            sizes = layout.sample_bits // 8, layout.plane_bytes, layout.line_bytes(bits)
            self._strides = array("I", (layout.first,) + sizes + (bits,))
        for bit in range(10):
            for value in range(16):
                at = 32 * (3 - (bit >> 2)) + 2 * value + bit // 5
                self._nibbles[at] |= (value >> (bit & 3) & 1) << 6 * (bit % 5)
        self._order, known = array("H", bytes(4 * self._lines)), {}
        for line, (offset, key, runs) in enumerate(geometry.lines(self._lines, row)):
            if key not in known:
                known[key] = len(self._order) // 2
                self._order.extend(self._numbers(geometry, runs))
            self._order[2 * line], self._order[2 * line + 1] = known[key], offset

    def _numbers(self, geometry: "Geometry", runs: "Runs") -> "Words":
        """The last channel is sent first."""
        numbers, span = array("H", bytes(4 * self._clocks)), self._clocks // len(geometry.origins)
        for tile, origin in enumerate(geometry.origins):
            last = self._clocks - 1 - tile * span
            for first, lane_set, channels in runs:
                for number, index in enumerate(channels, origin + first + 1):
                    numbers[2 * (last - index ^ self._swap) + lane_set] = number
        return numbers

    def _header(self, form: "Format") -> "list[int]":
        """The kernel and its twin have a name for each of these."""
        line_bytes, starts = self._clocks * self._engine.bits, form.starts
        return [form.is_rgb, self._clocks, line_bytes, self._lines, 8 * starts[1], 8 * starts[2]]

    def driver(self) -> "Any":
        if self._address is not None:
            self.device, self._address = self.device.make_driver(self._address), None
        return self.device

    @property
    def rating(self) -> "Any":
        """So that `limit_ma` loads no driver."""
        from ...chips.rated import Rated

        return Rated(self.device, self._engine) if self._address is not None else None

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        scales = levels.scales(self._engine.dim(levels.level))
        self.load(form, levels.curve(form), scales, 0, levels.lanes)

    def present(self, pixels: "Picture", form: "Format") -> None:
        if self._strides:
            self._pack(self._order, self._engine.back(), pixels, self._plan, self._strides)
        else:
            self._pack(self._order, self._engine.back(), pixels, self._plan)
        self._engine.flip()
        self._engine.resume()  # in case a full heap kept it from that
        if self._address is None:
            self.device._note_picture()

    def show(self) -> None:
        """The engine has it already."""

    def close(self) -> None:
        self._plans = self._plan = self._order = None  # type: ignore[assignment]

    def locate(self, channel: int) -> "tuple[int, int]":
        row, index = divmod(channel, self._clocks)
        lane, line = divmod(row, self._lines)
        pair = self._order[2 * line] + (self._clocks - 1 - index ^ self._swap)
        number = self._order[2 * pair + lane // 3]
        return (number and number + self._order[2 * line + 1]) - 1, lane % 3
