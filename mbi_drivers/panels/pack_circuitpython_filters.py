"""CircuitPython's packer at about twice the speed, for 15 KB more heap.

Python only fetches each RGB565 pixel. C does the rest, a batch at a time: `mix` isolates a colour
and `false_color` looks its words up. Importing fails where a helper is missing.
"""

from io import BytesIO
from struct import pack_into

from bitmapfilter import ChannelMixerOffset, false_color, mix
from bitmaptools import readinto
from displayio import Bitmap, Palette

from .pack_circuitpython import Packer, swapped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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


def _find_entries(palette: "Any") -> bytes:
    """The palette entry that each level lands on. Measured, as firmware may round differently."""
    bitmap = Bitmap(64, 1, 65536)
    for entry in range(256):
        palette[entry] = _colour(entry)
    entries = bytearray()
    for mixer, levels, shift in zip(_MIXERS, (32, 64, 32), (11, 5, 0)):
        for level in range(levels):
            bitmap[level] = swapped(level << shift)
        mix(bitmap, mixer)
        false_color(bitmap, palette)
        entries.extend(bytes(bitmap[level] >> 8 for level in range(levels)))
    if len(set(entries)) < 128:
        raise ImportError("this bitmapfilter cannot tell all RGB565 levels apart")
    return bytes(entries)


class FilterPacker(Packer):
    _BATCH = 352  # each pixel takes about 22 bytes of heap; each batch has a fixed cost in time

    def __init__(
        self, data: bytearray, order: "Any", sets: int, slots: int, lanes: "Any", offsets: "Any"
    ) -> None:
        self._palette = Palette(256)
        self._entries = _find_entries(self._palette)
        Packer.__init__(self, data, order, sets, slots, lanes, offsets)
        count, view = len(self._next) - self._first, memoryview(order)
        self._batches = [view[at : at + self._step] for at in range(0, len(order), self._step)]
        view = memoryview(self._rows)
        self._fetched = [view[3 * s * count : (3 * s + 1) * count] for s in range(sets)]
        self._file = BytesIO()
        self._bitmap = Bitmap(count, sets, 65536)
        self._pixels = bytearray(2 * sets * count)
        self._pixels_format, self._row_format = "%ds" % len(self._pixels), "%ds" % (2 * count)
        view = memoryview(self._bitmap)
        results = [view[s * count : (s + 1) * count] for s in range(sets)]
        self._colours = [
            (mixer, [(2 * (3 * s + c) * count, results[s]) for s in range(sets)])
            for mixer, c in zip(_MIXERS, lanes)
        ]

    def load(self, words: "Any") -> None:
        if len(words) == 768:
            Packer.load(self, words)
            return
        for level in range(128):
            self._palette[self._entries[level]] = _colour(words[level])

    def _look_up(self, start: int, base: int) -> None:
        picture, rows = self._picture, self._rows
        after, at = self._next, self._first
        for pixel in self._batches[start // self._step]:
            rows[at] = picture[pixel + base] if pixel else 0
            at = after[at]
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
