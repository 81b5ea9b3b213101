"""Looks pictures up in tables. The plain-Python twins of native/levels.py and tables.py.

A table has an entry for each level of red, then green, then blue: 32, 64 and 32 of them for an
RGB565 picture, or 256 each for a 24-bit one (`rgb`).
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Picture, Words


def _entry(source: "Picture", table: "Words", pixel: int, colour: int, rgb: int) -> int:
    if colour == 3:
        red, green = _entry(source, table, pixel, 0, rgb), _entry(source, table, pixel, 1, rgb)
        return max(red, green, _entry(source, table, pixel, 2, rgb))
    if rgb:
        level = 256 * colour + source[3 * pixel + colour]
    else:
        word = source[2 * pixel] | source[2 * pixel + 1] << 8
        level = 96 + (word & 31) if colour == 2 else 32 + (word >> 5 & 63) if colour else word >> 11
    return table[level]


def gather(
    source: "Picture",
    table: "Words",
    pixels: "Words",
    colours: "Picture",
    out: "Words",
    count: int,
    rgb: int,
) -> None:
    """Give each channel the entry of its pixel (index plus 1, or 0 for none) and colour.

    Colour 3 is a mono LED, which takes the largest of the three.
    """
    for channel in range(count):
        pixel = pixels[channel]
        out[channel] = pixel and _entry(source, table, pixel - 1, colours[channel], rgb)


def total(source: "Picture", table: "Words", count: int, rgb: int, mono: int) -> int:
    """The sum of the entries of the first `count` pixels."""
    result = 0
    for pixel in range(count):
        for colour in range(3 * mono, 3 + mono):
            result += _entry(source, table, pixel, colour, rgb)
    return result


def scale(curve: "Words", words: "Words", scales: "Words", shift: int, rgb: int) -> None:
    """Scale each colour of a table by its own number, round scales[3] bits off, and shift it."""
    greens, blues = 256 if rgb else 32, 512 if rgb else 96
    for level in range(len(curve)):
        colour = 0 if level < greens else 1 if level < blues else 2
        words[level] = curve[level] * scales[colour] + (1 << scales[3] - 1) >> scales[3] << shift


def spread(
    table: "Words", words: "Words", bits: "Words", start: int, first: int, end: int, lane: int
) -> None:
    """Make the entries of pack.py, which begin at table[start], for a range of levels.

    `bits` has lane 0's entry for each value of each nibble of a word, highest nibble first.
    """
    for level in range(first, end):
        for half in range(2):
            entry = 0
            for nibble in range(4):
                entry |= bits[32 * nibble + 2 * (words[level] >> 12 - 4 * nibble & 15) + half]
            table[start + 2 * level + half] = entry << lane


def turn(target: bytearray, source: "Picture", plan: "Words") -> None:
    """Copy a rectangle, rotated or mirrored. The plan is an array("i") that counts in pixels."""
    width, height, pixel_bytes, first_target, pitch, first_source, step_x, step_y = plan
    for y in range(height):
        for x in range(width):
            to = pixel_bytes * (first_target + y * pitch + x)
            at = pixel_bytes * (first_source + y * step_y + x * step_x)
            for byte in range(pixel_bytes):
                target[to + byte] = source[at + byte]
