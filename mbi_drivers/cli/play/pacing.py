"""Shows each picture at its time, and leaves out those whose time has passed."""

from collections.abc import Callable, Iterator
from time import monotonic, sleep

from PIL import Image

from .media import Media, Shot, Size

Show = Callable[[Image.Image, float], None]
"""Takes a picture, and the seconds for which it will stay."""

_REPEAT_S = 1.0  # boards and DDP receivers give up on a silent sender
_LONGEST_GAP_S = 0.25  # a file that decodes slower than it plays must still show something


class Pacer:
    def __init__(self, media: Media, loop: bool, report: Callable[["Pacer"], object]) -> None:
        self._media, self._loop, self._report = media, loop, report
        self.shown = self.dropped = self.position = 0
        self._start = self._sent = monotonic()

    def __str__(self) -> str:
        if self._media.is_still:
            return f"Frames shown: {self.shown}."
        rate = self.shown / max(monotonic() - self._start, 1e-3)
        return f"Frames shown: {self.shown}, at {rate:.1f} frames/s. Dropped: {self.dropped}."

    def _shots(self, size: Size) -> Iterator[Shot]:
        while True:
            for self.position, shot in enumerate(self._media.shots(size), 1):  # noqa: B020
                yield shot
            if not self._loop:
                return

    def play(self, size: Size, show: Show) -> None:
        end, missed = 0.0, None
        for shot in self._shots(size):
            if not self.shown:
                self._start = end = monotonic()
            end += shot.seconds
            now = monotonic()
            if self.shown and now >= end and now - self._sent < _LONGEST_GAP_S:
                self.dropped += 1
                missed = shot
                continue
            missed, picture = None, shot.picture()
            self._send(show, picture, shot.seconds)
            self.shown += 1
            self._report(self)
            if self._media.is_still and not self._loop:
                return
            while end - monotonic() > _REPEAT_S:
                sleep(_REPEAT_S)
                self._send(show, picture, end - monotonic())
            sleep(max(0, end - monotonic()))
        if missed:  # the last picture is the one that stays
            self._send(show, missed.picture(), _REPEAT_S)
            self.shown, self.dropped = self.shown + 1, self.dropped - 1

    def _send(self, show: Show, picture: Image.Image, seconds: float) -> None:
        show(picture, seconds)
        self._sent = monotonic()
