"""Packs a picture into RGB lanes. The plain-Python twin of the native pack kernels.

A *slot* is the 16 samples that carry one word on every lane. `order` lists, for each slot of the
stream, the pixel of each set of three lanes, highest set first: its index plus 1, or 0 for none.

`table` starts with eight words: groups, slots in a group, sets, bytes in a slot, the first byte
to write, whether the picture is 24-bit, and two for the kernel's own use. Then come four words
for each level of red, green and blue: that level's bits, spread to one in each sample. A call
writes 16 bytes of each slot, so 16-bit samples take two calls with a table each.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def pack(table: "Any", source: "Any", data: bytearray, order: "Any") -> None:
    sets, step = table[2], table[3]
    out = table[4]
    is_rgb, swap = table[5], step >> 5
    entry = 0
    for _ in range(table[0]):
        for _ in range(table[1]):
            first = second = third = fourth = 0
            for _ in range(sets):
                pixel = order[entry] - 1
                entry += 1
                first, second = first << 3, second << 3
                third, fourth = third << 3, fourth << 3
                if pixel < 0:
                    continue
                if is_rgb:
                    pixel *= 3
                    red = source[pixel]
                    green, blue = 256 + source[pixel + 1], 512 + source[pixel + 2]
                else:
                    pixel = source[2 * pixel] | source[2 * pixel + 1] << 8
                    red = pixel >> 11
                    green, blue = 32 + (pixel >> 5 & 63), 96 + (pixel & 31)
                red = 8 + 4 * red
                green, blue = 8 + 4 * green, 8 + 4 * blue
                first |= table[red] | table[green] | table[blue]
                second |= table[red + 1] | table[green + 1] | table[blue + 1]
                third |= table[red + 2] | table[green + 2] | table[blue + 2]
                fourth |= table[red + 3] | table[green + 3] | table[blue + 3]
            _put(data, out ^ swap, first)
            _put(data, out + 4 ^ swap, second)
            _put(data, out + 8 ^ swap, third)
            _put(data, out + 12 ^ swap, fourth)
            out += step
        out += 4


def _put(data: bytearray, at: int, word: int) -> None:
    """Little-endian; or, from an odd address, with the bytes of each half swapped."""
    data[at] = word & 255
    data[at ^ 1] = word >> 8 & 255
    data[at ^ 2] = word >> 16 & 255
    data[at ^ 3] = word >> 24
