"""Frames a second of `mbi run` on a tile and on a HUB75 panel, on this computer."""

import io
import tempfile
import time
from pathlib import Path

from rich.console import Console

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.common.terminal import Screen
from mbi_drivers.cli.runner import run_script

from .measure import Row


def _rate(board, frames, fast, is_drawn, script="demo.py"):
    """By CPU time, from the end of the first frame."""
    times, options = [], {"force_terminal": is_drawn, "color_system": "truecolor"}
    screen = Screen(Console(file=io.StringIO(), width=100, height=50, _environ={}, **options))

    def draw(frame):
        screen.draw(frame.picture)
        times.append(time.process_time())

    with screen:
        script, board = folder("examples") / script, folder("boards") / board
        run_script(script, board=board, frames=frames + 1, fast=fast, on_frame=draw)
    return frames / (times[-1] - times[0])


def run():
    board = "pico_dmg1083.py"
    yield Row("DMG1083, rules checked", _rate(board, 3, False, False), "frames/s")
    yield Row("DMG1083, --fast", _rate(board, 60, True, False), "frames/s", at_least=30)
    yield Row("The same, drawn in a terminal", _rate(board, 60, True, True), "frames/s", 30)
    with tempfile.TemporaryDirectory() as scratch:
        board, text = Path(scratch, "pico_64x64.py"), "scrolling_text.py"
        board.write_text(
            (folder("boards") / "pico_hub75.py").read_text().replace("64, 32", "64, 64")
        )
        yield Row("64 x 64 HUB75, rules checked", _rate(board, 5, False, False, text), "frames/s")
        yield Row("64 x 64 HUB75, --fast", _rate(board, 60, True, False, text), "frames/s", 30)
        yield Row(
            "The same, drawn in a terminal", _rate(board, 60, True, True, text), "frames/s", 30
        )
