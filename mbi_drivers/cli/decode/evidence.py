"""What a capture proves, given its sample period, which it may not state."""

import math
from collections import Counter
from collections.abc import Sequence
from operator import sub

from ...sim import Bench, Violation

_KEPT_PER_RULE = 20
_KEPT_GAPS = 200
_FINEST_DIVISION = 64


class EvidenceBench(Bench):
    """The resolution may be known only at the end, so findings wait, grouped by their margin."""

    def __init__(self) -> None:
        super().__init__(write_ns=0)
        self.unprovable: set[str] = set()  # rules that rest on something not captured
        self.doubtful: set[str] = set()  # rules that count only as advisories for now
        self.violation_counts: Counter[str] = Counter()  # `rule_counts` has advisories too
        self._counts: Counter[tuple[str, float]] = Counter()
        self._found: dict[tuple[str, float], list[Violation]] = {}

    def _violate(self, rule: str, message: str, short_ns: float | None = None) -> None:
        if rule in self.doubtful:
            self._advise(rule, f"{message}, unless the capture began partway through")
        elif rule not in self.unprovable:
            # Three figures keep the groups few.
            key = rule, math.inf if short_ns is None else float(f"{short_ns:.3g}")
            self._counts[key] += 1
            if self._counts[key] <= _KEPT_PER_RULE:
                self._found.setdefault(key, []).append(Violation(rule, self.now, message))

    @property
    def advisory_counts(self) -> Counter[str]:
        return self.rule_counts - self.violation_counts

    def judge(self, resolution_ns: float) -> None:
        """Fill `violations`. A measured time can be wrong by up to one sample."""
        proven = [key for key in self._counts if key[1] >= resolution_ns]
        for key in proven:
            self.violation_counts[key[0]] += self._counts[key]
        self.rule_counts.update(self.violation_counts)
        kept: Counter[str] = Counter()
        found = (each for key in proven for each in self._found[key])
        for violation in sorted(found, key=lambda each: (each.time_ns, each.rule)):
            kept[violation.rule] += 1
            if kept[violation.rule] <= _KEPT_PER_RULE:
                self.violations.append(violation)


class Grid:
    """Sampled edges lie on a grid, so the gaps between them are multiples of its step."""

    def __init__(self) -> None:
        self._gaps: list[int] = []

    def add(self, times: Sequence[int]) -> None:
        gaps = set(map(sub, times[1:], times)).union(self._gaps) - {0}
        self._gaps = sorted(gaps)[:_KEPT_GAPS]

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
