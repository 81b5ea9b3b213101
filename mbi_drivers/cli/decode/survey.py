"""A first look at the start of a capture, with no chip model: what each wire does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ..common import CliError
from .captures.capture import Capture

_WORD = 0xFFFF


class Pulse(NamedTuple):
    """One on LE."""

    clocks: int  # since the pulse before it ended
    under: int  # the clocks while it was high: the command's count
    word: int  # the last 16 bits, which the nearest chip holds


@dataclass
class Traffic:
    """What three wires carry, if they are SDI, CLK and LE."""

    pulses: list[Pulse] = field(default_factory=list)
    changes: int = 0  # of SDI
    raced: int = 0  # changes in the same sample as a rising clock
    missed: int = 0  # changes that came before any clock had taken the last one
    clocks_per_bit: int = 0  # what divides the length of every run of equal bits; 0 is unknown


class Survey:
    def __init__(self, capture: Capture, wires: Sequence[int], most_samples: int) -> None:
        self._bits = {wire: 1 << k for k, wire in enumerate(wires)}
        self._states: list[int] = []
        self.damage: CliError | None = None  # what ended the reading early
        try:
            for _, states in capture.batches(wires, 0):
                self._states += states[: most_samples - len(self._states)]
                if len(self._states) >= most_samples:
                    break
        except CliError as error:
            self.damage = error

    def edges(self, wire: int) -> int:
        bit = self._bits[wire]
        return sum(1 for before, after in pairwise(self._states) if (before ^ after) & bit)

    def are_alike(self, one: int, other: int) -> bool:
        both = self._bits[one] | self._bits[other]
        return all(state & both in (0, both) for state in self._states)

    def traffic(self, sdi: int, clk: int, le: int) -> Traffic:
        """The edges of one sample are taken in the order that the replay takes them."""
        sdi, clk, le = self._bits[sdi], self._bits[clk], self._bits[le]
        found, clocks, word, ended = Traffic(), 0, 0, 0
        rose: int | None = None
        changed_at: int | None = None
        for before, state in pairwise(self._states):
            changed = before ^ state
            is_clocked = changed & state & clk
            if changed & sdi:
                found.changes += 1
                found.raced += bool(is_clocked)
                if changed_at is not None:
                    found.missed += clocks == changed_at
                    found.clocks_per_bit = math.gcd(found.clocks_per_bit, clocks - changed_at)
                changed_at = clocks
            if changed & state & le:
                rose = clocks
            elif changed & le:
                if rose is not None:
                    found.pulses.append(Pulse(clocks - ended, clocks - rose, word))
                ended = clocks
            if is_clocked:
                clocks += 1
                word = word << 1 & _WORD | bool(state & sdi)
        return found
