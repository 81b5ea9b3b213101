"""Real panels: which chip output and which line light each pixel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from .models.chain import Chain

_T = TypeVar("_T")

_COLOURS = "RGB"


@dataclass(frozen=True)
class Layout:
    """One tile. `place(set, line, latch, word)` gives (x, y), which may be off the tile.

    A set is three lanes: red, green, blue. `latch` and `word` count in sending order, so latch 0
    is OUT15 and word 0 is the tile's farthest chip.
    """

    chip: str
    width: int
    height: int
    sets: int
    lines: int
    chips: int
    address_names: tuple[str, ...]
    place: Callable[[int, int, int, int], tuple[int, int]]

    @property
    def sdi_names(self) -> tuple[str, ...]:
        return tuple(f"{colour}{n + 1}" for n in range(self.sets) for colour in _COLOURS)


def _dmg1083(lane_set: int, line: int, latch: int, word: int) -> tuple[int, int]:
    # The grid is 80 x 80; its first two columns and last two rows have no LEDs.
    return 16 * word + latch - 2, 20 * lane_set + line


def _hacklab88(lane_set: int, line: int, latch: int, word: int) -> tuple[int, int]:
    x = 8 * (word % 11) + (7 - latch if latch < 8 else latch - 8)
    return x, line + 11 * (latch < 8) + 22 * (word < 11) + 44 * lane_set


PANELS = {
    "DMG1083": Layout(
        chip="MBI5153",
        width=78,
        height=78,
        sets=4,
        lines=20,
        chips=5,
        address_names=("A", "B", "C", "D", "E"),
        place=_dmg1083,
    ),
    "Hacklab88": Layout(
        chip="MBI5252",
        width=88,
        height=88,
        sets=2,
        lines=11,
        chips=22,
        address_names=("A0", "A1", "A2", "A3"),
        place=_hacklab88,
    ),
}


class Panel:
    """A chain seen as pixels. `width` and `height` are one tile's. See `Bench.add_panel`."""

    def __init__(self, name: str, layout: Layout, chain: Chain) -> None:
        self.name = name
        self.chain = chain
        self.width = layout.width
        self.height = layout.height
        self.tiles = chain.chips // layout.chips
        outputs = chain.width
        self._tile_step = layout.chips * outputs
        self._lane_step = layout.lines * chain.chips * outputs
        self._red = [[0] * self.width for _ in range(self.height)]  # channels of tile 0
        for lane_set, line, latch, word in product(
            range(layout.sets), range(layout.lines), range(outputs), range(layout.chips)
        ):
            x, y = layout.place(lane_set, line, latch, word)
            if 0 <= x < self.width and 0 <= y < self.height:
                chip = line * chain.chips + layout.chips - 1 - word
                first = len(_COLOURS) * lane_set * self._lane_step + chip * outputs
                self._red[y][x] = first + outputs - 1 - latch

    def __repr__(self) -> str:
        return f"<{self.name} panel: {self.tiles} tile(s) of {self.width} x {self.height}>"

    def channel(self, x: int, y: int, colour: int, tile: int = 0) -> int:
        """The chain's channel for one LED. `colour` is 0 for red, 1 for green, 2 for blue."""
        _check("x", x, self.width)
        _check("y", y, self.height)
        _check("colour", colour, len(_COLOURS))
        _check("tile", tile, self.tiles)
        return self._red[y][x] + colour * self._lane_step + tile * self._tile_step

    def pixels(self, tile: int = 0) -> list[list[tuple[float, float, float]]]:
        """Rows of (r, g, b) light, each from 0 to 1."""
        return self._arrange(self.chain.light(), tile)

    def values(self, tile: int = 0) -> list[list[tuple[int, int, int]]]:
        """Rows of (r, g, b) grey values that the chips are displaying."""
        return self._arrange(self.chain.values(), tile)

    def _arrange(self, channels: Sequence[_T], tile: int) -> list[list[tuple[_T, _T, _T]]]:
        _check("tile", tile, self.tiles)
        first = tile * self._tile_step
        red, green, blue = (channels[first + n * self._lane_step :] for n in range(len(_COLOURS)))
        return [[(red[n], green[n], blue[n]) for n in row] for row in self._red]


def _check(argument: str, value: int, size: int) -> None:
    if not 0 <= value < size:
        raise IndexError(f"{argument} must be from 0 to {size - 1}, got {value}")
