"""Looks pictures up in tables. The plain-Python twin of native/levels.py.

A table has an entry for each level of red, then green, then blue: 32, 64 and 32 of them for an
RGB565 picture, or 256 each for a 24-bit one (`rgb`).
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _entry(source: "Any", table: "Any", pixel: int, colour: int, rgb: int) -> int:
    if colour == 3:
        red, green = _entry(source, table, pixel, 0, rgb), _entry(source, table, pixel, 1, rgb)
        return max(red, green, _entry(source, table, pixel, 2, rgb))
    if rgb:
        level = 256 * colour + source[3 * pixel + colour]
    else:
        word = source[2 * pixel] | source[2 * pixel + 1] << 8
        level = 96 + (word & 31) if colour == 2 else 32 + (word >> 5 & 63) if colour else word >> 11
    return int(table[level])


def gather(
    source: "Any", table: "Any", pixels: "Any", colours: "Any", out: "Any", count: int, rgb: int
) -> None:
    """Give each channel the entry of its pixel (index plus 1, or 0 for none) and colour.

    Colour 3 is a mono LED, which takes the largest of the three.
    """
    for channel in range(count):
        pixel = pixels[channel]
        out[channel] = pixel and _entry(source, table, pixel - 1, colours[channel], rgb)


def total(source: "Any", table: "Any", count: int, rgb: int, mono: int) -> int:
    """The sum of the entries of the first `count` pixels."""
    result = 0
    for pixel in range(count):
        for colour in range(3 * mono, 3 + mono):
            result += _entry(source, table, pixel, colour, rgb)
    return result
