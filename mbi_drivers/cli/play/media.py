"""Reads photos, animations and videos as a series of timed pictures."""

import argparse
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from ...graphics.images import as_rgb
from ..common import CliError
from . import gifs

Size = tuple[int, int]

_LONGEST_SIDE = 4096
_STILL_S = 1.0
_UNTIMED_S = 0.1  # what browsers give to a frame that asks for 10 ms or less
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # further frames of others are pages or previews
_VIDEO_SIDE = 640  # FFmpeg shrinks a video to this, far faster than Pillow would


def parse_size(text: str) -> Size:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(0 < int(side) <= _LONGEST_SIDE for side in match.groups()):
        raise argparse.ArgumentTypeError(f"give WIDTHxHEIGHT, each from 1 to {_LONGEST_SIDE}")
    return int(match[1]), int(match[2])


class Shot(NamedTuple):
    seconds: float
    picture: Callable[[], Image.Image]
    """Makes it at the display's size, so that a dropped frame costs little."""


class Media:
    """Reads the first frame at once, so that a bad file is refused before a board is touched.

    Pictures are RGB, and black where they are transparent, or with `keeps_alpha` RGBA.
    """

    def __init__(self, path: Path, crop: bool = False, keeps_alpha: bool = False) -> None:
        self.path, self._crop = path, crop
        self._convert = _premultiplied if keeps_alpha else as_rgb
        self.is_still, self._is_video = False, False
        self.frames: int | None = None
        try:
            with Image.open(path) as image:
                self._is_video = image.format == "MPEG"  # which Pillow knows, but cannot read
                if not self._is_video:
                    self.frames = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
                    self.is_still = self.frames == 1
        except UnidentifiedImageError:
            self._is_video = True
        except Exception as error:  # Pillow's readers raise many kinds for a damaged file
            raise self._unreadable(error)
        if next(self.shots((1, 1)), None) is None:
            raise CliError(f"{path} holds no picture")

    def shots(self, size: Size) -> Iterator[Shot]:
        try:
            for seconds, make in self._video() if self._is_video else self._images():
                yield Shot(seconds, partial(self._sized, make, size))
        except CliError:
            raise
        except Exception as error:
            raise self._unreadable(error)

    def _unreadable(self, error: Exception) -> CliError:
        return CliError(f"cannot read {self.path}: {getattr(error, 'strerror', None) or error}")

    def _sized(self, make: Callable[[], Image.Image], size: Size) -> Image.Image:
        try:
            picture = self._fitted(make(), size)
        except Exception as error:
            raise self._unreadable(error)
        return picture.convert("RGBA") if picture.mode == "RGBa" else picture

    def _fitted(self, image: Image.Image, size: Size) -> Image.Image:
        scale = (max if self._crop else min)(size[0] / image.width, size[1] / image.height)
        # Pixel art stays sharp where it grows by a whole number, or shrinks back by one.
        is_whole = scale.is_integer() if scale >= 1 else _is_blocks(image, 1 / scale)
        method = Image.Resampling.NEAREST if is_whole else Image.Resampling.LANCZOS
        if self._crop:
            return ImageOps.fit(image, size, method)
        width, height = (max(1, round(side * scale)) for side in image.size)
        picture = Image.new(image.mode, size)
        corner = (size[0] - width) // 2, (size[1] - height) // 2
        picture.paste(image.resize((width, height), method, reducing_gap=3), corner)
        return picture

    def _images(self) -> Iterator[tuple[float, Callable[[], Image.Image]]]:
        with Image.open(self.path) as image:
            _mend_grey_key(image)
            is_gif = image.format == "GIF"
            frames = gifs.frames(self.path) if is_gif else ImageSequence.Iterator(image)
            if self.is_still:
                yield _STILL_S, self._convert(next(frames) if is_gif else image).copy().copy
                return
            for frame in frames:
                whole = frame.copy()  # a WebP frame has no duration until it is loaded
                ms = frame.info.get("duration", 0)
                yield ms / 1000 if ms > 10 else _UNTIMED_S, partial(self._convert, whole)

    def _video(self) -> Iterator[tuple[float, Callable[[], Image.Image]]]:
        try:
            import av
        except ImportError:
            raise CliError(
                f"{self.path} is not an image that Pillow knows. For video, run `pip install av`"
            )
        # A playlist must not make FFmpeg open an address.
        options = {"protocol_whitelist": "file"}
        with av.open(str(self.path.resolve()), options=options) as container:
            if not container.streams.video:
                return
            stream = container.streams.video[0]
            stream.thread_type = "AUTO"
            self.frames = stream.frames or None
            seconds = float(1 / stream.guessed_rate) if stream.guessed_rate else _UNTIMED_S
            aspect = float(stream.sample_aspect_ratio or 1)

            def upright(frame: Any) -> Image.Image:
                return self._convert(_upright(frame, aspect))

            before = None
            for frame in container.decode(stream):
                if before is not None:
                    if None not in (frame.pts, before.pts) and frame.time > before.time:
                        seconds = frame.time - before.time
                    yield seconds, partial(upright, before)
                before = frame
            if before is not None:
                yield seconds, partial(upright, before)


def _premultiplied(image: Image.Image) -> Image.Image:
    """Upright, and in the form in which scaling mixes in no hidden colour."""
    if image.mode[-1] not in "Aa" and "transparency" not in image.info:
        return as_rgb(image).convert("RGBA").convert("RGBa")
    upright = ImageOps.exif_transpose(image) or image
    if upright.mode.startswith("I"):  # 16 bits, which convert() would clip
        alpha = Image.fromarray(np.asarray(upright) != upright.info["transparency"]).convert("L")
    else:
        alpha = upright.convert("RGBA").getchannel("A")
    return Image.merge("RGBa", (*as_rgb(image).split(), alpha))


def _mend_grey_key(image: Any) -> None:
    """Pillow stretches a PNG's greys of 2 or 4 bits to 255, but not its transparent one."""
    if image.format == "PNG" and image.mode == "L" and "transparency" in image.info:
        top = {"L;2": 3, "L;4": 15}.get(image.tile[0][3], 255)
        if image.info["transparency"] <= top:
            image.info["transparency"] *= 255 // top


def _is_blocks(image: Image.Image, side: float) -> bool:
    """Whether it is made of squares of one colour, with that side."""
    whole = round(side)
    if not math.isclose(side, whole) or image.width % whole or image.height % whole:
        return False
    small = image.resize((image.width // whole, image.height // whole), Image.Resampling.NEAREST)
    return small.resize(image.size, Image.Resampling.NEAREST).tobytes() == image.tobytes()


def _upright(frame: Any, aspect: float) -> Image.Image:
    """With square pixels, and turned as the camera was held."""
    width, height = frame.width * aspect, frame.height
    scale = min(1, _VIDEO_SIDE / min(width, height))
    width, height = (max(1, round(side * scale)) for side in (width, height))
    has_alpha = frame.format.has_palette or any(part.is_alpha for part in frame.format.components)
    form = "rgba" if has_alpha else "rgb24"
    pixels = frame.to_ndarray(width=width, height=height, format=form, interpolation="AREA")
    image = Image.fromarray(pixels)
    return image.rotate(frame.rotation, expand=True)
