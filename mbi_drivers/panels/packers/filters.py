"""Looks RGB565 pixels up in a table of 16-bit words, with CircuitPython's bitmapfilter.

`mix` isolates a colour, and `false_color` swaps each pixel for the palette entry at its luma.
Both take and leave big-endian pixels.
"""

from array import array

from bitmapfilter import ChannelMixerOffset, false_color, mix
from displayio import Bitmap, Palette

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Words

# These turn the levels of red, green and blue into 128 pixels that all differ in luma, so that
# one palette serves the three colours.
_MIXERS = (
    ChannelMixerOffset(1, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 4.5 / 31),
    ChannelMixerOffset(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0),
    ChannelMixerOffset(0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 3.5 / 31),
)
_palette = Palette(256)  # 4 KB, so all users share it
_table = array("H")  # what it holds


def use(table: "Words") -> None:
    """Take a table as levels.py describes."""
    if table != _table:
        _table[:] = array("H")  # so that an interrupted load is repeated
        palette = _palette
        for entry, word in zip(_ENTRIES, table):
            palette[entry] = (word & 0xF800) << 8 | (word & 0x7E0) << 5 | (word & 31) << 3
        _table[:] = table


def look_up(bitmap: "Any", colour: int) -> None:
    """Replace each pixel by the word for its level of one colour."""
    mix(bitmap, _MIXERS[colour])
    false_color(bitmap, _palette)


def _find_entries() -> bytearray:
    """Each level's place in the palette. Measured, as another firmware may round differently."""
    entries, bitmap = bytearray(), Bitmap(64, 1, 65536)
    for entry in range(256):
        _palette[entry] = (entry & 0xE0) << 5 | (entry & 31) << 3  # as RGB565, this is `entry`
    for colour, count, shift in ((0, 32, 11), (1, 64, 5), (2, 32, 0)):
        for level in range(count):
            bitmap[level] = level << shift >> 8 | (level << shift & 255) << 8
        look_up(bitmap, colour)
        for level in range(count):
            entries.append(bitmap[level] >> 8)
    return entries


_ENTRIES = _find_entries()
if len(set(_ENTRIES)) < 128:
    raise ImportError("this bitmapfilter cannot tell all RGB565 levels apart")
