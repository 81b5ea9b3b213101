"""Every glyph of the package's fonts, and the samples of docs/drawing.md, as text() draws them."""

import re
from pathlib import Path

import numpy as np
from PIL import Image

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_source
from mbi_drivers.graphics import fonts
from mbi_drivers.graphics.surface import Surface

from .fonts import drawing
from .leds import squares

SAMPLES = ("first", "centred", "hues")
_PAGE = Path(__file__).parents[1] / "docs" / "drawing.md"
_UNLIT = 30
_PER_ROW = 16


def _save(surface: Surface, pitch: int, path: Path) -> None:
    size = surface.width, surface.height
    pixels = Image.frombytes("RGB", size, bytes(surface.buffer), "raw", "BGR;16")
    cell = np.pad(np.ones((pitch - 1, pitch - 1, 1), np.uint8), ((0, 1), (0, 1), (0, 0)))
    Image.fromarray(np.kron(np.maximum(pixels, _UNLIT), cell)).save(path, optimize=True)


def sheet(name: str, path: Path) -> None:
    """The stand-in for a missing character comes last."""
    font = getattr(fonts, name)
    missing, *characters = drawing(name)
    across = max(font.get_ch(each)[2] for each in characters) + 1
    down = font.height() + 2
    surface = Surface(_PER_ROW * across + 2, (len(characters) // _PER_ROW + 1) * down + 2)
    for index, character in enumerate([*characters, missing]):
        row, column = divmod(index, _PER_ROW)
        surface.text(character, 2 + column * across, 2 + row * down, (255, 190, 60), font)
    _save(surface, 5, path)


def sample(picture: str, path: Path) -> None:
    """The light of the last sample before that picture on the page."""
    before, _ = _PAGE.read_text("utf-8").split(f"(pictures/{picture})")
    source = re.findall(r"```python\n(.*?)```", before, re.DOTALL)[-1]
    result = run_source(source, board=folder("boards") / "pico_hub75.py")
    squares(result.picture, 6, 1).save(path, optimize=True)
