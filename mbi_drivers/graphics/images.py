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


def mend_key(image: "Any") -> None:
    """Pillow brings a PNG's pixels to 8 bits, but not its transparent colour.

    Only an image that is not yet loaded knows its file's depth.
    """
    key = image.info.get("transparency")
    if key and image.format == "PNG" and image.tile:
        packing = image.tile[0][3]
        top = {"L;2": 3, "L;4": 15}.get(packing)
        if top and key <= top:
            image.info["transparency"] = key * 255 // top
        elif packing == "RGB;16B" and max(key) > 255:
            image.info["transparency"] = tuple(part >> 8 for part in key)


def as_rgb(image: "PIL.Image.Image") -> "PIL.Image.Image":
    """Upright as its camera meant it, and black where it is transparent."""
    from PIL import Image, ImageOps

    mend_key(image)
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
