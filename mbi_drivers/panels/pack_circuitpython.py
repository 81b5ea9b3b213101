"""Pictures to multi-lane streams on CircuitPython, in little heap.

Python looks each pixel's words up, and `bit_transpose` makes samples of them.
"""

from array import array
from struct import pack_into

from bitops import bit_transpose

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def swapped(word: int) -> int:
    return word >> 8 | (word & 255) << 8


class Packer:
    """Fills the samples of `data`: groups of a header and `slots` slots of 16 samples.

    The arguments are LaneMap's. `lanes` says where in a set red, green and blue go.
    """

    _BATCH = 1  # pixels, rounded to whole groups

    def __init__(
        self, data: bytearray, order: "Any", sets: int, slots: int, lanes: "Any", offsets: "Any"
    ) -> None:
        pixels, size = sets * slots, slots * (16 if sets <= 2 else 32)
        groups = min(max(self._BATCH // pixels, 1), 16)
        while 16 % groups:  # a line is 16 groups
            groups -= 1
        count = groups * slots + 1 & -2  # words for each lane; Bitmap pads rows of odd length
        self._data, self._order, self._offsets = data, order, offsets
        self._pitch, self._format, self._step = 4 + size, "%ds" % size, groups * pixels

        # One row of big-endian words for each lane. bit_transpose takes 2 to 8 rows at once.
        rows = 10 if sets == 3 else 3 * sets
        self._rows = array("H", bytes(2 * rows * count))
        view = memoryview(self._rows)
        self._low, self._low_rows = view[: min(rows, 8) * count], min(rows, 8)
        self._high, self._high_rows = view[8 * count :], rows - 8
        self._lanes = [view[c * count :] for c in lanes]
        # Each pixel goes to its set's first row. A chain of places is quicker than arithmetic.
        self._first = 3 * (sets - 1) * count
        self._next = array("H", bytes(2 * (self._first + count)))
        for at in range(count):
            self._next[at] = self._first + at + 1
            for row in range(3, 3 * sets, 3):
                self._next[row * count + at] = (row - 3) * count + at

        self._samples: Any = self._widen(count) if sets > 2 else bytearray(16 * count)
        samples = memoryview(self._samples)
        self._groups = [samples[g * size : (g + 1) * size] for g in range(groups)]
        self._tables: list[Any] = [None, None]
        self._source: Any = None

    def _widen(self, count: int) -> "Any":
        """Prepare for 16-bit samples, and return their buffer."""
        from bitmaptools import arrayblit
        from displayio import Bitmap

        self._blit, self._half = arrayblit, bytearray(16 * count)
        self._spaced = Bitmap(16, count, 65536)
        self._spaced_bytes = memoryview(self._spaced).cast("B")
        self._count, self._shifted = count, "B%ds" % (32 * count - 1)
        return Bitmap(32, count, 256)

    def load(self, words: "Any") -> None:
        """Take the word for each red, green, then blue level: 128 for RGB565, 768 for 24 bits."""
        rgb = len(words) == 768
        if not self._tables[rgb]:
            sizes = (256, 256, 256) if rgb else (32, 64, 32)
            self._tables[rgb] = [array("H", range(size)) for size in sizes]
        at = 0
        for table in self._tables[rgb]:
            for level in range(len(table)):
                table[level] = swapped(words[at])
                at += 1

    def pack(self, source: "Any", rgb: bool) -> None:
        """`source` is 3 bytes a pixel if `rgb`, else little-endian RGB565."""
        if not rgb and source is not self._source:
            self._source, self._picture = source, memoryview(source).cast("H")
        at = 4
        for offset in self._offsets:
            start = 0
            while start < len(self._order):
                if rgb:
                    self._look_up_rgb(source, start, 3 * offset - 3)
                else:
                    self._look_up(start, offset - 1)
                start += self._step
                self._transpose()
                for group in self._groups:
                    pack_into(self._format, self._data, at, group)  # a copy with no slice object
                    at += self._pitch

    def _look_up(self, start: int, base: int) -> None:
        reds, greens, blues = self._tables[0]
        red, green, blue = self._lanes
        order, picture = self._order, self._picture
        after, at = self._next, self._first
        for entry in range(start, start + self._step):
            pixel = order[entry]
            pixel = picture[pixel + base] if pixel else 0
            red[at] = reds[pixel >> 11]
            green[at] = greens[pixel >> 5 & 63]
            blue[at] = blues[pixel & 31]
            at = after[at]

    def _look_up_rgb(self, source: "Any", start: int, base: int) -> None:
        reds, greens, blues = self._tables[1]
        red, green, blue = self._lanes
        order = self._order
        after, at = self._next, self._first
        for entry in range(start, start + self._step):
            pixel = order[entry]
            if pixel:
                pixel = 3 * pixel + base
                red[at] = reds[source[pixel]]
                green[at] = greens[source[pixel + 1]]
                blue[at] = blues[source[pixel + 2]]
            else:
                red[at] = green[at] = blue[at] = 0
            at = after[at]

    def _transpose(self) -> None:
        if self._high_rows <= 0:
            bit_transpose(self._low, self._samples, self._low_rows)
            return
        # Blitting into 16-bit pixels puts a zero after each byte. The low bytes are copied in one
        # place later, and the high bytes blitted over the zeros. ulab would allocate.
        blit, half = self._blit, self._half
        bit_transpose(self._low, half, self._low_rows)
        blit(self._spaced, half, 0, 0, 16, self._count)
        pack_into(self._shifted, self._samples, 0, 0, self._spaced_bytes)
        bit_transpose(self._high, half, self._high_rows)
        blit(self._spaced, half, 0, 0, 16, self._count)
        blit(self._samples, self._spaced_bytes, 0, 0, 32, self._count, 0)
