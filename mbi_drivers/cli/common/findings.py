"""Lists a bench's broken rules and advisories."""

from collections.abc import Iterator

from ...sim import Bench, Violation

_SHOWN_PER_RULE = 3


def when(time_ns: int) -> str:
    return f"{time_ns / 1e6:.6f} ms"


def lines(bench: Bench, everything: bool = False) -> Iterator[str]:
    yield "Broken rules:" if bench.violations else "Broken rules: none"
    yield from _by_rule(bench, bench.violations, None if everything else _SHOWN_PER_RULE)
    if bench.advisories:
        yield "Advisories:"
        yield from _by_rule(bench, bench.advisories, None if everything else 1)


def _by_rule(bench: Bench, found: list[Violation], limit: int | None) -> Iterator[str]:
    for rule in dict.fromkeys(each.rule for each in found):
        total = bench.rule_counts[rule]
        yield f"  {rule}" + (f", {total:,} times" if total > 1 else "")
        for each in [each for each in found if each.rule == rule][:limit]:
            yield f"  {when(each.time_ns):>16}  {each.message}"
