"""The glyphs of framebuf's 8 x 8 font, so that it can be scaled and measured as any other."""

from .._guards import const
from ..ports import RUNTIME
from .accents import to_ascii

if RUNTIME == "micropython":
    from framebuf import FrameBuffer
else:
    from .canvas import FrameBuffer

_MONO_HLSB = const(3)


def get_ch(character: str) -> "tuple[bytearray, int, int]":
    bitmap = bytearray(8)
    FrameBuffer(bitmap, 8, 8, _MONO_HLSB).text(to_ascii(character), 0, 0, 1)
    return bitmap, 8, 8
