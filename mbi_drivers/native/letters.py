"""Draws a string from a table of glyphs. Twin: graphics/letters.py, which explains it all."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32

_CHAINS = const(4)
_CHAIN_MASK = const(31)


@micropython.viper
def draw(
    text: ptr8,
    count: int,
    table: ptr32,
    bitmaps: ptr8,
    picture: ptr8,
    width: int,
    height: int,
    left: int,
    top: int,
    colour: int,
    scale: int,
) -> int:
    x = left
    right = left
    rows = table[0]
    while count:
        count -= 1
        code = text[0]
        text = ptr8(int(text) + 1)
        if code >= 0xC0:  # UTF-8: each further high bit of the first byte stands for one more byte
            more = 0x40
            code &= 0x7F
            while code & more:
                code = (code ^ more) << 6 | text[0] & 0x3F
                text = ptr8(int(text) + 1)
                more <<= 5
        if code == table[3]:
            x = left
            top += rows * scale
            continue
        record = table[_CHAINS + (code & _CHAIN_MASK)]
        while record != 0 and table[record] != code:
            record = table[record + 1]
        if record == 0:
            return code ^ -1
        columns = table[record + 2]
        end = x + columns * scale
        if x < width and end > 0 and top < height:
            across = (rows + 7) & -8
            down = 1
            if table[1]:
                across = 1
                down = (columns + 7) & -8
            # Viper cannot divide here, so it counts each pixel's repeats.
            column = table[record + 3] << 3
            wide = scale
            while x < end and x < width:
                if x >= 0:
                    bit = column
                    tall = scale
                    y = top
                    bottom = top + rows * scale
                    while y < bottom and y < height:
                        if y >= 0 and bitmaps[bit >> 3] >> ((bit & 7) ^ table[2]) & 1:
                            ptr16(int(picture) + ((y * width + x) << 1))[0] = colour
                        y += 1
                        tall -= 1
                        if tall == 0:
                            tall = scale
                            bit += down
                x += 1
                wide -= 1
                if wide == 0:
                    wide = scale
                    column += across
        x = end
        if x > right:
            right = x
    return right - left
