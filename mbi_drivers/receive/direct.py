"""For a short heap: a frame goes straight into the panel's own RGB565 buffer."""

from .._guards import ALL
from ..graphics import RGB565
from ..ports import kernel
from .picture import Picture

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _plain_narrow(
    picture: bytearray, data: "bytes | bytearray", count: int, pixel: int, start: int
) -> None:
    """`count` whole pixels."""
    for at in range(2 * pixel, 2 * (pixel + count), 2):
        green = data[start + 1]
        picture[at] = green << 3 & 0xE0 | data[start + 2] >> 3
        picture[at + 1] = data[start] & 0xF8 | green >> 5
        start += 3


_native = kernel("pixels")
_narrow = _native.narrow if _native else _plain_narrow


def _set_colour(picture: bytearray, offset: int, value: int) -> None:
    low, colour = offset // 3 * 2, offset % 3
    if colour == 0:
        picture[low + 1] = picture[low + 1] & 0x07 | value & 0xF8
    elif colour == 1:
        picture[low + 1] = picture[low + 1] & 0xF8 | value >> 5
        picture[low] = picture[low] & 0x1F | value << 3 & 0xE0
    else:
        picture[low] = picture[low] & 0xE0 | value >> 3


class Direct(Picture):
    is_rgb565 = True

    def __init__(self, panel: "Any", size: int) -> None:
        self.size, self.frames, self._panel = size, 0, panel
        panel._open_feed().prepare(RGB565)

    def write(self, offset: int, data: "bytes | bytearray", start: int, count: int) -> None:
        while count and offset % 3:  # a packet may begin and end inside a pixel
            _set_colour(self._panel._picture(), offset, data[start])
            offset += 1
            start += 1
            count -= 1
        while count % 3:
            count -= 1
            _set_colour(self._panel._picture(), offset + count, data[start + count])
        _narrow(self._panel._picture(), data, count // 3, offset // 3, start)

    def holds(self, offset: int, data: bytes, start: int, count: int) -> bool:
        view = memoryview(self._panel._picture())[offset // 3 * 2 : (offset + count + 2) // 3 * 2]
        before = bytes(view)
        self.write(offset, data, start, count)
        is_same = bytes(view) == before
        view[ALL] = before
        return is_same

    def show(self) -> None:
        self.frames += 1
        self._panel.show()
