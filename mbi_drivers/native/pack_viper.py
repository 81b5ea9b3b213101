"""Turns pictures into channel values. Twin: panels/pack.py, which explains the arguments."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32


@micropython.viper
def pack(table: ptr32, source: ptr8, data: ptr8, order: ptr16) -> object:
    out = ptr32(int(data) + table[4])
    is_rgb = table[5]
    entries = int(table) + 32
    groups = table[0]
    while groups:
        slots = table[1]
        while slots:
            first = second = third = fourth = 0
            sets = table[2]
            while sets:
                first <<= 3
                second <<= 3
                third <<= 3
                fourth <<= 3
                pixel = order[0] - 1
                order = ptr16(int(order) + 2)
                if pixel >= 0:
                    if is_rgb:
                        pixel *= 3
                        red = ptr32(entries + (source[pixel] << 4))
                        green = ptr32(entries + 4096 + (source[pixel + 1] << 4))
                        blue = ptr32(entries + 8192 + (source[pixel + 2] << 4))
                    else:
                        pixel = ptr16(source)[pixel]
                        red = ptr32(entries + (pixel >> 11 << 4))
                        green = ptr32(entries + 512 + (pixel >> 1 & 0x3F0))
                        blue = ptr32(entries + 1536 + ((pixel & 31) << 4))
                    first |= red[0] | green[0] | blue[0]
                    second |= red[1] | green[1] | blue[1]
                    third |= red[2] | green[2] | blue[2]
                    fourth |= red[3] | green[3] | blue[3]
                sets -= 1
            if table[3] == 32:
                first = (first & 0xFF00FF) << 8 | first >> 8 & 0xFF00FF
                second = (second & 0xFF00FF) << 8 | second >> 8 & 0xFF00FF
                third = (third & 0xFF00FF) << 8 | third >> 8 & 0xFF00FF
                fourth = (fourth & 0xFF00FF) << 8 | fourth >> 8 & 0xFF00FF
            out[0] = first
            ptr32(int(out) + 4)[0] = second
            ptr32(int(out) + 8)[0] = third
            ptr32(int(out) + 12)[0] = fourth
            out = ptr32(int(out) + table[3])
            slots -= 1
        out = ptr32(int(out) + 4)
        groups -= 1
    return None
