"""Writes one channel of a one-lane frame. Twin: put() in chips/channels.py."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr32


@micropython.viper
def put(data: ptr8, plan: ptr32, index: int, value: int) -> object:
    if plan[0]:
        index = plan[2 + (index >> 4)] - (index & 15) * plan[0]
        value <<= plan[1]
        data[index] = value >> 8
        data[index + 1] = value
    else:
        data = ptr8(int(data) + plan[1] - (index >> 3))
        index &= 7
        data[0] = data[0] & (255 ^ 1 << index) | value << index
    return None
