"""Chooses between wires whose names fit the same pin, by what they do."""

from collections.abc import Mapping, Sequence
from itertools import product

from .survey import Survey, Traffic

Fitting = Mapping[str, Sequence[int]]
"""For each role, the wires that may have it, the best name first. That one wins a tie."""

_REASONS = {
    "SDI": "it carries data in step with the clock",
    "CLK": "it best fits the changes of SDI and the words between latches",
    "LE": "it best divides the clocks into whole words",
    "GCLK": "it has the most edges",
    "OE": "it moves",
}


def _mostly(part: int, whole: int) -> bool:
    return 2 * part > whole


def _framing(traffic: Traffic) -> tuple[bool, bool, bool, bool, int]:
    """Higher is better. A system clock launches the data, and ticks several times for each bit."""
    lengths = [pulse.clocks for pulse in traffic.pulses if pulse.clocks >= 8]
    return (
        bool(lengths),
        _mostly(sum(length % 8 == 0 for length in lengths), len(lengths)),
        not _mostly(traffic.missed, traffic.changes),
        not _mostly(traffic.raced, traffic.changes),
        -traffic.clocks_per_bit,
    )


def choose_bus(survey: Survey, fitting: Fitting) -> dict[str, int]:
    """SDI, CLK and LE."""
    moving = [wire for wire in fitting["SDI"] if survey.edges(wire)] or fitting["SDI"]
    pairs = list(product(fitting["CLK"], fitting["LE"]))
    clk, le = pairs[0]
    if pairs[1:]:
        clk, le = max(pairs, key=lambda pair: _framing(survey.traffic(moving[0], *pair)))

    def is_in_step(sdi: int) -> bool:
        traffic = survey.traffic(sdi, clk, le)
        return not _mostly(traffic.missed, traffic.changes) and traffic.changes > 1

    return {"SDI": max(moving, key=is_in_step) if moving[1:] else moving[0], "CLK": clk, "LE": le}


def choose_light(survey: Survey, role: str, wires: Sequence[int]) -> int:
    """GCLK or OE."""
    return max(wires, key=survey.edges if role == "GCLK" else lambda wire: survey.edges(wire) > 0)


def explain(
    survey: Survey, names: Sequence[str], fitting: Fitting, chosen: Mapping[str, int]
) -> list[str]:
    notes = []
    for role, wire in chosen.items():
        # A dump shows one net in every scope that it passes through.
        others = [each for each in fitting[role] if not survey.are_alike(each, wire)]
        if others:
            listed = ", ".join(repr(names[each]) for each in (wire, *others))
            why = _REASONS[role]
            if wire == fitting[role][0]:
                why = "its name fits best, and no other behaves more like that pin"
            notes.append(
                f"{len(others) + 1} wires fit {role}: {listed}. The first is taken, because "
                f"{why}. To overrule that, add --map {role}={names[others[0]]}."
            )
    return notes
