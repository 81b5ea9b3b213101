"""Reads photos, animations and videos as a series of timed pictures."""

import argparse
import math
import re
import struct
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from ...graphics.images import as_rgb, mend_key
from ..common import CliError
from . import apngs, gifs

Size = tuple[int, int]

_LONGEST_SIDE = 4096
_STILL_S = 1.0
_UNTIMED_S = 0.1  # what browsers give to a frame that asks for 10 ms or less
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # further frames of others are pages or previews
_VIDEO_SIDE = 640  # FFmpeg shrinks a video to this, far faster than Pillow would
_PHOTO_SIDE = 1024  # a JPEG is decoded no smaller, so that its last, partial pixel does not show
_MOST_PIXELS = 250_000_000  # phones make 200 million

Image.MAX_IMAGE_PIXELS = _MOST_PIXELS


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
            with _opened(path) as image:
                self._is_video = image.format == "MPEG"  # which Pillow knows, but cannot read
                if not self._is_video:
                    self.frames = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
                    self.frames -= apngs.has_fallback(image)
                    self.is_still = self.frames == 1
        except UnidentifiedImageError:
            self._is_video = True
        except Exception as error:  # Pillow's readers raise many kinds for a damaged file
            raise self._unreadable(error)
        if next(self.shots((1, 1)), None) is None:
            raise CliError(f"{path} holds no picture")

    def shots(self, size: Size) -> Iterator[Shot]:
        try:
            for seconds, make in self._video() if self._is_video else self._images(size):
                yield Shot(seconds, partial(self._sized, make, size))
        except CliError:
            raise
        except Exception as error:
            raise self._unreadable(error)

    def _unreadable(self, error: Exception) -> CliError:
        if isinstance(error, (Image.DecompressionBombError, Image.DecompressionBombWarning)):
            cause = f"Image size is over {_MOST_PIXELS // 10**6} megapixels. Save a smaller copy"
        else:
            cause = getattr(error, "strerror", None) or str(error)
        return CliError(f"cannot read {self.path}: {cause}")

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

    def _images(self, size: Size) -> Iterator[tuple[float, Callable[[], Image.Image]]]:
        with _opened(self.path) as image:
            mend_key(image)
            _reduce(image, size)
            frames: Iterator[Image.Image]
            if image.format == "GIF":
                frames = gifs.frames(self.path)
            elif image.get_format_mimetype() == "image/apng":
                frames = apngs.frames(image, _rgba)
            else:
                frames = ImageSequence.Iterator(image)
            if self.is_still:
                still = self._convert(next(frames))
                image.close()  # which frees its pixels
                yield _STILL_S, lambda: still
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
            usual = float(1 / stream.guessed_rate) if stream.guessed_rate else _UNTIMED_S
            aspect = float(stream.sample_aspect_ratio or 1)
            # AVI holds no times of showing, and FFmpeg's guesses at them can be out of order.
            stamp = attrgetter("dts" if container.format.name == "avi" else "pts")
            frames = container.decode(stream)
            before = next(frames, None)
            if before is None:
                return
            is_mirrored = _is_mirrored(before)  # once: asking keeps a frame until a collection

            def upright(frame: Any) -> Image.Image:
                return self._convert(_upright(frame, aspect, is_mirrored))

            def seconds(frame: Any, end: int | None) -> float:
                start = stamp(frame)
                if start is not None and end is not None and end > start:
                    ticks = end - start
                else:
                    ticks = getattr(frame, "duration", 0)  # which an older PyAV lacks
                return float(ticks * stream.time_base) if ticks and stream.time_base else usual

            for frame in frames:
                yield seconds(before, stamp(frame)), partial(upright, before)
                before = frame
            end = (stream.start_time or 0) + (stream.duration or 0)
            yield seconds(before, end), partial(upright, before)


def _opened(path: Path) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("error", Image.DecompressionBombWarning)
        warnings.filterwarnings("ignore", ".*malformed MPO")  # its first picture is all we need
        return Image.open(path)


def _reduce(image: Image.Image, size: Size) -> None:
    """Has a JPEG decoded up to 8 times smaller, while it fills the display either way up."""
    scale = max(_PHOTO_SIDE / max(image.size), max(size) / min(image.size))
    image.draft(None, (math.ceil(image.width * scale), math.ceil(image.height * scale)))


def _rgba(image: Image.Image) -> Image.Image:
    if not image.mode.startswith("I"):
        return image.convert("RGBA")
    levels = np.asarray(image).astype(np.uint32)  # 16 bits, which convert() would clip
    alpha = 255 * (levels != image.info.get("transparency", -1))
    return Image.fromarray(np.dstack([(levels + 128) // 257] * 3 + [alpha]).astype(np.uint8))


def _premultiplied(image: Image.Image) -> Image.Image:
    """Upright, and in the form in which scaling mixes in no hidden colour."""
    if image.mode[-1] not in "Aa" and "transparency" not in image.info:
        return as_rgb(image).convert("RGBA").convert("RGBa")
    alpha = _rgba(ImageOps.exif_transpose(image) or image).getchannel("A")
    return Image.merge("RGBa", (*as_rgb(image).split(), alpha))


def _is_blocks(image: Image.Image, side: float) -> bool:
    """Whether it is made of squares of one colour, with that side."""
    whole = round(side)
    if not math.isclose(side, whole) or image.width % whole or image.height % whole:
        return False
    small = image.resize((image.width // whole, image.height // whole), Image.Resampling.NEAREST)
    return small.resize(image.size, Image.Resampling.NEAREST).tobytes() == image.tobytes()


def _upright(frame: Any, aspect: float, is_mirrored: bool) -> Image.Image:
    """With square pixels, and mirrored and turned as the camera was held."""
    width, height = frame.width * aspect, frame.height
    scale = min(1, _VIDEO_SIDE / min(width, height))
    width, height = (max(1, round(side * scale)) for side in (width, height))
    has_alpha = frame.format.has_palette or any(part.is_alpha for part in frame.format.components)
    form = "rgba" if has_alpha else "rgb24"
    pixels = frame.to_ndarray(width=width, height=height, format=form, interpolation="AREA")
    image = Image.fromarray(pixels)
    if is_mirrored:
        image = ImageOps.flip(image)  # FFmpeg's angle is that of the x axis, so y is what flips
    return image.rotate(frame.rotation, expand=True)


def _is_mirrored(frame: Any) -> bool:
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return False
    a, b, _, c, d = struct.unpack_from("5i", bytes(matrix))
    return bool(a * d < b * c)
