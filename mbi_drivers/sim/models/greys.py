"""What the eye makes of bit planes: each LED's level, and its share of full light."""

from __future__ import annotations

from functools import cache

from ..pin import Plane


@cache
def _spread(word: int, width: int) -> int:
    """Each bit as a 16-bit number of its own."""
    return sum((word >> bit & 1) << 16 * bit for bit in range(width))


class Greys:
    """The planes of one OE wire's last whole pass."""

    def __init__(self, lines: int, chips: int, width: int) -> None:
        self._shape, self._width = (lines, chips), width
        self.is_lit = False
        self._begin_pass()

    def _begin_pass(self) -> None:
        lines, chips = self._shape
        self._adding = [[0] * chips for _ in range(lines)]
        self._lit: dict[int, int] = {}

    def add(self, plane: Plane, rows: tuple[int, ...], words: list[int], is_enabled: bool) -> None:
        """`is_enabled` is whether OE did reach the chips."""
        self._lit[plane.bit] = plane.lit * is_enabled
        for row in rows if any(words) else ():
            self._adding[row] = [
                so_far | _spread(word, self._width) << plane.bit
                for so_far, word in zip(self._adding[row], words, strict=True)
            ]
        if plane.is_last:
            lit = [0]
            for bit in sorted(self._lit):
                lit += [each + self._lit[bit] for each in lit]
            self.shares = [each / plane.full for each in lit]
            """Of full light, for each level."""
            self._levels, self.is_lit = self._adding, True
            self._begin_pass()

    def levels(self, row: int, chip: int) -> memoryview:
        """For each bit of the chip's word, lowest first."""
        return memoryview(self._levels[row][chip].to_bytes(2 * self._width, "little")).cast("H")
