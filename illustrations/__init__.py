"""Draws the manual's pictures from the board files and the simulator. `make pictures` runs it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import animation, chains, clock, connectors, glyphs, symptoms, walls

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"

# Each file's name, and what writes it to a given path.
PICTURES: dict[str, Callable[[Path], None]] = {
    "one-chip.svg": chains.one_chip,
    "level-shifter.svg": chains.level_shifter,
    "dmg1083.svg": connectors.dmg1083,
    "hacklab88.svg": connectors.hacklab88,
    "hub75.svg": connectors.hub75,
    "wall.svg": walls.usual,
    "font-small.png": partial(glyphs.sheet, "small"),
    "font-regular.png": partial(glyphs.sheet, "regular"),
    **{f"text-{name}.png": partial(glyphs.sample, f"text-{name}.png") for name in glyphs.SAMPLES},
    "test-pattern.png": symptoms.save_sound,
    **{f"{name}.png": partial(symptoms.save, each) for name, each in symptoms.MISTAKES.items()},
    "demo.gif": animation.save,
    "clock.gif": clock.save,
}
