"""Estimates the sample period of a capture that does not state it."""

from collections.abc import Sequence
from operator import sub

_KEPT = 200
_FINEST_DIVISION = 64


class Grid:
    """Sampled edges lie on a grid, so the gaps between them are multiples of its step."""

    def __init__(self) -> None:
        self._gaps: list[int] = []

    def add(self, times: Sequence[int]) -> None:
        gaps = set(map(sub, times[1:], times)).union(self._gaps) - {0}
        self._gaps = sorted(gaps)[:_KEPT]

    def step_ns(self, tick_ns: float) -> float:
        """The coarsest grid that fits, given that each time was rounded to `tick_ns`."""
        for division in range(1, _FINEST_DIVISION if self._gaps else 0):
            if self._gaps[0] / division < 3 * tick_ns:
                break  # any gaps fit so fine a grid
            if step := self._fit(division, 0.999 * tick_ns):
                return step
        return tick_ns

    def _fit(self, division: int, slack: float) -> float | None:
        low, high = (self._gaps[0] - slack) / division, (self._gaps[0] + slack) / division
        for gap in self._gaps:
            if gap / low - gap / high > 1:
                break  # the step is not known well enough to count the steps in this gap
            steps = round(2 * gap / (low + high))
            low, high = max(low, (gap - slack) / steps), min(high, (gap + slack) / steps)
            if low > high:
                return None
        return (low + high) / 2
