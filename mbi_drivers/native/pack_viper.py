"""Packs a line on any CPU. panels/packers/pack.py explains the arguments, and has the twins.

On Xtensa, viper multiplies in fewer instructions than it shifts.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32

# The plan of panels/packers/pack.py.
_OFFSET = const(0)
_IS_RGB = const(1)
_GROUP_BYTES = const(2)
_EVEN_FIELDS = const(3)
_GREENS = const(4)
_BLUES = const(5)
_LATCHES = const(6)
_REDS = const(7)

_HEADER_BYTES = const(4)

# In two wide samples: lanes 0 to 5 and 6 to 7 of the low byte, and lanes 8 to 11 of the high one.
_LOWER = const(0x003F003F)
_MIDDLE = const(0x00C000C0)
_UPPER = const(0x000F000F)


@micropython.viper
def pack(order: ptr16, data: ptr32, picture: ptr8, plan: ptr32) -> object:
    is_rgb, even_fields = plan[_IS_RGB], plan[_EVEN_FIELDS]
    # A 64-bit CPU loads the offset without its sign, so take its top bit off twice.
    offset = plan[_OFFSET] - (plan[_OFFSET] >> 31 << 16 << 16)
    base = int(picture) + (2 + is_rgb) * offset
    reds = int(plan) + 4 * _REDS
    greens, blues = reds + plan[_GREENS], reds + plan[_BLUES]
    groups = plan[_LATCHES]
    is_lower = 1
    while groups:
        data = ptr32(int(data) + _HEADER_BYTES)
        end = int(data) + plan[_GROUP_BYTES]
        while True:
            pixel = order[0]
            order = ptr16(int(order) + 2)
            if pixel:
                if is_rgb:
                    picture = ptr8(pixel * 3 + base)
                    red = ptr32(picture[0] * 8 + reds)
                    green = ptr32(picture[1] * 8 + greens)
                    blue = ptr32(picture[2] * 8 + blues)
                else:
                    pixel = ptr16(pixel * 2 + base)[0]
                    red = ptr32((pixel >> 8 & 0xF8) + reds)
                    green = ptr32((pixel >> 2 & 0x1F8) + greens)
                    blue = ptr32((pixel * 8 & 0xF8) + blues)
                first = red[0] | green[0] | blue[0]
                second = red[1] | green[1] | blue[1]
            else:
                first = second = 0
            if is_lower:
                lower_first = first
                lower_second = second
                is_lower = 0
                continue
            is_lower = 1
            moved = (lower_first >> 3 ^ first) & even_fields
            moved_second = (lower_second >> 3 ^ second) & even_fields
            data[0] = moved * 8 ^ lower_first
            data = ptr32(int(data) + 4)
            data[0] = moved_second * 8 ^ lower_second
            data = ptr32(int(data) + 4)
            data[0] = moved ^ first
            data = ptr32(int(data) + 4)
            data[0] = moved_second ^ second
            data = ptr32(int(data) + 4)
            if not int(data) ^ end:
                break
        groups -= 1
    return None


@micropython.viper
def widen(data: ptr32, high: int, low: int) -> object:
    """The bytes in a group and the latches come in as two words that viper keeps in registers."""
    group_bytes = high
    groups = low
    while groups:
        data = ptr32(int(data) + _HEADER_BYTES)
        group_end = int(data) + group_bytes
        while int(data) ^ group_end:
            end = int(data) + 16
            while int(data) ^ end:
                low = data[0]
                high = data[4]
                data[0] = (high * 64 & _MIDDLE | low & _LOWER) * 256 | high >> 2 & _UPPER
                high = (low >> 6 & _LOWER | high & _MIDDLE) * 256 | high >> 8 & _UPPER
                ptr32(int(data) + 16)[0] = high
                data = ptr32(int(data) + 4)
            data = ptr32(int(data) + 16)
        groups -= 1
    return None
