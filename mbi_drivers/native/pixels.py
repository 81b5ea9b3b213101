"""Takes received bytes into a picture. Twins: Picture.write(), and in receive/direct.py."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32


@micropython.viper
def copy(frame: ptr8, data: ptr8, count: int, offset: int) -> object:
    frame = ptr8(int(frame) + offset)
    if not (int(frame) | int(data) | count) & 3:
        while count:
            count -= 4
            ptr32(int(frame) + count)[0] = ptr32(int(data) + count)[0]
    while count:
        count -= 1
        ptr8(int(frame) + count)[0] = ptr8(int(data) + count)[0]
    return None


@micropython.viper
def narrow(picture: ptr16, data: ptr8, count: int, pixel: int, start: int) -> object:
    picture = ptr16(int(picture) + 2 * pixel)
    data = ptr8(int(data) + start)
    while count:
        picture[0] = data[0] >> 3 << 11 | data[1] >> 2 << 5 | data[2] >> 3
        picture = ptr16(int(picture) + 2)
        data = ptr8(int(data) + 3)
        count -= 1
    return None
