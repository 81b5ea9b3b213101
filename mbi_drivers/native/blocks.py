"""Draws a clip's blocks of 4 x 4 pixels. Twin: graphics/blocks.py, which explains it all."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16

_SHADED = const(2)
_EXACT = const(3)
_ESCAPE = const(0x7D)
_ESCAPED = const(0x20)
_SPREAD = const(0x07E0F81F)
_HALVES = const(0x01004008)


@micropython.viper
def draw(data: ptr8, length: int, picture: ptr8, width: int, height: int, shades: ptr16) -> bool:
    # Viper keeps its first three variables in registers, so `length` and `picture` get new jobs.
    remaining = length
    origin = int(picture)
    left = 0
    top = 0
    while remaining > 0:
        kind = data[0] >> 6
        run = (data[0] & 63) + 1
        data = ptr8(int(data) + 1)
        remaining -= 1
        size = 0
        if kind:
            size = 1 << (2 * kind - 1)
        while run:
            run -= 1
            remaining -= size
            if top >= height or remaining < 0:
                return False
            if kind:
                first = data[0] | data[1] << 8
                shades[0] = first
                if kind == _SHADED:
                    last = data[2] | data[3] << 8
                    ptr16(int(shades) + 6)[0] = last
                    first = (first | first << 16) & _SPREAD
                    last = (last | last << 16) & _SPREAD
                    mixed = (11 * first + 5 * last + _HALVES) >> 4 & _SPREAD
                    ptr16(int(shades) + 2)[0] = mixed | mixed >> 16
                    mixed = (5 * first + 11 * last + _HALVES) >> 4 & _SPREAD
                    ptr16(int(shades) + 4)[0] = mixed | mixed >> 16
                row_bytes = 8
                if width - left < 4:
                    row_bytes = 2 * (width - left)
                y = 0
                while y < 4 and top + y < height:
                    picture = ptr8(origin + 2 * ((top + y) * width + left))
                    end = int(picture) + row_bytes
                    if kind == _EXACT:
                        length = y << 3
                        while int(picture) != end:
                            picture[0] = ptr8(int(data) + length)[0]
                            picture = ptr8(int(picture) + 1)
                            length += 1
                    else:
                        length = 0  # the row's four choices of shade
                        if kind == _SHADED:
                            length = ptr8(int(data) + y)[4]
                        while int(picture) != end:
                            ptr16(picture)[0] = ptr16(int(shades) + ((length & 3) << 1))[0]
                            picture = ptr8(int(picture) + 2)
                            length >>= 2
                    y += 1
                data = ptr8(int(data) + size)
            left += 4
            if left >= width:
                left = 0
                top += 4
    return True


@micropython.viper
def unescape(chunk: ptr8, count: int, data: ptr8, state: int) -> int:
    start = int(data)
    data = ptr8(start + (state >> 1))
    end = int(chunk) + count
    flip = (state & 1) * _ESCAPED
    while int(chunk) != end:
        count = chunk[0]
        chunk = ptr8(int(chunk) + 1)
        if count == _ESCAPE and flip == 0:
            flip = _ESCAPED
        else:
            data[0] = count ^ flip
            data = ptr8(int(data) + 1)
            flip = 0
    state = (int(data) - start) << 1
    if flip:
        state += 1
    return state
