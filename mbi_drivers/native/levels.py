"""Looks pictures up in tables. Twin: panels/levels.py, which explains the arguments."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16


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
