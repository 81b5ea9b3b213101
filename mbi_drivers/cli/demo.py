"""Plays examples/demo.py on a simulated DMG1083 with one broken LED."""

import argparse
import sys
import time
from collections.abc import Sequence

from .bundled import folder
from .images import save_png
from .runner import Fault, Frame, Stop, run_script
from .terminal import Screen

BROKEN = (7, 15, "red")
_WALL_SECONDS = 11


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--png", metavar="FILE", help="save the last frame")
    parser.add_argument("--frames", metavar="N", type=_count, help="stop after N frames")
    options = parser.parse_args(arguments)
    deadline = time.monotonic() + _WALL_SECONDS

    def draw(frame: Frame) -> None:
        screen.draw(frame.picture)
        if options.frames is None and time.monotonic() > deadline:
            raise Stop

    print("A simulated DMG1083: the real driver clocks every bit into 60 MBI5153 models.")
    try:
        with Screen() as screen:
            result = run_script(
                folder("examples") / "demo.py",
                board=folder("boards") / "pico_dmg1083.py",
                frames=options.frames,
                faults=[Fault("open", BROKEN)],
                on_frame=draw,
            )
    except KeyboardInterrupt:
        return 130
    print(f"Frames: {result.frames}. Protocol rules broken: {len(result.violations)}.")
    print(f"The LED at {BROKEN} was cut; broken_leds() found {result.names['broken']}.")
    for violation in result.violations:
        print(violation, file=sys.stderr)
    if options.png:
        try:
            save_png(result.picture, options.png)
        except OSError as error:
            print(f"cannot write {options.png}: {error.strerror}", file=sys.stderr)
            return 1
    return 1 if result.violations or result.names["broken"] != [BROKEN] else 0


if __name__ == "__main__":
    sys.exit(main())
