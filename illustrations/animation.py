"""One turn of examples/demo.py on a simulated DMG1083."""

from pathlib import Path

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.demo import BROKEN
from mbi_drivers.cli.runner import Fault, Frame, run_script

from . import boards
from .leds import squares

_FRAMES = 21  # the demo moves 3 of its 64 phases in a frame, so the loop hardly jumps
_FRAME_MS = 80


def save(path: Path) -> None:
    frames: list[Frame] = []
    run_script(
        folder("examples") / "demo.py",
        board=boards.FOLDER / "pico_dmg1083.py",
        frames=_FRAMES,
        faults=[Fault("open", BROKEN)],
        on_frame=frames.append,
        fast=True,
    )
    first, *rest = (squares(frame.picture, pitch=4, gap=1) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)
