"""Packs by table. Defines the plan that the pack kernels work from.

A *slot* is the 16 samples that carry one word on every lane. A *field* is one set's three bits
of a sample. Each level of each colour has an *entry* of two 32-bit words, with the 16 bits of its
grey value in 16 fields, so a pixel is three entries ORed together.

Where a sample has a field for each set, an entry has the fields of later samples: 2 to a byte, or
4 to a half-word if samples are *wide* (16 bits). So exchanging fields between two sets' pixels
makes four words of 8-bit samples. `widen` then exchanges pairs of fields between two such pairs.
"""

from array import array

from ..._guards import const
from ...ports import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType

    from . import Order, Picture, Words

# The plan, in 32-bit words. A kernel cannot import a const(), so it repeats those it needs.
_OFFSET = const(0)  # from a number in the order to the pixel's index
_IS_RGB = const(1)
_GROUP_BYTES = const(2)  # without the header
_EVEN_FIELDS = const(3)  # a mask
_GREENS = const(4)  # bytes from the red entries to the green ones
_BLUES = const(5)  # and to the blue ones
_LATCHES = const(6)
_REDS = const(7)  # the entries start here


class TablePacker:
    """A packer.Packer. `kernels` has pack() and widen()."""

    def __init__(self, sets: int, slots: int, latches: int, kernels: "ModuleType") -> None:
        self._pack, self._widen, self._latches = kernels.pack, kernels.widen, latches
        self._tables = kernel("tables", "panels.packers.levels")
        self._sets, self._is_wide = sets, sets > 2
        self._group_bytes = slots * (32 if sets > 2 else 16)
        self._kinds: dict[int, tuple[Words, Words]] = {}  # the plan and the words, by their number
        self._bits = array("I", bytes(4 * 128))  # as levels.spread() takes them
        per_word = 2 if sets > 2 else 4
        for sample in range(16):
            word, place = divmod(sample, per_word)  # of the slot
            bit = 1 << 32 // per_word * place + 3 * (word >> 1)
            nibble, weight = 32 * (sample >> 2), 8 >> (sample & 3)
            for value in range(16):
                if value & weight:
                    self._bits[nibble + 2 * value + (word & 1)] |= bit

    def order(self, pixels: "Sequence[int]") -> "Order":
        sets = self._sets
        if sets % 2 == 0:
            return pixels
        # The kernels take sets in pairs, so add a dark one.
        order = array("H", bytes(2 * len(pixels) // sets * (sets + 1)))
        for at in range(len(pixels)):
            order[at + at // sets] = pixels[at]
        return order

    def load(self, curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]") -> None:
        count = len(curve)
        rgb = count == 3 * 256
        greens, blues = 256 if rgb else 32, 512 if rgb else 96
        if count not in self._kinds:
            # From a range, an array is made in one piece. All of it is overwritten.
            plan = array("i", range(_REDS + 2 * count))
            plan[_IS_RGB], plan[_GROUP_BYTES] = rgb, self._group_bytes
            plan[_EVEN_FIELDS] = 0x01C701C7 if self._is_wide else 0x07070707
            plan[_GREENS], plan[_BLUES] = 8 * greens, 8 * blues
            plan[_LATCHES] = self._latches
            self._kinds[count] = plan, array("H", curve)
        plan, words = self._kinds[count]
        self._tables.scale(curve, words, scales, shift, rgb)
        spread = self._tables.spread
        spread(plan, words, self._bits, _REDS, 0, greens, lanes[0])
        spread(plan, words, self._bits, _REDS, greens, blues, lanes[1])
        spread(plan, words, self._bits, _REDS, blues, count, lanes[2])
        self._plan = plan

    def aim(self, picture: "Picture", orders: "Sequence[Order]", offsets: "Sequence[int]") -> None:
        self._picture = picture
        self._orders, self._offsets = orders, offsets

    def pack(self, number: int, data: bytearray) -> None:
        self._plan[_OFFSET] = self._offsets[number] - 1
        self._pack(self._orders[number], data, self._picture, self._plan)
        if self._is_wide:
            self._widen(data, self._group_bytes, self._latches)
