"""Makes RGB bytes of other buffers, and of Pillow's images."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    import PIL.Image

_DEEP_MODES = ("I", "I;16", "I;16L", "I;16B", "I;16N")


def as_bytes(frame: "Any", size: "tuple[int, int]") -> bytes:
    try:
        return bytes(memoryview(frame))
    except TypeError:
        if not hasattr(frame, "convert"):
            raise TypeError("show_rgb takes bytes, a bytearray or an image")
    image = as_rgb(frame)
    if image.size != size:
        raise ValueError("the image is %d x %d: resize it to %d x %d" % (image.size + size))
    return image.tobytes()


def as_rgb(image: "PIL.Image.Image") -> "PIL.Image.Image":
    """Upright as its camera meant it, and black where it is transparent."""
    from PIL import Image, ImageOps

    image = ImageOps.exif_transpose(image) or image
    if image.mode in _DEEP_MODES:
        # convert() would clip these at 255. Pillow opens 16-bit files as either.
        key = image.info.get("transparency")
        levels = [0 if value == key else (value + 128) // 257 for value in range(65536)]
        deep = image.convert("I")
        deep.info.pop("transparency", None)
        image = deep.point(levels, "L")
    if image.mode == "La":
        image = image.convert("LA")
    if image.mode in ("RGBA", "RGBa", "LA", "PA") or "transparency" in image.info:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA"))
    return image.convert("RGB")
