"""Pictures to multi-lane streams on CircuitPython. Importing fails where a C helper is missing.

Bytecode is so slow here that it only fetches each RGB565 pixel. C does the rest, a batch at a time:
`mix` isolates a colour, `false_color` looks its words up and `bit_transpose` makes samples of them.
"""

from array import array
from io import BytesIO
from struct import pack_into

from bitmapfilter import ChannelMixerOffset, false_color, mix
from bitmaptools import readinto
from bitops import bit_transpose
from displayio import Bitmap, Palette
from ulab import numpy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Pixels in a batch. Each takes about 22 bytes of heap; each batch has a fixed cost in time.
_BATCH = 352

# false_color picks a palette entry by a pixel's luma. These turn red, green and blue levels into
# 128 pixels that all differ in luma, so that one palette (4 KB) serves the three colours.
_MIXERS = (
    ChannelMixerOffset(1, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, (4 + 0.5) / 31),
    ChannelMixerOffset(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0),
    ChannelMixerOffset(0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, (3 + 0.5) / 31),
)


def _colour(word: int) -> int:
    """The 24-bit colour whose RGB565 form is `word`."""
    return (word & 0xF800) << 8 | (word & 0x7E0) << 5 | (word & 31) << 3


def _swapped(word: int) -> int:
    return word >> 8 | (word & 255) << 8


def _find_entries() -> bytes:
    """The palette entry that each level lands on. Measured, as firmware may round differently."""
    palette, bitmap = Palette(256), Bitmap(64, 1, 65536)
    for entry in range(256):
        palette[entry] = _colour(entry)
    entries = bytearray()
    for mixer, levels, shift in zip(_MIXERS, (32, 64, 32), (11, 5, 0)):
        for level in range(levels):
            bitmap[level] = _swapped(level << shift)
        mix(bitmap, mixer)
        false_color(bitmap, palette)
        entries.extend(bytes(bitmap[level] >> 8 for level in range(levels)))
    if len(set(entries)) < 128:
        raise ImportError("this bitmapfilter cannot tell all RGB565 levels apart")
    return bytes(entries)


_ENTRIES = _find_entries()


