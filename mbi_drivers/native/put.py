"""Writes one channel of a one-lane line. Twin: chips/common/samples.py."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr32

_GROUP_BYTES = const(0)
_SHIFT = const(1)
_ORIGIN = const(2)


@micropython.viper
def put(data: ptr8, layout: ptr32, index: int, value: int) -> object:
    if layout[_GROUP_BYTES]:
        index = layout[_ORIGIN] - (index >> 4 << 1) - (index & 15) * layout[_GROUP_BYTES]
        value <<= layout[_SHIFT]
        data[index] = value >> 8
        data[index + 1] = value
    else:
        data = ptr8(int(data) + layout[_ORIGIN] - (index >> 3))
        index &= 7
        data[0] = data[0] & (255 ^ 1 << index) | value << index
    return None
