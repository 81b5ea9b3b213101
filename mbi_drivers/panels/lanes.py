"""The quick way from picture to stream, for PWM chips whose lanes come in sets of R, G and B.

A *shape* is a driver's (lanes, lines, chips).
"""

import gc
from array import array

from .. import ports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Shape = tuple[int, int, int]

# With less free heap than this, the quicker packer would leave later imports no room.
_ROOMY = 45_000


class LaneMap:
    """Which pixel each slot of each set shows."""

    is_mono = False

    def __init__(
        self, shape: "Shape", data: bytearray, order: "Any", lanes: "Any", offsets: "Any" = (0,)
    ) -> None:
        """With several `offsets`, the order covers line 0, and each line is that far on."""
        self._shape, self._order, self._lanes, self._offsets = shape, order, lanes, offsets
        sets, slots = shape[0] // 3, shape[2]
        packer: Any = None
        if ports.RUNTIME == "circuitpython":
            gc.collect()
            names = [("pack_circuitpython", "Packer")]
            if gc.mem_free() > _ROOMY:  # type: ignore[attr-defined]
                names.insert(0, ("pack_circuitpython_filters", "FilterPacker"))
            for home, name in names:
                try:
                    module = __import__("mbi_drivers.panels." + home, None, None, (name,))
                    packer = getattr(module, name)(data, order, sets, slots, lanes, offsets)
                    break
                except ImportError:
                    pass  # this board's build lacks a helper
        if not packer:
            from .packer import Packer

            if len(offsets) > 1:
                order = array("H", (each and each + offset for offset in offsets for each in order))
            packer = Packer(data, order, sets, slots, lanes)
        self.load, self.pack = packer.load, packer.pack

    def shift(self, driver: "Any") -> int:
        """How far left the words that load() takes are from the driver's values."""
        return int(driver._layout[4])

    def find(self, channel: int) -> "tuple[int, int]":
        """A channel's pixel (-1 for none) and colour."""
        _, lines, chips = self._shape
        rest, output = divmod(channel, 16)
        rest, chip = divmod(rest, chips)
        lane, line = divmod(rest, lines)
        at = entry(self._shape, lane // 3, line, 15 - output, chips - 1 - chip)
        repeat, at = divmod(at, len(self._order))
        pixel = self._order[at] and self._order[at] + self._offsets[repeat]
        return pixel - 1, self._lanes.index(lane % 3)


def entry(shape: "Shape", lane_set: int, line: int, latch: int, word: int) -> int:
    """A place in the order. `latch` and `word` count in sending order."""
    return ((16 * line + latch) * shape[2] + word + 1) * (shape[0] // 3) - 1 - lane_set