class Packer:
    """Fills the samples of `data`: groups of a header and `slots` slots of 16 samples.

    `order` has `sets` entries a slot, highest set first: a pixel's index + 1, or 0 for black.
    `lanes` says where in a set red, green and blue go.
    """

    def __init__(
        self,
        data: bytearray,
        order: "array[int]",
        sets: int,
        slots: int,
        lanes: "tuple[int, ...]" = (0, 1, 2),
    ) -> None:
        if not 1 <= sets <= 4 or slots < 1 or sorted(lanes) != [0, 1, 2]:
            raise ValueError("needs 1 to 4 sets, a slot or more, and lanes 0, 1, 2 in any order")
        pixels, size = sets * slots, slots * (16 if sets <= 2 else 32)
        total = len(order) // pixels
        if not total or len(order) % pixels or len(data) < total * (4 + size):
            raise ValueError("order must describe whole groups that fit in data")
        groups = min(max(_BATCH // pixels, 1), total)
        count = groups * slots + 1 & -2  # Words for each lane. Bitmap pads rows of odd length.
        step, view = groups * pixels, memoryview(order)
        self._data, self._pitch, self._group_format = data, 4 + size, "%ds" % size
        self._end = total * self._pitch
        self._batches = [view[at : at + step] for at in range(0, len(order), step)]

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
        self._fetched = [view[3 * s * count : (3 * s + 1) * count] for s in range(sets)]

        self._file = BytesIO()
        self._bitmap, self._palette = Bitmap(count, sets, 65536), Palette(256)
        self._pixels = bytearray(2 * sets * count)
        self._pixels_format, self._row_format = "%ds" % len(self._pixels), "%ds" % (2 * count)
        view = memoryview(self._bitmap)
        results = [view[s * count : (s + 1) * count] for s in range(sets)]
        self._colours = [
            (mixer, [(2 * (3 * s + c) * count, results[s]) for s in range(sets)])
            for mixer, c in zip(_MIXERS, lanes)
        ]

        self._samples = bytearray(count * size // slots)
        view = memoryview(self._samples)
        self._groups = [view[g * size : (g + 1) * size] for g in range(groups)]
        if sets > 2:
            self._half = numpy.zeros(16 * count, dtype=numpy.uint8)
            both = numpy.frombuffer(self._samples, dtype=numpy.uint8)
            self._high_bytes, self._low_bytes = both[::2], both[1::2]
            self._samples_format = "%ds" % len(self._samples)
        self._tables: "list[array[int]]" = []
        self._source: "Any" = None
        self._picture: "Any" = None

    def load(self, words: "array[int]") -> None:
        """Take the word for each red, green, then blue level: 128 for RGB565, 768 for 24 bits."""
        if len(words) == 128:
            for level in range(128):
                self._palette[_ENTRIES[level]] = _colour(words[level])
        elif len(words) == 768:
            self._tables = self._tables or [array("H", bytes(512)) for _ in range(3)]
            for level in range(768):
                self._tables[level >> 8][level & 255] = _swapped(words[level])
        else:
            raise ValueError("expected 128 or 768 words")

    def pack(self, source: "bytes | bytearray | memoryview", rgb: bool) -> None:
        """`source` is 3 bytes a pixel if `rgb`, else little-endian RGB565."""
        if not rgb and source is not self._source:
            self._source, self._picture = source, memoryview(source).cast("H")
        data, format = self._data, self._group_format  # Three at once would allocate a tuple.
        pitch, end = self._pitch, self._end
        at = 4
        for batch in self._batches:
            if rgb:
                self._look_up_rgb(source, batch)
            else:
                self._fetch(batch)
                self._look_up()
            self._transpose()
            for group in self._groups:
                if at < end:
                    pack_into(format, data, at, group)  # A copy that makes no slice object.
                    at += pitch

    def _fetch(self, batch: memoryview) -> None:
        picture, rows = self._picture, self._rows
        after, at = self._next, self._first
        for pixel in batch:
            rows[at] = picture[pixel - 1] if pixel else 0
            at = after[at]

    def _look_up(self) -> None:
        # The filters want big-endian pixels, and readinto swaps bytes without allocating.
        file, bitmap = self._file, self._bitmap
        file.seek(0)
        for row in self._fetched:
            file.write(row)
        file.seek(0)
        readinto(bitmap, file, 16, 2, False, True)
        pack_into(self._pixels_format, self._pixels, 0, bitmap)
        for mixer, results in self._colours:
            pack_into(self._pixels_format, bitmap, 0, self._pixels)
            mix(bitmap, mixer)
            false_color(bitmap, self._palette)
            for at, row in results:
                pack_into(self._row_format, self._rows, at, row)

    def _look_up_rgb(self, source: "bytes | bytearray | memoryview", batch: memoryview) -> None:
        reds, greens, blues = self._tables
        red, green, blue = self._lanes
        after, at = self._next, self._first
        for pixel in batch:
            if pixel:
                pixel *= 3
                red[at] = reds[source[pixel - 3]]
                green[at] = greens[source[pixel - 2]]
                blue[at] = blues[source[pixel - 1]]
            else:
                red[at] = reds[0]
                green[at] = greens[0]
                blue[at] = blues[0]
            at = after[at]

    def _transpose(self) -> None:
        if self._high_rows <= 0:
            bit_transpose(self._low, self._samples, self._low_rows)
            return
        # Adding to zeros interleaves the bytes; assigning would allocate a copy of them.
        pack_into(self._samples_format, self._samples, 0, b"")
        bit_transpose(self._high, self._half, self._high_rows)
        self._high_bytes += self._half
        bit_transpose(self._low, self._half, self._low_rows)
        self._low_bytes += self._half
