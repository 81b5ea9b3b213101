"""What the LEDs emit, as a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

Light = tuple[float, float, float]
Colour = tuple[int, int, int]

DARK: Light = (0.0, 0.0, 0.0)
_SCREEN_GAMMA = 2.2


@dataclass(frozen=True)
class Picture:
    """`rows[y][x]` is linear (red, green, blue) light from 0 to 1. One-colour LEDs are red."""

    rows: list[list[Light]]

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @property
    def height(self) -> int:
        return len(self.rows)

    def lit(self) -> set[tuple[int, int]]:
        """The (x, y) of every pixel that is not dark."""
        return {(x, y) for y, row in enumerate(self.rows) for x, rgb in enumerate(row) if any(rgb)}

    def for_screen(self) -> list[list[Colour]]:
        """8-bit colours. A screen applies its own gamma, so the panel's is undone."""
        return _grid(np.rint(255 * self._array() ** (1 / _SCREEN_GAMMA)).astype(int))

    def _array(self) -> Any:
        lights = np.fromiter(chain.from_iterable(chain.from_iterable(self.rows)), float)
        return lights.reshape(self.height, self.width, 3)

    def fitted(self, width: int, height: int) -> "Picture":
        """Shrunk by the smallest whole factor that makes it fit."""
        step = max(-(-self.width // max(width, 1)), -(-self.height // max(height, 1)))
        if step <= 1:
            return self
        sums, counts = self._array(), np.ones((self.height, self.width, 1))
        for axis, size in enumerate((self.height, self.width)):
            starts = np.arange(0, size, step)
            sums, counts = (np.add.reduceat(each, starts, axis) for each in (sums, counts))
        return Picture(_grid(sums / counts))


def _grid(pixels: Any) -> list[list[Any]]:
    return [list(zip(*row)) for row in pixels.transpose(0, 2, 1).tolist()]


def stacked(pictures: Sequence[Picture]) -> Picture:
    """One above another, with a dark row between."""
    width = max((each.width for each in pictures), default=0)
    rows = [row for each in pictures for row in [*each.rows, []]][:-1]
    return Picture([row + [DARK] * (width - len(row)) for row in rows])
