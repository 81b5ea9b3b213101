"""What the eye keeps of a multiplexed sign: the last thing that each row showed."""

from __future__ import annotations

from typing import NamedTuple

# A row's light is overdue once the wait for it is this many times the last wait, plus the jitter.
_OVERDUE_FACTOR = 2
_JITTER_NS = 10_000


class Exposure(NamedTuple):
    """One latched word for each chip, and the fraction of time that OE let them out."""

    words: tuple[int, ...]
    duty: float


class Afterimage:
    """The rows as one OE pin lights them.

    An address passes over other rows while its pins change one by one, so being selected with
    OE high is not enough to darken a row. It also takes a latch, which shows that the row's turn
    has come. Even then OE may be about to fall, so the row is dark only once the scan has moved
    on, or its light is overdue.
    """

    def __init__(self, lines: int, chips: int) -> None:
        self._dark = Exposure((0,) * chips, 0.0)
        self._kept = [self._dark] * lines
        self._waited_ns = [0] * lines  # from a latch to the first light of each row's last turn
        self._rows: tuple[int, ...] = ()
        self._exposure = self._dark
        self._since_ns = 0
        self._visited: tuple[int, ...] = ()  # outlasts a gap with every row off
        self._visit_lit = False
        self._turn_missed = False  # the visit has had a latch, and no light so far
        self._latch_ns: int | None = None  # the first since there was light

    def change(self, now: int, rows: tuple[int, ...], exposure: Exposure) -> None:
        """From `now`, these rows get this exposure."""
        if self._rows and self._exposure.duty:
            if now > self._since_ns:
                self._note_light()
            elif not self._visit_lit:
                self._keep(self._rows, self._dark)
        if rows and rows != self._rows:
            if self._turn_missed and rows != self._visited:
                self._keep(self._visited, self._dark)
                self._turn_missed = False
            self._visited, self._visit_lit = rows, False
        self._rows, self._exposure, self._since_ns = rows, exposure, now

    def latch(self, now: int) -> None:
        """Note that data has just been latched."""
        if self._latch_ns is None:
            self._latch_ns = now
        self._turn_missed = not self._visit_lit

    def seen(self, row: int, now: int) -> Exposure:
        """What the row is showing, or last showed."""
        if row in self._rows and self._exposure.duty:
            return self._exposure
        if row in self._visited and not self._visit_lit and self._latch_ns is not None:
            due_ns = self._latch_ns + _OVERDUE_FACTOR * self._waited_ns[row] + _JITTER_NS
            if now > due_ns:
                return self._dark
        return self._kept[row]

    def _note_light(self) -> None:
        self._keep(self._rows, self._exposure)
        if not self._visit_lit and self._latch_ns is not None:
            for row in self._rows:
                self._waited_ns[row] = self._since_ns - self._latch_ns
        self._visit_lit, self._turn_missed, self._latch_ns = True, False, None

    def _keep(self, rows: tuple[int, ...], exposure: Exposure) -> None:
        for row in rows:
            self._kept[row] = exposure
