"""Every wire as a bit of one number, in whichever base a program wrote it."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from operator import or_

from ...common.quantities import number

RADIXES = {"bin": 2, "dec": 10, "hex": 16, "oct": 8}  # the likeliest first, of those that fit
NAMES = [f"D{bit}" for bit in range(32)]

_STATED = re.compile(
    r"(?<![a-z])(bin(?:ary)?|dec(?:imal)?|hex(?:adecimal)?|oct(?:al)?|(?:un)?signed)(?![a-z])"
)
# As C, Verilog, VHDL, BASIC and assemblers mark a number.
_MARKED = {
    16: re.compile(r"(?:0x|\d*'h|[xh]|&h|\$)\"?([\da-f]+)\"?|([\da-f]+)h"),
    8: re.compile(r"(?:0o|\d*'o|o|&o)\"?([0-7]+)\"?|([0-7]+)[oq]"),
    10: re.compile(r"\d*'d(\d+)"),
    2: re.compile(r"(?:\d*'b|%)([01]+)|b\"([01]+)\""),
}
_MARKED_OR_HEX = re.compile(r"0?b([01]+)|([01]+)b")
_BARE = re.compile(r"[\da-f]+")


def stated_radix(labels: Iterable[str]) -> int | None:
    found = _STATED.search(" ".join(labels).lower())
    return RADIXES.get(found[1][:3], 10) if found else None


def value(cell: str, radix: int) -> int | None:
    """A cell that is marked with its own base is read in that."""
    text = cell.lower().replace(" ", "").replace("_", "")
    for own, pattern in _MARKED.items():
        if found := pattern.fullmatch(text):
            return int(found[1] or found[2], own)
    if radix == 2 and (found := _MARKED_OR_HEX.fullmatch(text)):
        return int(found[1] or found[2], 2)
    if _BARE.fullmatch(text):
        with suppress(ValueError):
            return int(text, radix)
    elif radix == 10 and (real := number(text)) is not None and real.is_integer():
        return int(real)  # signed, or with a spreadsheet's decimals
    return None


def is_value(cell: str) -> bool:
    return any(value(cell, radix) is not None for radix in RADIXES.values())


def likeliest_radix(column: Sequence[str], wires: Sequence[int]) -> tuple[int, bool]:
    """The base, and whether another would give other levels.

    A wrong base scrambles the bits, so the best reading moves `wires` and the fewest others,
    and then has the fewest edges.
    """
    distinct = {cell for cell in column if is_value(cell)}  # damage is reported at its own line
    readings = {}
    for radix in RADIXES.values():
        known = {cell: got for cell in distinct if (got := value(cell, radix)) is not None}
        if len(known) == len(distinct):
            readings[radix] = tuple(known[cell] for cell in column if cell in known)

    def unrest(radix: int) -> tuple[int, int]:
        changes = [(a ^ b) % (1 << len(NAMES)) for a, b in pairwise(readings[radix])]
        moving = reduce(or_, changes, 0)
        still = sum(not moving >> wire & 1 for wire in wires)
        return moving.bit_count() + still, sum(map(int.bit_count, changes))

    return min(readings, key=unrest, default=16), len(set(readings.values())) > 1
