"""Reads photos, animations and videos as a series of timed pictures."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from ...graphics.images import as_rgb
from ..common import CliError

Size = tuple[int, int]

_STILL_S = 1.0
_UNTIMED_S = 0.1  # what browsers give to a frame that asks for 10 ms or less
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # further frames of others are pages or previews
_VIDEO_SIDE = 640  # FFmpeg shrinks a video to this, far faster than Pillow would


class Shot(NamedTuple):
    seconds: float
    picture: Callable[[], Image.Image]
    """Makes it in RGB at the display's size, so that a dropped frame costs little."""


class Media:
    """Reads the first frame at once, so that a bad file is refused before a board is touched."""

    def __init__(self, path: Path, crop: bool = False) -> None:
        self.path, self._crop = path, crop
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
        image = make()
        scale = (max if self._crop else min)(size[0] / image.width, size[1] / image.height)
        # Pixel art stays sharp where it grows by a whole number.
        is_whole = scale >= 1 and scale.is_integer()
        method = Image.Resampling.NEAREST if is_whole else Image.Resampling.LANCZOS
        if self._crop:
            return ImageOps.fit(image, size, method)
        width, height = (max(1, round(side * scale)) for side in image.size)
        picture = Image.new("RGB", size)
        corner = (size[0] - width) // 2, (size[1] - height) // 2
        picture.paste(image.resize((width, height), method, reducing_gap=3), corner)
        return picture

    def _images(self) -> Iterator[tuple[float, Callable[[], Image.Image]]]:
        with Image.open(self.path) as image:
            if self.is_still:
                yield _STILL_S, as_rgb(image).copy().copy
                return
            for frame in ImageSequence.Iterator(image):
                whole = frame.copy()  # a WebP frame has no duration until it is loaded
                ms = frame.info.get("duration", 0)
                yield ms / 1000 if ms > 10 else _UNTIMED_S, partial(as_rgb, whole)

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
            upright = partial(_upright, aspect=float(stream.sample_aspect_ratio or 1))
            before = None
            for frame in container.decode(stream):
                if before is not None:
                    if None not in (frame.pts, before.pts) and frame.time > before.time:
                        seconds = frame.time - before.time
                    yield seconds, partial(upright, before)
                before = frame
            if before is not None:
                yield seconds, partial(upright, before)


def _upright(frame: Any, aspect: float) -> Image.Image:
    """With square pixels, and turned as the camera was held."""
    width, height = frame.width * aspect, frame.height
    scale = min(1, _VIDEO_SIDE / min(width, height))
    width, height = (max(1, round(side * scale)) for side in (width, height))
    image: Image.Image = frame.to_image(width=width, height=height, interpolation="AREA")
    return image.rotate(frame.rotation, expand=True)
