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
from . import Tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType

    from ...graphics import Format
    from . import Order, Picture

# The plan's header, in 32-bit words, which the kernels have names for:
# 0 the offset from a number in the order to the pixel's index; 1 is_rgb; 2 the bytes in a group,
# without its header; 3 a mask of the even fields; 4 and 5 the bytes from the red entries to the
# green and the blue ones; 6 the latches.
_OFFSET = const(0)


class TablePacker(Tables):
    """A packer.Packer. `kernels` has pack() and widen()."""

    def __init__(self, sets: int, slots: int, latches: int, kernels: "ModuleType") -> None:
        self._pack, self._widen, self._latches = kernels.pack, kernels.widen, latches
        Tables.__init__(self)
        self._sets, self._is_wide = sets, sets > 2
        self._group_bytes = slots * (32 if sets > 2 else 16)
        per_word = 2 if sets > 2 else 4
        for sample in range(16):
            word, place = divmod(sample, per_word)  # of the slot
            bit = 1 << 32 // per_word * place + 3 * (word >> 1)
            nibble, weight = 32 * (sample >> 2), 8 >> (sample & 3)
            for value in range(16):
                if value & weight:
                    self._nibbles[nibble + 2 * value + (word & 1)] |= bit

    def order(self, pixels: "Sequence[int]") -> "Order":
        sets = self._sets
        if sets % 2 == 0:
            return pixels
        # The kernels take sets in pairs, so add a dark one.
        order = array("H", bytes(2 * len(pixels) // sets * (sets + 1)))
        for at in range(len(pixels)):
            order[at + at // sets] = pixels[at]
        return order

    def _header(self, form: "Format") -> "list[int]":
        even_fields = 0x01C701C7 if self._is_wide else 0x07070707
        greens, blues = 8 * form.starts[1], 8 * form.starts[2]
        return [0, form.is_rgb, self._group_bytes, even_fields, greens, blues, self._latches]

    def aim(self, picture: "Picture", orders: "Sequence[Order]", offsets: "Sequence[int]") -> None:
        self._picture = picture
        self._orders, self._offsets = orders, offsets

    def pack(self, number: int, data: bytearray) -> None:
        self._plan[_OFFSET] = self._offsets[number] - 1
        self._pack(self._orders[number], data, self._picture, self._plan)
        if self._is_wide:
            self._widen(data, self._group_bytes, self._latches)
