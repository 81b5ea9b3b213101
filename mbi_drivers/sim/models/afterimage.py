"""What the eye keeps of a multiplexed sign: the last thing that each row showed."""

from __future__ import annotations

from typing import NamedTuple


class Exposure(NamedTuple):
    """One latched word for each chip, and the fraction of time that OE let them out."""

    words: tuple[int, ...]
    duty: float


class Afterimage:
    """The rows as one OE pin lights them.

    An address passes over other rows while its pins change one by one, so being selected with
    OE high is not enough to darken a row. It also takes a latch, which shows that the row's turn
    has come.
    """

    def __init__(self, lines: int, chips: int) -> None:
        self._dark = Exposure((0,) * chips, 0.0)
        self._kept = [self._dark] * lines
        self._rows: tuple[int, ...] = ()
        self._exposure = self._dark
        self._since_ns = 0
        self._visited: tuple[int, ...] = ()  # outlasts a gap with every row off
        self._visit_lit = False
        self._latched_since_light = False

    def change(self, now: int, rows: tuple[int, ...], exposure: Exposure) -> None:
        """From `now`, these rows get this exposure."""
        if self._rows and self._exposure.duty:
            if now > self._since_ns:
                self._keep(self._rows, self._exposure)
                self._visit_lit, self._latched_since_light = True, False
            elif not self._visit_lit:
                self._keep(self._rows, self._dark)
        if rows and rows != self._rows:
            self._visited, self._visit_lit = rows, False
        self._rows, self._exposure, self._since_ns = rows, exposure, now

    def latch(self) -> None:
        """Note that data has just been latched."""
        self._latched_since_light = True
        if not self._visit_lit:
            self._keep(self._visited, self._dark)

    def seen(self, row: int) -> Exposure:
        """What the row is showing, or last showed."""
        if row in self._rows and self._exposure.duty:
            return self._exposure
        passed_over = row in self._visited and self._latched_since_light and not self._visit_lit
        return self._dark if passed_over else self._kept[row]

    def _keep(self, rows: tuple[int, ...], exposure: Exposure) -> None:
        for row in rows:
            self._kept[row] = exposure
