"""Draws a string from a table of glyphs. Twin: native/letters.py.

The table starts with four facts: the font's height; 1 if a bitmap goes by rows, or 0 by columns;
7 if its bytes start at the high bit, or 0; and the code that starts a new line. Then come the
starts of 32 chains, by a code's low bits. A chain's record has a code, the place of the next
record or 0, the glyph's width, and where its bitmap starts.
"""

from .._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

_CHAINS = const(4)
_CHAIN_MASK = const(31)


def draw(
    text: str,
    count: int,
    table: "array[int]",
    bitmaps: bytearray,
    picture: bytearray,
    width: int,
    height: int,
    left: int,
    top: int,
    colour: int,
    scale: int,
) -> int:
    """Returns the widest line's width, or ~code on coming to a code that the table lacks."""
    rows, by_rows, flip, newline = table[0], table[1], table[2], table[3]
    low, high = colour & 255, colour >> 8
    x = right = left
    for character in text:
        code = ord(character)
        if code == newline:
            x, top = left, top + rows * scale
            continue
        record = table[_CHAINS + (code & _CHAIN_MASK)]
        while record and table[record] != code:
            record = table[record + 1]
        if not record:
            return ~code
        columns = table[record + 2]
        end = x + columns * scale
        if x < width and end > 0 and top < height:
            across, down = (1, columns + 7 & -8) if by_rows else (rows + 7 & -8, 1)
            first, last = max(x, 0), min(end, width)
            for y in range(max(top, 0), min(top + rows * scale, height)):
                row = 8 * table[record + 3] + (y - top) // scale * down
                at = 2 * (y * width + first)
                for offset in range(first - x, last - x):
                    bit = row + offset // scale * across
                    if bitmaps[bit >> 3] >> (bit & 7 ^ flip) & 1:
                        picture[at], picture[at + 1] = low, high
                    at += 2
        x = end
        if x > right:
            right = x
    return right - left
