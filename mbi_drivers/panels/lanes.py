"""The quick way from picture to stream, for PWM chips whose lanes come in sets of R, G and B."""

from array import array
from gc import collect

from .. import ports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class LaneMap:
    """Which pixel each slot of each set shows."""

    is_mono = False

    def __init__(
        self, driver: "Any", order: "Any", lanes: "Any", offsets: "Any" = (0,), spare: "Any" = None
    ) -> None:
        """With several `offsets`, the order covers line 0, and each line is that far on.

        `spare` is a list that holds a gap in the heap open for the packer.
        """
        self._driver, self._order, self._lanes, self._offsets = driver, order, lanes, offsets
        self.shift: int = driver._layout[4]
        shape = (driver.lanes // 3, driver.chips, lanes)
        packer: Any = None
        if ports.RUNTIME == "circuitpython":
            try:
                # One at a time: each takes most of the free heap to compile.
                __import__("mbi_drivers.panels.pack_circuitpython")
                from .pack_circuitpython_setup import make_packer

                if spare:
                    spare.pop()
                collect()
                packer = make_packer(driver._data, order, *shape, offsets=offsets)
            except ImportError:
                pass  # this board's build lacks a helper
        if not packer:
            from .packer import Packer

            if len(offsets) > 1:
                order = array("H", (each and each + offset for offset in offsets for each in order))
            packer = Packer(driver._data, order, *shape)
        self._packer, self.load, self.pack = packer, packer.load, packer.pack

    def find(self, channel: int) -> "tuple[int, int]":
        """A channel's pixel (-1 for none) and colour."""
        driver = self._driver
        rest, output = divmod(channel, 16)
        rest, chip = divmod(rest, driver.chips)
        lane, line = divmod(rest, driver.lines)
        at = entry(driver, lane // 3, line, 15 - output, driver.chips - 1 - chip)
        repeat, at = divmod(at, len(self._order))
        pixel = self._order[at] and self._order[at] + self._offsets[repeat]
        return pixel - 1, self._lanes.index(lane % 3)


def entry(driver: "Any", lane_set: int, line: int, latch: int, word: int) -> int:
    """A place in the order. `latch` and `word` count in sending order."""
    sets: int = driver.lanes // 3
    return int(((16 * line + latch) * driver.chips + word + 1) * sets - 1 - lane_set)
