"""Real panels: which chip output and which line light each pixel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeVar

from .chips import CHIPS
from .models.chain import Chain

_T = TypeVar("_T")

_COLOURS = "RGB"
_CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")

Fold = Callable[[int, int], int | tuple[int, int]]
"""Gives a pixel's place in its lane's sending order, `p`, or `(line, p)`."""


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


def _numbered_fold(number: int, width: int) -> tuple[int, int, int | None]:
    """The pixels in a block, the band that is sent first, and the band that runs backwards."""
    folds = {
        1: (width, 1, None),
        2: (width // 2, 1, None),
        3: (width // 4, 0, 0),
        4: (8, 0, None),
        6: (width // 2, 0, None),
        8: (8, 1, None),
        10: (4, 1, None),
        11: (8, 1, 0),
        17: (width, 0, None),
        20: (1, 1, None),
    }
    if number not in folds:
        raise ValueError(f"no multiplexing {number!r}; there are {[0, *folds]}")
    return folds[number]


def _sending_order(
    multiplexing: int | tuple[int, int, int | None], width: int, height: int
) -> list[tuple[int, int]]:
    """The x and the first row of each output along a lane."""
    if multiplexing == 0:
        return [(x, 0) for x in range(width)]
    block, first, backwards = (
        multiplexing if isinstance(multiplexing, tuple) else _numbered_fold(multiplexing, width)
    )
    if block < 1 or width % block or height % 4:
        raise ValueError(f"multiplexing {multiplexing} does not fit {width} x {height} pixels")
    return [
        (x, band * height // 4)
        for left in range(0, width, block)
        for band in (first, 1 - first)
        for x in range(left, left + block)[:: -1 if band == backwards else 1]
    ]


def _folded_by(
    function: Fold, width: int, rows: range, lines: int
) -> dict[tuple[int, int], tuple[int, int]]:
    """The pixel of each (line, p) in one half of a panel."""
    pixels: dict[tuple[int, int], tuple[int, int]] = {}
    for y, x in product(rows, range(width)):
        found = function(x, y)
        line, p = found if isinstance(found, tuple) else ((y - rows.start) % lines, found)
        if p < 0 or not 0 <= line < lines or (line, p) in pixels:
            raise ValueError(f"multiplexing gives ({x}, {y}) no output of its own: {found}")
        pixels[line, p] = x, y
    return pixels


def hub75_layout(
    chip: str,
    width: int,
    height: int,
    multiplexing: int | tuple[int, int, int | None] | Fold = 0,
    lines: int | None = None,
    chain: int = 1,
) -> Layout:
    """`chain` HUB75 panels as one tile, with the farthest on the left."""
    if chip not in CHIPS:
        raise ValueError(f"no model of {chip!r}; there are {', '.join(CHIPS)}")
    if min(width, height, chain) < 1 or height % 2:
        raise ValueError(f"there is no chain of {chain} HUB75 panel(s) of {width} x {height}")
    half, outputs = height // 2, CHIPS[chip].width
    usual_lines = half if multiplexing == 0 else half // 2
    lines = usual_lines if lines is None else lines
    leds: dict[tuple[int, int, int], tuple[int, int]] = {}  # by set, line and p
    if callable(multiplexing):
        upper = _folded_by(multiplexing, width, range(half), lines)
        try:
            lower = _folded_by(multiplexing, width, range(half, height), lines)
        except Exception:  # like HUB75's, the function may know only the upper half
            lower = {}
        if lower.keys() != upper.keys():
            lower = {output: (x, y + half) for output, (x, y) in upper.items()}
        for lane_set, outputs_used in enumerate((upper, lower)):
            leds |= {(lane_set, *output): pixel for output, pixel in outputs_used.items()}
    else:
        order = _sending_order(multiplexing, width, height)
        if lines != usual_lines:
            raise ValueError(f"multiplexing {multiplexing} has {usual_lines} lines, not {lines}")
        for lane_set, line, (p, (x, top)) in product(range(2), range(lines), enumerate(order)):
            leds[lane_set, line, p] = x, lane_set * half + top + line
    chips = max(p for _, _, p in leds) // outputs + 1

    def place(lane_set: int, line: int, latch: int, word: int) -> tuple[int, int]:
        panel, word = divmod(word, chips)
        x, y = leds.get((lane_set, line, word * outputs + latch), (0, -1))
        return panel * width + x, y

    return Layout(chip, width * chain, height, 2, lines, chips * chain, tuple("ABCDE"), place)


def wall_layout(tile: Layout, tiles: Sequence[int], start: str, serpentine: bool) -> Layout:
    """`tiles` across and down as one. From the front, the cable enters at the corner `start`."""
    if len(tiles) != 2 or min(tiles) < 1:
        raise ValueError(f"tiles must be (across, down), each at least 1, got {tiles!r}")
    if start not in _CORNERS:
        raise ValueError(f"start must be one of {', '.join(_CORNERS)}, got {start!r}")
    across, down = tiles
    columns = range(across)[:: -1 if start.endswith("right") else 1]
    rows = range(down)[:: -1 if start.startswith("bottom") else 1]
    cable = []  # each tile's column and row, and whether it hangs upside down
    for count, row in enumerate(rows):
        comes_back = serpentine and count % 2 == 1
        cable += [(column, row, comes_back) for column in columns[:: -1 if comes_back else 1]]

    def place(lane_set: int, line: int, latch: int, word: int) -> tuple[int, int]:
        from_far_end, word = divmod(word, tile.chips)
        column, row, is_upside_down = cable[-1 - from_far_end]
        x, y = tile.place(lane_set, line, latch, word)
        if not (0 <= x < tile.width and 0 <= y < tile.height):
            return -1, -1
        if is_upside_down:
            x, y = tile.width - 1 - x, tile.height - 1 - y
        return column * tile.width + x, row * tile.height + y

    width, height = across * tile.width, down * tile.height
    return replace(tile, width=width, height=height, chips=len(cable) * tile.chips, place=place)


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
