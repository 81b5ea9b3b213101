"""Plays samples onto pins, putting the edges of one sample in order."""

from collections import Counter
from collections.abc import Callable, Sequence

from ...sim import Bench
from ...sim.timeline import LONG_AGO
from .captures.capture import CACHED, Batch

_Step = tuple[Callable[[int], None], int]


def _turn(role: str, level: int) -> int:
    """The order that a sound controller would have used.

    Clocks fall and outputs blank first. Rising clocks come last, so they see the other wires as
    the sample shows them.
    """
    if role in ("CLK", "GCLK", "ROW_CLK"):
        return (4 if role == "ROW_CLK" else 6) if level else 0
    if role.startswith("OEH"):
        return 5 if level else 1
    if role.startswith("OE") or role == "ROW_BLANK":
        return 1 if level else 5
    if role.startswith("ROW") and role[-1].isdigit():
        return 3 if level == role.startswith("ROWH") else 2  # one row off, then the next on
    return 3


class Player:
    def __init__(self, bench: Bench, roles: Sequence[str], state: int) -> None:
        """Make this before the chain, so that the first levels are not edges."""
        self._steps = 0
        self._races: Counter[int] = Counter()
        self._bench, self._roles = bench, roles
        self._plans: dict[int, list[_Step]] = {}
        # A pulse on LE whose start was missed has no count, so it is left out.
        self._missed = state & 1 << roles.index("LE")
        self._state = state & ~self._missed
        for k, role in enumerate(roles):
            bench.pin(role).drive(self._state >> k & 1, bench.now)
            bench.pin(role)._edge_ns = [LONG_AGO, LONG_AGO]

    @property
    def edges(self) -> int:
        return self._steps - self._races.total()

    @property
    def races(self) -> dict[str, int]:
        """How often SDI and LE changed in the same sample as a rising CLK."""
        return {self._roles[k]: times for k, times in sorted(self._races.items())}

    def _count_race(self, wire: int) -> None:
        self._races[wire] += 1

    def _plan(self, before: int, after: int) -> list[_Step]:
        changed = before ^ after
        edges = [(role, after >> k & 1) for k, role in enumerate(self._roles) if changed >> k & 1]
        edges.sort(key=lambda edge: _turn(*edge))
        # These pins are driven and never stuck, so `drive` would come to `_edge`, only slower.
        plan: list[_Step] = [(self._bench.pin(role)._edge, level) for role, level in edges]
        if ("CLK", 1) in edges:
            # As steps of the plan, so that other samples pay nothing.
            racing = (role for role, _ in edges if role in ("SDI", "LE"))
            plan += [(self._count_race, self._roles.index(role)) for role in racing]
        return plan

    def play(self, batch: Batch) -> None:
        times, states = batch
        for at, state in enumerate(states if self._missed else ()):
            self._missed &= state
            states[at] = state & ~self._missed
        bench, plans, width = self._bench, self._plans, len(self._roles)
        before, steps = self._state, 0
        for time, state in zip(times, states):
            bench.now = time
            try:
                plan = plans[before << width | state]
            except KeyError:
                plan = self._plan(before, state)
                if len(plans) < CACHED:
                    plans[before << width | state] = plan
            for edge, level in plan:
                edge(level)
                steps += 1
            before = state
        self._state = before
        self._steps += steps
