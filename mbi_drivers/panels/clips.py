"""Plays the clips that `mbi play --save` makes. docs/playing.md has the format."""

import struct
from array import array

from ..ports import kernel
from ..ports.streams import ms_since, now_ms, read_into

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO

    from .panel import Panel

MAGIC, VERSION = b"MBIC", 1
HEADER, HEADER_BYTES = "<4sHHHI", 14  # magic, version, width, height, bytes of the largest frame
FRAME_HEADER_BYTES = 6  # its kind, 2 bytes of milliseconds and 3 of length
END, RGB, BLOCKS = 0, 1, 2

_DAMAGED = "the clip is damaged or cut short: save it again"
_MOST_LATE_MS = 250  # a board that can never catch up must still show something
_NEXT_KIND = bytearray(1)


class Decoder:
    """Put a frame's header in `header` and call length(). Put its bytes in `data` and show()."""

    def __init__(self, display: "Panel[Any]", largest: int) -> None:
        self.kernel = kernel("blocks", "graphics.blocks")
        self.header, self.data = bytearray(FRAME_HEADER_BYTES), bytearray(largest)
        self._display, self._shades = display, array("H", (0, 0, 0, 0))
        self._rgb = memoryview(self.data)[: 3 * display.width * display.height]

    def duration_ms(self) -> int:
        return self.header[1] | self.header[2] << 8

    def length(self) -> int:
        length = self.header[3] | self.header[4] << 8 | self.header[5] << 16
        if length > len(self.data):
            raise ValueError(_DAMAGED)
        return length

    def show(self, is_late: bool = False) -> None:
        """A late frame is drawn but not shown: the next one holds only what differs from it."""
        display, kind, length = self._display, self.header[0], self.length()
        if kind == RGB and length == 3 * display.width * display.height:
            if not is_late:
                display.show_rgb(self._rgb)
        elif kind == BLOCKS and self.kernel.draw(
            self.data, length, display._picture(), display.width, display.height, self._shades
        ):
            if not is_late:
                display.show()
        else:
            raise ValueError(_DAMAGED)


def _largest_frame(file: "BinaryIO", display: "Panel[Any]") -> int:
    header = file.read(HEADER_BYTES)
    if len(header) != HEADER_BYTES or header[:4] != MAGIC:
        raise ValueError("this is not a clip: make one with `mbi play FILE --save`")
    _, version, width, height, largest = struct.unpack(HEADER, header)
    if version != VERSION:
        raise ValueError("the clip is of version %d: update the drivers" % version)
    if (width, height) != (display.width, display.height):
        raise ValueError(
            "the clip is %d x %d, but the display is %d x %d: save it again"
            % (width, height, display.width, display.height)
        )
    if largest > 3 * (width + 3) * (height + 3):
        raise ValueError(_DAMAGED)
    return int(largest)


def play_clip(display: "Panel[Any]", path: str, *, loop: bool = False) -> None:
    """Play at the clip's own pace, leaving frames out rather than falling behind."""
    with open(path, "rb") as file:
        decoder = Decoder(display, _largest_frame(file, display))
        while _play_once(display, file, decoder) and loop:
            file.seek(HEADER_BYTES)


def _play_once(display: "Panel[Any]", file: "BinaryIO", decoder: Decoder) -> bool:
    """Returns whether there was a frame."""
    shown = start = now_ms()
    end_ms, has_frames = 0, False
    _read(file, decoder.header, FRAME_HEADER_BYTES)
    while decoder.header[0] != END:
        _read(file, decoder.data, decoder.length())
        end_ms += decoder.duration_ms()
        is_late = has_frames and ms_since(start) > end_ms and ms_since(shown) < _MOST_LATE_MS
        # The last frame stays on the panel, so it is never left out.
        if is_late:
            is_late = read_into(file, _NEXT_KIND, 1) and _NEXT_KIND[0] != END
            file.seek(-1, 1)
        decoder.show(is_late)
        if not is_late:
            shown, has_frames = now_ms(), True
        while ms_since(start) < end_ms:
            display.refresh()  # a sleep would leave a CPU-paced panel dark
        _read(file, decoder.header, FRAME_HEADER_BYTES)
    return has_frames


def _read(file: "BinaryIO", buffer: bytearray, count: int) -> None:
    if not read_into(file, buffer, count):
        raise ValueError(_DAMAGED)
