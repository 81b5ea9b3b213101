"""Keeps the tables that the pack kernels work from."""

from array import array

from .. import ports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_HEAD = 8  # words; pack.py describes them


class Packer:
    """pack_circuitpython.py has the same interface."""

    def __init__(
        self, data: bytearray, order: "Any", sets: int, slots: int, lanes: "Any" = (0, 1, 2)
    ) -> None:
        kernel = ports.kernel("pack_thumb") or ports.kernel("pack_viper")
        if not kernel:
            from . import pack as kernel
        self._pack = kernel.pack
        self._data, self._order, self._lanes = data, order, lanes
        self._shape = (len(order) // (sets * slots), slots, sets, 16 if sets <= 2 else 32)
        self._tables: list[Any] = [None, None]
        # One word holds four 8-bit samples or two 16-bit ones, the first in its low end.
        self._bits = bits = 4 if sets <= 2 else 2
        self._spread = [
            sum((value >> bits - 1 - at & 1) << 32 // bits * at for at in range(bits))
            for value in range(1 << bits)
        ]

    def load(self, words: "Any") -> None:
        """Take the word to send for each level. Allocates only the first time."""
        rgb = 1 if len(words) == 768 else 0
        if not self._tables[rgb]:
            tables = []
            for half in range(self._shape[3] // 16):
                # From a range, the array is made in one piece; all of it is overwritten.
                table = array("I", range(_HEAD + 4 * len(words)))
                table[:6] = array("I", self._shape + (4 + 16 * half, rgb))
                tables.append(table)
            self._tables[rgb] = tables
        bits, spread = self._bits, self._spread
        mask = (1 << bits) - 1
        green, blue = 256 if rgb else 32, 512 if rgb else 96
        top = 16
        for table in self._tables[rgb]:
            for level in range(len(words)):
                lane = self._lanes[0 if level < green else 1 if level < blue else 2]
                word, at = words[level] >> top - 4 * bits, _HEAD + 4 * level
                table[at] = spread[word >> 3 * bits & mask] << lane
                table[at + 1] = spread[word >> 2 * bits & mask] << lane
                table[at + 2] = spread[word >> bits & mask] << lane
                table[at + 3] = spread[word & mask] << lane
            top -= 8

    def pack(self, source: "Any", rgb: bool) -> None:
        for table in self._tables[rgb]:
            self._pack(table, source, self._data, self._order)
