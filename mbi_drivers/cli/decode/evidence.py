"""A bench that reports only what a capture proves."""

import math
from collections import Counter

from ...sim import Bench, Violation

_KEPT_PER_RULE = 20


class EvidenceBench(Bench):
    """The resolution may be known only at the end, so findings wait, grouped by their margin."""

    def __init__(self) -> None:
        super().__init__(write_ns=0)
        self.unprovable: set[str] = set()  # rules that rest on something not captured
        self.doubtful: set[str] = set()  # rules that count only as advisories for now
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

    def judge(self, resolution_ns: float) -> None:
        """Fill `violations`. A measured time can be wrong by up to one sample."""
        proven = [key for key in self._counts if key[1] >= resolution_ns]
        for key in proven:
            self.rule_counts[key[0]] += self._counts[key]
        kept: Counter[str] = Counter()
        found = (each for key in proven for each in self._found[key])
        for violation in sorted(found, key=lambda each: (each.time_ns, each.rule)):
            kept[violation.rule] += 1
            if kept[violation.rule] <= _KEPT_PER_RULE:
                self.violations.append(violation)
