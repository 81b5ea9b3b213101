"""Saves pictures as PNG and GIF, with each LED a dot."""

from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

from .picture import Picture

_UNLIT = (22, 22, 22)
_OVERSAMPLING = 4
_SHORTEST_MS = 20  # browsers slow a GIF down if it asks for less
_LAST_MS = 500


def dots(picture: Picture, pitch: int | None = None) -> Image.Image:
    """`pitch` is image pixels to an LED; by default it suits the picture's size."""
    if not picture.rows:
        raise ValueError("there is no picture to save: the script made no driver")
    width, height = picture.width, picture.height
    pitch = pitch or max(4, min(24, 480 // max(width, height)))
    parts = bytes(part for row in picture.for_screen() for rgb in row for part in rgb)
    leds = Image.frombytes("RGB", (width, height), parts)
    leds = ImageChops.lighter(leds, Image.new("RGB", leds.size, _UNLIT))
    leds = leds.resize((width * pitch, height * pitch), Image.Resampling.NEAREST)

    side = pitch * _OVERSAMPLING
    dot = Image.new("L", (side, side))
    ImageDraw.Draw(dot).ellipse((0, 0, side - 3, side - 3), fill=255)
    dot = dot.reduce(_OVERSAMPLING)
    mask = Image.new("L", leds.size)
    for y in range(height):
        for x in range(width):
            mask.paste(dot, (x * pitch, y * pitch))
    return Image.composite(leds, Image.new("RGB", leds.size), mask)


def save_png(picture: Picture, path: str | Path, pitch: int | None = None) -> None:
    dots(picture, pitch).save(path, "PNG", optimize=True)


def save_gif(
    frames: Sequence[tuple[int, int, Picture]], path: str | Path, pitch: int | None = None
) -> None:
    """Takes the runner's frames, and plays them at the pace of the virtual time."""
    if not frames:
        raise ValueError("there is no frame to save: the script never called show()")
    images = [dots(picture, pitch) for _, _, picture in frames]
    times = [time_ns // 10**6 for _, time_ns, _ in frames]
    durations = [max(_SHORTEST_MS, end - start) for start, end in zip(times, times[1:])]
    durations.append(durations[-1] if durations else _LAST_MS)
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
