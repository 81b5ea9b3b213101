"""Packs on CircuitPython: Python looks each pixel's words up, and C makes samples of them."""

from array import array
from struct import pack_into

from bitops import bit_transpose

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .packer import Order, Picture, Words


class TransposingPacker:
    """A packer.Packer that works on one group at a time."""

    def __init__(self, sets: int, slots: int) -> None:
        self._sets, self._slots = sets, slots
        self._kinds: dict[int, Words] = {}  # big-endian words, by their number
        # A row of words for each lane. bit_transpose takes 2 to 8 rows at once.
        lanes = 10 if sets == 3 else 3 * sets
        self._rows = array("H", bytes(2 * lanes * slots))
        rows = memoryview(self._rows)
        self._low, self._high = rows[: 8 * slots], rows[8 * slots :]
        self._bytes = bytearray(16 * slots)
        self._group_bytes = slots * (32 if sets > 2 else 16)
        self._group_format = "%ds" % self._group_bytes
        if sets > 2:
            from bitmaptools import arrayblit
            from displayio import Bitmap

            self._blit, self._late_format = arrayblit, "B%ds" % (32 * slots - 1)
            self._spaced, self._samples = Bitmap(16, slots, 65536), Bitmap(32, slots, 256)
            self._spaced_bytes = memoryview(self._spaced).cast("B")

    def order(self, pixels: "Words") -> "Order":
        return pixels

    def load(self, curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]") -> None:
        count = len(curve)
        if count not in self._kinds:
            self._kinds[count] = array("H", curve)
        words = self._kinds[count]
        greens, blues = 32 if count == 128 else 256, 96 if count == 128 else 512
        for level in range(count):
            colour = 0 if level < greens else 1 if level < blues else 2
            word = curve[level] * scales[colour] >> 10 << shift
            words[level] = word >> 8 | (word & 255) << 8
        self._words, self._lanes = words, lanes

    def aim(self, picture: "Picture", orders: "Sequence[Order]", offsets: "Sequence[int]") -> None:
        self._picture = picture
        self._orders, self._offsets = orders, offsets

    def pack(self, line: int, data: bytearray) -> None:
        picture, order = self._picture, self._orders[line]
        sets, slots = self._sets, self._slots  # three at once would allocate a tuple
        rows, words = self._rows, self._words
        red, green = self._lanes[0] * slots, self._lanes[1] * slots
        blue, is_rgb = self._lanes[2] * slots, len(words) != 128
        offset = self._offsets[line] - 1
        for latch in range(16):
            for lane_set in range(sets):
                entry, first = latch * slots * sets + lane_set, 3 * slots * lane_set
                for at in range(first, first + slots):
                    pixel = order[entry]
                    entry += sets
                    if not pixel:
                        rows[at + red] = rows[at + green] = rows[at + blue] = 0
                    elif is_rgb:
                        pixel = 3 * (pixel + offset)
                        rows[at + red] = words[picture[pixel]]
                        rows[at + green] = words[256 + picture[pixel + 1]]
                        rows[at + blue] = words[512 + picture[pixel + 2]]
                    else:
                        pixel = 2 * (pixel + offset)
                        pixel = picture[pixel] | picture[pixel + 1] << 8
                        rows[at + red] = words[pixel >> 11]
                        rows[at + green] = words[32 + (pixel >> 5 & 63)]
                        rows[at + blue] = words[96 + (pixel & 31)]
            start = 4 + latch * (4 + self._group_bytes)  # after the group's header
            pack_into(self._group_format, data, start, self._transposed())  # a slice would allocate

    def _transposed(self) -> object:
        half, slots = self._bytes, self._slots
        bit_transpose(self._low, half, len(self._low) // slots)
        if self._sets <= 2:
            return half
        # Blitting into 16-bit pixels puts a zero after each byte. The low bytes are copied in one
        # place later, and the high bytes blitted over the zeros. ulab would allocate.
        self._blit(self._spaced, half, 0, 0, 16, slots)
        pack_into(self._late_format, self._samples, 0, 0, self._spaced_bytes)
        bit_transpose(self._high, half, len(self._high) // slots)
        self._blit(self._spaced, half, 0, 0, 16, slots)
        self._blit(self._samples, self._spaced_bytes, 0, 0, 32, slots, 0)
        return self._samples
