"""examples/clock.py on a simulated 64 x 32 panel, and its icon.

`python -m illustrations.clock` writes examples/clock_icon.py.
"""

import math
import tempfile
from pathlib import Path

from PIL import Image

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.main import main
from mbi_drivers.cli.runner import Frame, run_script

from . import boards
from .leds import squares

# From the date line eastwards. # is land, and * is ice.
_WORLD = (
    "************************",
    "..####.**...##########..",
    "...####....###########..",
    "...###.....#..#######...",
    "....#.....####.#.###....",
    ".....##...#####..#.#....",
    ".....####...###.....#...",
    "......###...###....###..",
    "......##....##.....###..",
    "......#.................",
    "........................",
    "************************",
)
_COLOURS = {".": (10, 90, 255), "#": (60, 230, 50), "*": (235, 245, 255)}
_SHADES = 0.55, 0.78, 1.0
_SIDE, _TURN_FRAMES, _TURN_FRAME_MS = 12, 16, 200
_MOMENT = 2026, 3, 20, 4, 10, 9, 36, 0
_FRAMES, _FRAME_MS = 154, 50  # as many as the ticker is long, so that it does not jump


def _globe(turns: float) -> Image.Image:
    picture, radius = Image.new("RGBA", (_SIDE, _SIDE)), _SIDE / 2
    for row in range(_SIDE):
        for column in range(_SIDE):
            x, y = (column + 0.5) / radius - 1, (row + 0.5) / radius - 1
            if x * x + y * y < 1:
                z = math.sqrt(1 - x * x - y * y)
                east = (math.atan2(x, z) / math.tau + 0.45 - turns) % 1
                colour = _COLOURS[_WORLD[row][int(east * len(_WORLD[row]))]]
                light = 0.8 * z - 0.45 * x - 0.4 * y  # from the top left
                shade = _SHADES[(light > 0.2) + (light > 0.6)]
                picture.putpixel((column, row), (*(round(shade * part) for part in colour), 255))
    return picture


def save_icon(path: Path) -> None:
    first, *rest = (_globe(at / _TURN_FRAMES) for at in range(_TURN_FRAMES))
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "globe.png")
        first.save(source, save_all=True, append_images=rest, duration=_TURN_FRAME_MS)
        main(["image", str(source), "--size", f"{_SIDE}x{_SIDE}", "-o", str(path)])


def save(path: Path) -> None:
    frames: list[Frame] = []
    with tempfile.TemporaryDirectory() as scratch:
        board = Path(scratch, "board.py")
        wiring = (boards.FOLDER / "pico_hub75.py").read_text(encoding="utf-8")
        board.write_text(f"{wiring}import machine\nmachine.RTC().datetime({_MOMENT})\n", "utf-8")
        script = folder("examples") / "clock.py"
        run_script(script, board=board, frames=_FRAMES, on_frame=frames.append, fast=True)
    first, *rest = (squares(frame.picture, pitch=8, gap=2) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)


if __name__ == "__main__":
    save_icon(folder("examples") / "clock_icon.py")
