"""Looks pictures up in tables. Twin: panels/packers/levels.py, which explains the arguments."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32

# The plan of turn().
_WIDTH = const(0)
_HEIGHT = const(1)
_PIXEL_BYTES = const(2)
_TARGET = const(3)
_PITCH = const(4)
_SOURCE = const(5)
_STEP_X = const(6)
_STEP_Y = const(7)


@micropython.viper
def gather(
    source: ptr8, table: ptr16, pixels: ptr16, colours: ptr8, out: ptr16, count: int, rgb: int
) -> object:
    while count:
        count -= 1
        pixel = pixels[count] - 1
        value = 0
        if pixel >= 0:
            if rgb:
                pixel *= 3
                red = table[source[pixel]]
                green = table[256 + source[pixel + 1]]
                value = table[512 + source[pixel + 2]]
            else:
                pixel = ptr16(source)[pixel]
                red = table[pixel >> 11]
                green = table[32 + (pixel >> 5 & 63)]
                value = table[96 + (pixel & 31)]
            colour = colours[count]
            if colour == 0 or (colour == 3 and red > value):
                value = red
            if colour == 1 or (colour == 3 and green > value):
                value = green
        out[count] = value
    return None


@micropython.viper
def total(source: ptr8, table: ptr16, count: int, rgb: int, mono: int) -> int:
    result = 0
    while count:
        count -= 1
        if rgb:
            pixel = 3 * count
            red = table[source[pixel]]
            green = table[256 + source[pixel + 1]]
            blue = table[512 + source[pixel + 2]]
        else:
            pixel = ptr16(int(source) + count + count)[0]
            red = table[pixel >> 11]
            green = table[32 + (pixel >> 5 & 63)]
            blue = table[96 + (pixel & 31)]
        if mono:
            if green > red:
                red = green
            result += blue if blue > red else red
        else:
            result += red + green + blue
    return result


@micropython.viper
def turn(target: ptr8, source: ptr8, plan: ptr32) -> object:
    size = plan[_PIXEL_BYTES]
    # A 64-bit CPU loads the steps without their signs, so take each one's top bit off twice.
    step = size * (plan[_STEP_X] - (plan[_STEP_X] >> 31 << 16 << 16))
    row_step = size * (plan[_STEP_Y] - (plan[_STEP_Y] >> 31 << 16 << 16))
    to_row, from_row = int(target) + size * plan[_TARGET], int(source) + size * plan[_SOURCE]
    rows = plan[_HEIGHT]
    while rows:
        target, source = ptr8(to_row), ptr8(from_row)
        end = to_row + size * plan[_WIDTH]
        if size == 2:
            while int(target) != end:
                ptr16(target)[0] = ptr16(source)[0]
                target = ptr8(int(target) + 2)
                source = ptr8(int(source) + step)
        else:
            while int(target) != end:
                target[0] = source[0]
                ptr8(int(target) + 1)[0] = source[1]
                ptr8(int(target) + 2)[0] = source[2]
                target = ptr8(int(target) + 3)
                source = ptr8(int(source) + step)
        to_row += size * plan[_PITCH]
        from_row += row_step
        rows -= 1
    return None
