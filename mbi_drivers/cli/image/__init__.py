"""Turns a picture or an animation into a module that `display.image()` draws."""

import argparse
import keyword
import sys
from pathlib import Path

from ..common import CliError
from ..common.whole_files import replacing
from ..play.media import Media, Size, parse_size
from .module import Frame, Sprite, as_frame

_MOST_PIXELS = 4096 * 4096  # in all frames: no board has room for them, and a film would not end
_ROOMY_BYTES = 48 * 1024  # about half of what a Pico W has left beside a 64 x 32 panel


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a picture, a GIF or a video")
    parser.add_argument(
        "--size", metavar="WxH", type=parse_size, required=True, help="its size on the display"
    )
    parser.add_argument(
        "-o", "--output", metavar="NAME.py", type=Path, required=True, help="the module to write"
    )
    parser.add_argument("--crop", action="store_true", help="fill that size, cutting the edges")


def _check_output(path: Path, source: Path) -> None:
    name = path.stem
    if path.suffix != ".py" or not (name.isascii() and name.isidentifier()):
        raise CliError(
            f"a board could not import {path.name!r}: give -o a name such as sun.py, of letters, "
            "digits and underscores, with no digit first"
        )
    if keyword.iskeyword(name):
        raise CliError(f"{name} is a word of Python's own: give -o a name such as {name}_icon.py")
    if path.exists() and path.samefile(source):
        raise CliError(f"{path} is the picture itself: give -o another name")


def _read(media: Media, size: Size) -> tuple[list[Frame], list[int]]:
    frames: list[Frame] = []
    durations: list[int] = []
    seconds, written_ms = 0.0, 0
    for shot in media.shots(size):
        if max(len(frames) + 1, media.frames or 0) * size[0] * size[1] > _MOST_PIXELS:
            raise CliError(
                f"{media.path} is too long for any board's memory at this size: shorten it, or "
                "store it as a clip with `mbi play --save`"
            )
        frames.append(as_frame(shot.picture()))
        # Rounding the running time, not each frame's, keeps a long animation in step.
        seconds += shot.seconds
        durations.append(max(1, round(1000 * seconds) - written_ms))
        written_ms += durations[-1]
    return frames, durations


def _warn(text: str) -> None:
    print("mbi: warning:", text, file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    media = Media(args.file, args.crop, keeps_alpha=True)
    try:
        _check_output(args.output, args.file)
        sprite = Sprite(*_read(media, args.size))
        with replacing(args.output) as part:
            part.write_text(sprite.source(), encoding="ascii", newline="\n")
    except OSError as error:
        raise CliError(f"cannot write {args.output}: {error.strerror or error}")
    count = len(sprite.frames)
    print(
        f"Wrote {args.output}: {sprite.width} x {sprite.height}, {count} frame{'s' * (count > 1)}, "
        f"about {sprite.heap_bytes / 1024:.1f} KiB of a board's heap."
    )
    if sprite.is_blank:
        _warn("no pixel is even half opaque at this size, so it draws nothing. Try a larger --size")
    if sprite.import_bytes > _ROOMY_BYTES:
        _warn(
            f"importing it takes about {sprite.import_bytes // 1024} KiB of heap, which a Pico may "
            "not have beside a panel. Use a smaller --size or fewer frames, or `mbi play --save`"
        )
    return 0
