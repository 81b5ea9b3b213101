"""Pictures to multi-lane streams on CircuitPython. Importing fails where a C helper is missing.

Bytecode is so slow here that it only fetches each RGB565 pixel. C does the rest, a batch at a time:
`mix` isolates a colour, `false_color` looks its words up and `bit_transpose` makes samples of them.
"""

from array import array
from struct import pack_into

from bitmapfilter import false_color, mix
from bitmaptools import readinto
from bitops import bit_transpose

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _colour(word: int) -> int:
    """The 24-bit colour whose RGB565 form is `word`."""
    return (word & 0xF800) << 8 | (word & 0x7E0) << 5 | (word & 31) << 3


def _swapped(word: int) -> int:
    return word >> 8 | (word & 255) << 8


class Packer:
    """Made by make_packer() in pack_circuitpython_setup.py, which also explains its attributes."""

    if TYPE_CHECKING:
        _tables: "Any"
        _source: "Any"
        _high_bytes: "Any"
        _low_bytes: "Any"

        def __getattr__(self, name: str) -> "Any": ...

    def load(self, words: "array[int]") -> None:
        """Take the word for each red, green, then blue level: 128 for RGB565, 768 for 24 bits."""
        if len(words) == 128:
            for level in range(128):
                self._palette[self._entries[level]] = _colour(words[level])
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
        for batch, base in self._batches:
            if rgb:
                self._look_up_rgb(source, batch, 3 * base)
            else:
                self._fetch(batch, base)
                self._look_up()
            self._transpose()
            for group in self._groups:
                if at < end:
                    pack_into(format, data, at, group)  # A copy that makes no slice object.
                    at += pitch

    def _fetch(self, batch: memoryview, base: int) -> None:
        picture, rows = self._picture, self._rows
        after, at = self._next, self._first
        for pixel in batch:
            rows[at] = picture[pixel + base] if pixel else 0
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

    def _look_up_rgb(
        self, source: "bytes | bytearray | memoryview", batch: memoryview, base: int
    ) -> None:
        reds, greens, blues = self._tables
        red, green, blue = self._lanes
        after, at = self._next, self._first
        for pixel in batch:
            if pixel:
                pixel = 3 * pixel + base
                red[at] = reds[source[pixel]]
                green[at] = greens[source[pixel + 1]]
                blue[at] = blues[source[pixel + 2]]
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
