"""Makes RGB of Pillow's images. For CPython, where Pillow is."""

from PIL import Image, ImageOps

_DEEP_MODES = ("I", "I;16", "I;16L", "I;16B", "I;16N")


def as_rgb(image: Image.Image) -> Image.Image:
    """Upright as its camera meant it, and black where it is transparent."""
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
