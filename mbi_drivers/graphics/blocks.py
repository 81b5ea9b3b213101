"""Draws a clip's blocks of 4 x 4 pixels: see docs/playing.md. Twin: native/blocks.py."""

from .._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

KEEP, FLAT, SHADED, EXACT = 0, 1, 2, 3
ESCAPE, ESCAPED = 0x7D, 0x20  # on the serial port, ESCAPE and then byte ^ ESCAPED stand for a byte
_BLOCK_BYTES = (0, 2, 8, 32)
_SPREAD = const(0x07E0F81F)  # green above red and blue, so that each has room to be multiplied
_HALVES = const(0x01004008)  # 8 in each of those places, for rounding


def _blend(near: int, far: int) -> int:
    near, far = (near | near << 16) & _SPREAD, (far | far << 16) & _SPREAD
    mixed = (11 * near + 5 * far + _HALVES) >> 4 & _SPREAD
    return (mixed | mixed >> 16) & 0xFFFF


def draw(
    data: bytearray, length: int, picture: bytearray, width: int, height: int, shades: "array[int]"
) -> bool:
    """Returns false if the data ends inside a block, or has more blocks than the picture."""
    at = left = top = 0
    while at < length:
        kind, run = data[at] >> 6, (data[at] & 63) + 1
        at += 1
        for _ in range(run):
            if top >= height or at + _BLOCK_BYTES[kind] > length:
                return False
            if kind != KEEP:
                colour = data[at] | data[at + 1] << 8
                if kind == SHADED:
                    other = data[at + 2] | data[at + 3] << 8
                    shades[0], shades[1] = colour, _blend(colour, other)
                    shades[2], shades[3] = _blend(other, colour), other
                for y in range(min(4, height - top)):
                    for x in range(min(4, width - left)):
                        if kind == SHADED:
                            colour = shades[data[at + 4 + y] >> 2 * x & 3]
                        elif kind == EXACT:
                            colour = data[at + 8 * y + 2 * x] | data[at + 8 * y + 2 * x + 1] << 8
                        place = 2 * ((top + y) * width + left + x)
                        picture[place], picture[place + 1] = colour & 255, colour >> 8
            at += _BLOCK_BYTES[kind]
            left += 4
            if left >= width:
                left, top = 0, top + 4
    return True


def unescape(chunk: bytearray, count: int, data: bytearray, state: int) -> int:
    """`state` is twice the place in `data`, plus 1 after an ESCAPE. Returns the new state."""
    for at in range(count):
        if state & 1:
            data[state >> 1] = chunk[at] ^ ESCAPED
            state += 1
        elif chunk[at] == ESCAPE:
            state += 1
        else:
            data[state >> 1] = chunk[at]
            state += 2
    return state
