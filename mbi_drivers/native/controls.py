"""Puts LE, OE and the rows into DMA's samples. Twin: ports/esp32/controls.py, which explains it."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr16, ptr32


@micropython.viper
def mark(samples: ptr16, at: int, end: int, clear: int, bits: int, swap: int) -> object:
    while at < end:
        sample = ptr16(int(samples) + (at ^ swap) * 2)
        sample[0] = sample[0] & (clear ^ 0xFFFF) | bits
        at += 1
    return None


@micropython.viper
def stamp(
    data: ptr32, pattern: ptr32, size: int, rows: ptr16, lines: int, lanes: int, is_doubled: int
) -> object:
    first, line_bytes = int(pattern), size
    line = 0
    while line < lines:
        row = rows[line] << 16 | rows[line]
        pattern, end = ptr32(first), int(data) + line_bytes
        if is_doubled:
            while int(data) ^ end:
                data[0] = (data[0] & lanes) * 0x10001 | pattern[0] | row
                data = ptr32(int(data) + 4)
                pattern = ptr32(int(pattern) + 4)
        size = lanes << 16 | lanes  # viper keeps it in a register
        while int(data) ^ end:
            data[0] = data[0] & size | pattern[0] | row
            data = ptr32(int(data) + 4)
            pattern = ptr32(int(pattern) + 4)
        line += 1
    return None


@micropython.viper
def exchange(data: ptr32, size: int) -> object:
    size += int(data)
    while int(data) ^ size:
        word = data[0]
        data[0] = word << 16 | word >> 16 & 0xFFFF
        data = ptr32(int(data) + 4)
    return None
