"""Reads an animated PNG as a browser does: on a transparent screen, without its fallback image.

Pillow would draw on the fallback, and clear to a palette's first colour, so it only decodes here.
"""

from collections.abc import Callable, Iterator
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import Blend, Disposal


def has_fallback(image: Image.Image) -> bool:
    return bool(image.info.get("default_image"))


def frames(png: Any, as_rgba: Callable[[Image.Image], Image.Image]) -> Iterator[Image.Image]:
    screen = Image.new("RGBA", png.size)
    for number in range(has_fallback(png), png.n_frames):
        png.seek(number)
        box, blend, disposal = (png.info[name] for name in ("bbox", "blend", "disposal"))
        png.blend_op = Blend.OP_SOURCE
        part, frame = as_rgba(png.crop(box)), screen.copy()
        if blend == Blend.OP_OVER:
            frame.alpha_composite(part, box[:2])
        else:
            frame.paste(part, box)
        if disposal != Disposal.OP_PREVIOUS:
            screen = frame.copy()
        if disposal == Disposal.OP_BACKGROUND:
            screen.paste(0, box)
        frame.info = {name: png.info[name] for name in ("duration", "exif") if name in png.info}
        yield frame
