"""Draws the modules that `mbi image` writes. docs/drawing.md has their format."""

from .._guards import whole
from ..ports import RUNTIME
from .surface import FrameBuffer  # type: ignore[attr-defined]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .surface import Surface

VERSION = 1
_MODES = {1: 3, 4: 2, 8: 6, 16: 1}  # by bits: framebuf's MONO_HLSB, GS4_HMSB, GS8 and RGB565


def draw(surface: "Surface", image: "Any", x: int, y: int, frame: int) -> None:
    frames, palette = getattr(image, "_mbi_views", None) or _open(image)
    if type(frame) is not int or not 0 <= frame < len(frames):
        frame = whole("this image's frame", frame, 0, len(frames) - 1)
    surface.blit(frames[frame], x, y, image.KEY, palette)
    for its_frame, right, down in image.KEYED:
        if its_frame == frame:
            surface.pixel(x + right, y + down, image.KEY)


def _open(image: "Any") -> "tuple[list[FrameBuffer], FrameBuffer | None]":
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
        frames = [_view(data, image.width, image.height, image.BITS) for data in image.FRAMES]
        colours = len(image.PALETTE) // 2
        views = frames, _view(image.PALETTE, colours, 1, 16) if colours else None
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError("this image is damaged: write it again with `mbi image`")
    image._mbi_views = views
    return views


def _view(data: "Any", width: int, height: int, bits: int) -> "FrameBuffer":
    if len(data) != (width * bits + 7) // 8 * height:
        raise ValueError
    if RUNTIME == "micropython":
        import uctypes

        # Its FrameBuffer refuses bytes, and a copy would double the image's heap.
        data = uctypes.bytearray_at(uctypes.addressof(data), len(data))
    return FrameBuffer(data, width, height, _MODES[bits])
