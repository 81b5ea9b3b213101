"""Plays examples/demo.py on a simulated DMG1083 with one broken LED."""

import argparse
import sys
import time

from ..common import options
from ..common.bundled import folder
from ..common.image_files import save_png
from ..common.runner import Fault, Frame, Stop, run_script
from ..common.terminal import Screen

BROKEN = (7, 15, "red")
_WALL_SECONDS = 11


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--png", metavar="FILE", help="save the last frame")
    parser.add_argument("--frames", metavar="N", type=options.count, help="stop after N frames")


def run(args: argparse.Namespace) -> int:
    options.check_outputs(args.png)
    deadline = time.monotonic() + _WALL_SECONDS

    def draw(frame: Frame) -> None:
        screen.draw(frame.picture)
        if args.frames is None and time.monotonic() > deadline:
            raise Stop

    print("A simulated DMG1083: the real driver clocks every bit into 60 MBI5153 models.")
    with Screen() as screen:
        result = run_script(
            folder("examples") / "demo.py",
            board=folder("boards") / "pico_dmg1083.py",
            frames=args.frames,
            faults=[Fault("open", BROKEN)],
            on_frame=draw,
        )
    print(f"Frames: {result.frames}. Protocol rules broken: {len(result.violations)}.")
    print(f"The LED at {BROKEN} was cut; broken_leds() found {result.names['broken']}.")
    for violation in result.violations:
        print(violation, file=sys.stderr)
    if args.png:
        with options.writing(args.png):
            save_png(result.picture, args.png)
    return 1 if result.violations or result.names["broken"] != [BROKEN] else 0
