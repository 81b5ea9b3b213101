"""Packs by table. Defines the plan that the pack kernels work from, and has their twin.

A *slot* is the 16 samples that carry one word on every lane. A *field* is one set's three bits
of a sample. Each level of each colour has an *entry* of two 32-bit words, with the 16 bits of its
grey value in 16 fields, so a pixel is three entries ORed together.

Where a sample has a field for each set, an entry has the fields of later samples: 2 to a byte, or
4 to a half-word if samples are *wide* (16 bits). So exchanging fields between two sets' pixels
makes four words of 8-bit samples. `widen` then exchanges pairs of fields between two such pairs.
"""

from array import array

from .._guards import const
from .levels import RGB_LEVELS, scale, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType

    from .packer import Order, Picture, Words

# The plan, in 32-bit words. A kernel cannot import a const(), so it repeats those it needs.
_OFFSET = const(0)  # from a number in the order to the pixel's index
_IS_RGB = const(1)
_GROUP_BYTES = const(2)  # without the header
_EVEN_FIELDS = const(3)  # a mask
_GREENS = const(4)  # bytes from the red entries to the green ones
_BLUES = const(5)  # and to the blue ones
_REDS = const(6)  # the entries start here

_LATCHES = const(16)
_HEADER_BYTES = const(4)


class TablePacker:
    """A packer.Packer. `native` is the module of kernels to use, or None for their twins."""

    def __init__(self, sets: int, slots: int, native: "ModuleType | None") -> None:
        self._pack, self._widen = pack, widen
        if native:
            self._pack, self._widen = native.pack, native.widen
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

    def order(self, pixels: "Words") -> "Order":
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
        rgb = count == RGB_LEVELS
        greens, blues = 256 if rgb else 32, 512 if rgb else 96
        if count not in self._kinds:
            # From a range, an array is made in one piece. All of it is overwritten.
            plan = array("i", range(_REDS + 2 * count))
            plan[_IS_RGB], plan[_GROUP_BYTES] = rgb, self._group_bytes
            plan[_EVEN_FIELDS] = 0x01C701C7 if self._is_wide else 0x07070707
            plan[_GREENS], plan[_BLUES] = 8 * greens, 8 * blues
            self._kinds[count] = plan, array("H", curve)
        plan, words = self._kinds[count]
        scale(curve, words, scales, shift, rgb)
        spread(plan, words, self._bits, _REDS, 0, greens, lanes[0])
        spread(plan, words, self._bits, _REDS, greens, blues, lanes[1])
        spread(plan, words, self._bits, _REDS, blues, count, lanes[2])
        self._plan = plan

    def pack(self, picture: "Picture", order: "Order", offset: int, data: bytearray) -> None:
        plan = self._plan
        plan[_OFFSET] = offset - 1
        self._pack(order, data, picture, plan)
        if self._is_wide:
            self._widen(data, self._group_bytes)


def pack(order: "Order", data: bytearray, picture: "Picture", plan: "Words") -> None:
    """Make 16 bytes of `data` from each two pixels in the order."""
    at = taken = 0
    for _ in range(_LATCHES):
        at += _HEADER_BYTES
        for _ in range(plan[_GROUP_BYTES] // 16):
            for half in range(2):
                low = _look_up(picture, plan, order[taken], half)
                high = _look_up(picture, plan, order[taken + 1], half)
                moved = (low >> 3 ^ high) & plan[_EVEN_FIELDS]
                _put(data, at + 4 * half, low ^ moved << 3)
                _put(data, at + 4 * half + 8, high ^ moved)
            at += 16
            taken += 2


def widen(data: bytearray, group_bytes: int) -> None:
    """Turn each 16 bytes of sets 0 and 1, and the next of sets 2 and 3, into 16-bit samples."""
    slot = 0
    for _ in range(_LATCHES):
        slot += _HEADER_BYTES
        for _ in range(group_bytes // 32):
            for sample in range(8):
                at = slot + 2 * sample
                low, high = data[at] | data[at + 1] << 8, data[at + 16] | data[at + 17] << 8
                moved = (low >> 6 ^ high) & 0x3F
                low, high = low ^ moved << 6, high ^ moved
                data[at], data[at + 1] = low >> 8, low & 255
                data[at + 16], data[at + 17] = high >> 8, high & 255
            slot += 32


def _look_up(picture: "Picture", plan: "Words", number: int, half: int) -> int:
    if not number:
        return 0
    pixel, reds = number + plan[_OFFSET], _REDS + half
    if plan[_IS_RGB]:
        red = picture[3 * pixel]
        green, blue = 256 + picture[3 * pixel + 1], 512 + picture[3 * pixel + 2]
    else:
        pixel = picture[2 * pixel] | picture[2 * pixel + 1] << 8
        red, green, blue = pixel >> 11, 32 + (pixel >> 5 & 63), 96 + (pixel & 31)
    return plan[reds + 2 * red] | plan[reds + 2 * green] | plan[reds + 2 * blue]


def _put(data: bytearray, at: int, word: int) -> None:
    data[at], data[at + 1] = word & 255, word >> 8 & 255
    data[at + 2], data[at + 3] = word >> 16 & 255, word >> 24
