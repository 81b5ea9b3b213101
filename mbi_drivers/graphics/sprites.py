"""Draws the modules that `mbi image` writes. docs/drawing.md has their format."""

from .._guards import whole
from ..ports import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .canvas import FrameBuffer
elif RUNTIME == "micropython":
    from framebuf import FrameBuffer
else:
    from .canvas import FrameBuffer

VERSION = 1
_MODES = {1: 3, 4: 2, 8: 6, 16: 1}  # by bits: framebuf's MONO_HLSB, GS4_HMSB, GS8 and RGB565


class _Frame:
    """These functions are small, or MicroPython would take 250 us to find each call some heap."""

    def __init__(self, image: "Any", number: int, palette: "FrameBuffer | None") -> None:
        self._pixels = _view(image.FRAMES[number], image.width, image.height, image.BITS)
        self._key, self._palette = image.KEY, palette
        self._keyed = [(x, y) for frame, x, y in image.KEYED if frame == number] or ()

    def draw(self, surface: FrameBuffer, x: int, y: int) -> None:
        surface.blit(self._pixels, x, y, self._key, self._palette)
        if self._keyed:
            self._draw_keyed(surface, x, y)

    def _draw_keyed(self, surface: FrameBuffer, x: int, y: int) -> None:
        for right, down in self._keyed:
            surface.pixel(x + right, y + down, self._key)


def draw(surface: FrameBuffer, image: "Any", x: int, y: int, frame: int) -> None:
    _frame_of(image, frame).draw(surface, x, y)


def _frame_of(image: "Any", number: int) -> _Frame:
    frames = getattr(image, "_mbi_frames", None) or _open(image)
    if type(number) is not int or not 0 <= number < len(frames):
        number = whole("this image's frame", number, 0, len(frames) - 1)
    return frames[number]


def _open(image: "Any") -> "list[_Frame]":
    """The module keeps the result, so that both are freed together."""
    version = getattr(image, "MBI_IMAGE", None)
    if type(version) is not int:
        raise TypeError(
            "image() takes an imported module that `mbi image` wrote, not a %s: for a FrameBuffer,"
            " use blit()" % type(image).__name__
        )
    if version != VERSION:
        raise ValueError(
            "this image has format %d, and these drivers read format %d: update them with"
            " `mbi install`" % (version, VERSION)
        )
    try:
        colours = len(image.PALETTE) // 2
        palette = _view(image.PALETTE, colours, 1, 16) if image.BITS < 16 else None
        frames = [_Frame(image, number, palette) for number in range(len(image.FRAMES))]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError("this image is damaged: write it again with `mbi image`")
    image._mbi_frames = frames
    return frames


def _view(data: "Any", width: int, height: int, bits: int) -> "FrameBuffer":
    if len(data) != (width * bits + 7) // 8 * height:
        raise ValueError
    if RUNTIME == "micropython":
        from uctypes import addressof, bytearray_at

        # Its FrameBuffer refuses bytes, and a copy would double the image's heap.
        at = addressof(data)
        # Frozen bytes may lie at an odd address, where a Pico cannot read 16 bits.
        data = bytearray(data) if at & 1 and bits == 16 else bytearray_at(at, len(data))
    return FrameBuffer(data, width, height, _MODES[bits])
