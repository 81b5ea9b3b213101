"""The quick way from picture to bit planes, for Greys on one or two sets of R, G and B lanes.

Each level of each colour has an *entry* of 8 bytes, one for each plane, so a pixel is three entries
ORed together. The *order* is pairs of 16-bit numbers. First, for each line: the pair at which its
clocks start, and an offset to add to their numbers. Then, for each clock: the pixel's index plus 1
on each set, or 0 for no LED. Lines that are an earlier one further down share its clocks.
"""

from array import array

from ..._guards import const
from ...ports import kernel
from ..packers import RGB_LEVELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ...chips.signs.greys import Greys
    from ..options import Geometry, Runs
    from ..packers import Picture, Words
    from .streamed_lines import Row

# The plan, in 32-bit words. The kernel and its twin repeat these.
_IS_RGB = const(0)
_CLOCKS = const(1)
_LINE_BYTES = const(2)
_LINES = const(3)
_GREENS = const(4)  # bytes from the red entries to the green ones
_BLUES = const(5)  # and to the blue ones
_REDS = const(6)  # the entries start here


class PlaneMap:
    """A feed.PixelMap that packs a whole picture into the back buffer."""

    is_mono = is_live = False
    turn = None

    def __init__(self, driver: "Greys", geometry: "Geometry", row: "Row") -> None:
        """`row` is as for lanes.from_rows()."""
        self._lines, self._bits = driver.lines, driver.bits
        self._clocks = driver.chips * driver.width
        self._pack = kernel("planes_thumb", "panels.packers.planes_plain").pack
        self._tables = kernel("tables", "panels.packers.levels")
        self._kinds: dict[int, tuple[Words, Words]] = {}  # the plan and the values, by their number
        self._nibbles = array("I", bytes(4 * 128))  # as levels.spread() takes them
        for bit in range(8):
            for value in range(16):
                at = 32 * (3 - (bit >> 2)) + 2 * value + (bit >> 2)
                self._nibbles[at] |= (value >> (bit & 3) & 1) << 8 * (bit & 3)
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
                    numbers[2 * (last - index) + lane_set] = number
        return numbers

    def load(self, curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]") -> None:
        count = len(curve)
        rgb = count == RGB_LEVELS
        greens, blues = 256 if rgb else 32, 512 if rgb else 96
        if count not in self._kinds:
            # From a range, an array is made in one piece. All of it is overwritten.
            plan = array("i", range(_REDS + 2 * count))
            plan[_IS_RGB], plan[_CLOCKS] = rgb, self._clocks
            plan[_LINE_BYTES], plan[_LINES] = self._clocks * self._bits, self._lines
            plan[_GREENS], plan[_BLUES] = 8 * greens, 8 * blues
            self._kinds[count] = plan, array("H", curve)
        plan, values = self._kinds[count]
        self._tables.scale(curve, values, scales, 0, rgb)
        spread = self._tables.spread
        spread(plan, values, self._nibbles, _REDS, 0, greens, lanes[0])
        spread(plan, values, self._nibbles, _REDS, greens, blues, lanes[1])
        spread(plan, values, self._nibbles, _REDS, blues, count, lanes[2])
        self._plan = plan

    def hand_over(self, picture: "Picture", frame: "Any") -> None:
        self._pack(self._order, frame.canvas(), picture, self._plan)

    def find(self, channel: int) -> "tuple[int, int]":
        row, index = divmod(channel, self._clocks)
        lane, line = divmod(row, self._lines)
        pair = self._order[2 * line] + self._clocks - 1 - index
        number = self._order[2 * pair + lane // 3]
        return (number and number + self._order[2 * line + 1]) - 1, lane % 3
