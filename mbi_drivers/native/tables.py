"""Makes the tables that pictures are looked up in. Its twin, packers/levels.py, explains them."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr16, ptr32


@micropython.viper
def scale(curve: ptr16, words: ptr16, scales: ptr16, shift: int, rgb: int) -> object:
    level = colour = 0
    dropped = scales[3]
    half = 1 << dropped >> 1
    while colour < 3:
        factor = scales[colour]
        end = level + (256 if rgb else 64 if colour == 1 else 32)
        while level < end:
            words[level] = curve[level] * factor + half >> dropped << shift
            level += 1
        colour += 1
    return None


@micropython.viper
def spread(
    table: ptr32, words: ptr16, bits: ptr32, start: int, level: int, end: int, lane: int
) -> object:
    table = ptr32(int(table) + 4 * start + 8 * level)
    while level < end:
        word = words[level]
        a = ptr32(int(bits) + (word >> 9 & 0x78))
        b = ptr32(int(bits) + (word >> 5 & 0x78) + 128)
        c = ptr32(int(bits) + (word >> 1 & 0x78) + 256)
        d = ptr32(int(bits) + (word << 3 & 0x78) + 384)
        table[0] = (a[0] | b[0] | c[0] | d[0]) << lane
        ptr32(int(table) + 4)[0] = (a[1] | b[1] | c[1] | d[1]) << lane
        table = ptr32(int(table) + 8)
        level += 1
    return None
