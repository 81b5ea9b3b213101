"""Packs a picture into planes of wide samples. Twin: packers/planes_wide.py, which explains it."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32

# The plan of panels/outputs/bit_planes.py.
_IS_RGB = const(0)
_CLOCKS = const(1)
_LINES = const(3)
_GREENS = const(4)
_BLUES = const(5)
_REDS = const(6)

# Its strides.
_FIRST = const(0)
_SAMPLE = const(1)
_PLANE = const(2)
_LINE = const(3)
_BITS = const(4)


@micropython.viper
def pack(order: ptr16, data: ptr8, picture: ptr8, plan: ptr32, strides: ptr32) -> object:
    # Viper keeps the first three in registers, so they do the work.
    lines, pixel_0 = int(order), int(picture)
    line_start = int(data) + strides[_FIRST]
    is_rgb, plane_bytes = plan[_IS_RGB], strides[_PLANE]
    reds = int(plan) + 4 * _REDS
    greens, blues = reds + plan[_GREENS], reds + plan[_BLUES]
    sample_bytes, has_five = strides[_SAMPLE], strides[_BITS] >= 5
    in_all = plane_bytes * strides[_BITS]
    line = is_upper = 0
    while line < plan[_LINES]:
        order = ptr16(lines + line * 4)
        base = pixel_0 + (2 + is_rgb) * (order[1] - 1)
        numbers = lines + order[0] * 4
        sample = line_start
        line_end = sample + plan[_CLOCKS] * sample_bytes
        while sample ^ line_end:
            pixel = ptr16(numbers)[0]
            numbers += 2
            if pixel:
                if is_rgb:
                    picture = ptr8(pixel * 3 + base)
                    order = ptr16(picture[0] * 8 + reds)
                    data = ptr8(picture[1] * 8 + greens)
                    picture = ptr8(picture[2] * 8 + blues)
                else:
                    pixel = ptr16(pixel * 2 + base)[0]
                    order = ptr16((pixel >> 8 & 0xF8) + reds)
                    data = ptr8((pixel >> 2 & 0x1F8) + greens)
                    picture = ptr8((pixel * 8 & 0xF8) + blues)
                first = ptr32(order)[0] | ptr32(data)[0] | ptr32(picture)[0]
                second = ptr32(order)[1] | ptr32(data)[1] | ptr32(picture)[1]
            else:
                first = second = 0
            if not is_upper:
                lower_first = first
                lower_second = second
                is_upper = 1
                continue
            is_upper = 0
            data = ptr8(sample)
            order = ptr16(first * 8 | lower_first)
            if has_five:  # unrolled, for speed
                picture = ptr8(plane_bytes)
                data[0] = int(order)
                data = ptr8(int(data) + int(picture))
                data[0] = int(order) >> 6
                data = ptr8(int(data) + int(picture))
                data[0] = int(order) >> 12
                data = ptr8(int(data) + int(picture))
                data[0] = int(order) >> 18
                data = ptr8(int(data) + int(picture))
                data[0] = int(order) >> 24
                data = ptr8(int(data) + int(picture))
                order = ptr16(second * 8 | lower_second)
            picture = ptr8(sample + in_all)
            while int(data) ^ int(picture):
                data[0] = int(order)
                order = ptr16(int(order) >> 6)
                data = ptr8(int(data) + plane_bytes)
            sample += sample_bytes
        line_start += strides[_LINE]
        line += 1
    return None
