"""Lists a bench's broken rules and advisories."""

from collections import Counter
from collections.abc import Iterator

from ...sim import Bench, Violation

_SHOWN_PER_RULE = 3


def when(time_ns: int) -> str:
    return f"{time_ns / 1e6:.6f} ms"


def lines(
    bench: Bench, everything: bool = False, totals: tuple[Counter[str], Counter[str]] | None = None
) -> Iterator[str]:
    """`totals` has the counts of each list, where a rule can be in both."""
    broken, advised = totals or (bench.rule_counts, bench.rule_counts)
    yield "Broken rules:" if bench.violations else "Broken rules: none"
    yield from _by_rule(bench.violations, broken, None if everything else _SHOWN_PER_RULE)
    if bench.advisories:
        yield "Advisories:"
        yield from _by_rule(bench.advisories, advised, None if everything else 1)


def _by_rule(found: list[Violation], totals: Counter[str], limit: int | None) -> Iterator[str]:
    for rule in dict.fromkeys(each.rule for each in found):
        yield f"  {rule}" + (f", {totals[rule]:,} times" if totals[rule] > 1 else "")
        for each in [each for each in found if each.rule == rule][:limit]:
            yield f"  {when(each.time_ns):>16}  {each.message}"
