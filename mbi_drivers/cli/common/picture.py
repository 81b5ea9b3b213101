"""What the LEDs emit, as a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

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
        power = 1 / _SCREEN_GAMMA
        return [
            [
                (round(255 * r**power), round(255 * g**power), round(255 * b**power))
                for r, g, b in row
            ]
            for row in self.rows
        ]

    def fitted(self, width: int, height: int) -> "Picture":
        """Shrunk by the smallest whole factor that makes it fit."""
        step = max(-(-self.width // max(width, 1)), -(-self.height // max(height, 1)))
        if step <= 1:
            return self
        bands = (self.rows[y : y + step] for y in range(0, self.height, step))
        lefts = range(0, self.width, step)
        return Picture(
            [
                [_mean([p for row in band for p in row[x : x + step]]) for x in lefts]
                for band in bands
            ]
        )


def _mean(lights: Sequence[Light]) -> Light:
    red, green, blue = (sum(part) / len(lights) for part in zip(*lights))
    return red, green, blue


def stacked(pictures: Sequence[Picture]) -> Picture:
    """One above another, with a dark row between."""
    width = max((each.width for each in pictures), default=0)
    rows = [row for each in pictures for row in [*each.rows, []]][:-1]
    return Picture([row + [DARK] * (width - len(row)) for row in rows])
