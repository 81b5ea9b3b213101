"""The virtual clock, and the record of what went wrong on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from .pin import Pin

LONG_AGO = -(10**15)
"""The time of an event that has not happened: far enough back to satisfy every minimum."""

_KEPT_PER_RULE = 20


class Violation(NamedTuple):
    """One broken rule: its stable name, when it broke, and the details."""

    rule: str
    time_ns: int
    message: str

    def __str__(self) -> str:
        return f"{self.rule} at {self.time_ns} ns: {self.message}"


class Timeline:
    """What pins and models share. Users meet it as the base of `Bench`."""

    def __init__(self, write_ns: int, timing: bool) -> None:
        if write_ns < 0:
            raise ValueError(f"write_ns must not be negative, got {write_ns}")
        self.now = 0
        self.write_ns = write_ns
        self.timing = timing
        self.writes = 0
        self.on_write: Callable[[Pin, float], object] | None = None
        self.violations: list[Violation] = []
        self.advisories: list[Violation] = []
        self.rule_counts: Counter[str] = Counter()
        self._last_edge_ns = LONG_AGO

    def wait_us(self, us: float) -> None:
        """Let `us` microseconds pass."""
        if us < 0:
            raise ValueError(f"cannot wait {us} us")
        self.now += round(us * 1000)

    def assert_clean(self, ignore: Iterable[str] = ()) -> None:
        """Raise AssertionError if any rule that is not named in `ignore` was broken."""
        __tracebackhide__ = True
        ignored = {ignore} if isinstance(ignore, str) else set(ignore)
        first: dict[str, Violation] = {}
        for violation in self.violations:
            if violation.rule not in ignored:
                first.setdefault(violation.rule, violation)
        if first:
            lines = [
                f"  {found} ({self.rule_counts[rule]} in all)" for rule, found in first.items()
            ]
            raise AssertionError("\n".join(["broken rules:", *lines]))

    def _plane_engine(self, *wiring: Any) -> object:
        """The kind of engine, if any, that lights greys on those pins."""

    def _violate(self, rule: str, message: str, short_ns: float | None = None) -> None:
        """`short_ns` is by how much a time fell short: a coarse capture may not prove that."""
        self._record(self.violations, rule, message)

    def _advise(self, rule: str, message: str) -> None:
        self._record(self.advisories, rule, message)

    def _require_ns(self, rule: str, what: str, actual: float, minimum: float) -> None:
        """Check one of the sub-microsecond rules that `timing=False` turns off."""
        if actual < minimum and self.timing:
            message = f"{what} was {actual:.0f} ns; the minimum is {minimum:.0f} ns"
            self._violate(rule, message, minimum - actual)

    def _record(self, log: list[Violation], rule: str, message: str) -> None:
        self.rule_counts[rule] += 1
        # Counted in the list itself, so that a user who clears it sees the rule again.
        if sum(entry.rule == rule for entry in log) < _KEPT_PER_RULE:
            log.append(Violation(rule, self.now, message))
