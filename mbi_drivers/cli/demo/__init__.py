"""Plays examples/demo.py on a simulated DMG1083 with one broken LED."""

import argparse
import time

from ..common import options
from ..common.bundled import folder
from ..common.image_files import save_png
from ..common.picture import Picture
from ..common.terminal import Screen
from ..runner import Fault, Frame, Stop, run_script

BROKEN = (7, 15, "red")
_WALL_SECONDS = 11
_FRAME_SECONDS = 1 / 30
_TEXT_ROWS = 6  # of pixels: the two lines of the result, and the prompt
_FIRST_LIT_ROW = 4


def _legible(picture: Picture, room: int | None) -> Picture:
    """Shrinking would blur the words and hide the cut LED, so a short terminal gets the top."""
    if room is None or room - _TEXT_ROWS >= picture.height:
        return picture
    return Picture(picture.rows[_FIRST_LIT_ROW:][: max(room - _TEXT_ROWS, 2)])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--png", metavar="FILE", help="save the last frame")
    parser.add_argument("--frames", metavar="N", type=options.count, help="stop after N frames")


def run(args: argparse.Namespace) -> int:
    options.check_outputs(args.png)
    due = 0.0
    deadline = time.monotonic() + _WALL_SECONDS

    def draw(frame: Frame) -> None:
        nonlocal due
        time.sleep(max(0, due - time.monotonic()))
        due = time.monotonic() + _FRAME_SECONDS
        screen.draw(_legible(frame.picture, screen.pixel_rows))
        if args.frames is None and time.monotonic() > deadline:
            raise Stop

    print("A simulated DMG1083: the real driver sends every frame to 60 MBI5153 models.")
    with Screen() as screen:
        result = run_script(
            folder("examples") / "demo.py",
            board=folder("boards") / "pico_dmg1083.py",
            frames=args.frames,
            faults=[Fault("open", BROKEN)],
            on_frame=draw,
            fast=True,
        )
    print(f"Frames: {result.frames}. No rules were checked: `mbi run` does that.")
    print(f"The LED at {BROKEN} was cut; broken_leds() found {result.names['broken']}.")
    if args.png:
        with options.writing(args.png) as part:
            save_png(result.picture, part)
    return 1 if result.names["broken"] != [BROKEN] else 0
