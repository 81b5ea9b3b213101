"""Reads a value change dump.

pyvcd only writes here: its tokeniser walks the text a byte at a time and makes objects for each
token, which takes longer than the whole of the rest of a decode.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise
from operator import length_hint

from ...common import CliError
from ...common.quantities import quantity, rate_in
from .capture import LATEST_NS, Batch, Capture, quoted

EXACT = "simulated, so the times are exact"
"""A comment that marks a dump as not sampled."""

_BATCH = 8192
_MOST_WIRES = 100_000
_WIDEST = 64  # wider vectors are memories and counters, not pins
_KEPT_WORDS = 64
_MARKERS = ("$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end")
_LEVELS = {"0": 0, "1": 1, "l": 0, "h": 1, "L": 0, "H": 1}
_UNDEFINED = "xXzZuUwW-"
_CHECKED_TIMES = 64  # of each batch, against the stated rate
_RANGE = re.compile(r"(.+)\[(\d{1,9}):(\d{1,9})\]")


class VcdCapture(Capture):
    def __init__(self, blocks: Iterator[tuple[int, str]]) -> None:
        super().__init__()
        self._block = (1, "")
        self._left: Iterator[str] = iter(())
        self._words = chain.from_iterable(map(self._split, blocks))
        self._codes: set[str] = set()
        self._places: list[tuple[str, int]] = []  # each name's code, and its bit in the value
        self._unit_ns, self._is_exact = 0.0, False
        self._read_header()

    def _split(self, block: tuple[int, str]) -> Iterator[str]:
        self._block, self._left = block, iter(block[1].split())
        return self._left

    def _error(self, cause: str) -> CliError:
        """Lines are counted only now, to keep that out of the loop."""
        first, text = self._block
        taken = len(text.split()) - length_hint(self._left)
        lines = text.split("\n")
        number = bisect_left(list(accumulate(len(line.split()) for line in lines)), taken)
        if number == len(lines) - 1 and "cut short" not in cause:
            cause += "; the file seems to be cut short"
        return CliError(f"line {first + number}: {cause}")

    def _section(self, keyword: str) -> list[str]:
        words: list[str] = []
        for word in self._words:
            if word == "$end":
                return words
            if len(words) < _KEPT_WORDS:
                words.append(word[:100])
        raise self._error(f"{quoted(keyword)} has no $end; the file is cut short")

    def _read_header(self) -> None:
        scopes: list[str] = []
        for keyword in self._words:
            if not keyword.startswith("$"):
                if self._codes:
                    raise self._error(f"{quoted(keyword)} comes before $enddefinitions")
                continue  # sigrok-cli can print a line of its own first
            words = self._section(keyword)
            text = " ".join(words)
            if keyword == "$enddefinitions":
                if not self._unit_ns:
                    raise self._error("the header has no $timescale, so its times mean nothing")
                return
            if keyword == "$timescale":
                unit_ns = quantity(text, "s", -9) if text.lower().endswith("s") else None
                if not unit_ns or not 1e-6 <= unit_ns <= LATEST_NS:
                    raise self._error(f"{quoted(text)} is not a timescale such as 1 ns")
                self._unit_ns = unit_ns
                self.tick_ns = max(1.0, self._unit_ns)
            elif keyword == "$scope":
                scopes += words[-1:] or [""]
                if len(scopes) > _KEPT_WORDS:
                    raise self._error("the scopes are nested too deeply")
            elif keyword == "$upscope":
                del scopes[-1:]
            elif keyword == "$var":
                self._declare(words, ".".join(scopes)[-200:])
            elif text == EXACT:
                self.sample_ns, self._is_exact = 1.0, True
            elif text.startswith("Acquisition with") and (rate := rate_in(text)):
                self.sample_ns = 1e9 / rate
        raise self._error("the header has no $enddefinitions; the file is cut short")

    def _declare(self, words: list[str], scope: str) -> None:
        if len(words) < 4 or not words[1].isdecimal():
            raise self._error("a $var needs a type, a width, a code and a name")
        kind, width, code, name = words[0], int(words[1]), words[2], " ".join(words[3:])[:100]
        self._codes.add(code)
        if max(len(self._codes), len(self.names)) > _MOST_WIRES:
            raise self._error(f"over {_MOST_WIRES} wires; dump only the pins")
        if kind in ("real", "realtime", "string", "event") or width > _WIDEST:
            return
        name, lowest, step = name.replace(" [", "["), 0, 1
        if found := _RANGE.fullmatch(name):
            name, lowest = found[1], int(found[3])
            step = 1 if int(found[2]) >= lowest else -1
        for bit in range(width):
            own = name if width == 1 else f"{name}[{lowest + step * bit}]"
            self.names.append(f"{scope}.{own}" if scope else own)
            self._places.append((code, bit))

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        wanted: dict[str, list[tuple[int, int]]] = {}
        for k, wire in enumerate(wires):
            code, bit = self._places[wire]
            wanted.setdefault(code, []).append((bit, 1 << k))
        # The first value clears a spare bit, so that the first levels count as a change.
        every = (1 << len(wires)) - 1
        state = last = idle | every + 1
        effects = {}
        for code in self._codes:
            for level in "01":
                clear, high = self._effect(level, wanted.get(code, ()))
                effects[level + code] = (every & ~clear, high)

        effect_of, unit_ns, now = effects.get, self._unit_ns, 0
        latest = int(LATEST_NS / unit_ns)
        ticks: list[int] = []
        states: list[int] = []
        for word in self._words:
            if effect := effect_of(word):
                state = state & effect[0] | effect[1]
            elif word[0] == "#":
                try:
                    then = int(word[1:])
                except ValueError:
                    raise self._error(f"{quoted(word)} is not a time") from None
                if now < then <= latest:
                    if state != last:
                        ticks.append(now)
                        states.append(last := state)
                        if len(ticks) == _BATCH:
                            yield self._in_ns(ticks), states
                            ticks, states = [], []
                    now = then
                elif then != now:
                    why = f"goes back from #{now}" if then < now else "is over a day"
                    raise self._error(f"the time {quoted(word)} {why}")
            elif word == "$comment":
                self._section(word)
            elif word not in _MARKERS:
                value, code = self._value(word)
                clear, high = self._effect(value, wanted.get(code, ()))
                state = state & every & ~clear | high
        if state != last:
            ticks.append(now)
            states.append(state)
        if ticks:
            yield self._in_ns(ticks), states

    def _in_ns(self, ticks: list[int]) -> list[int]:
        unit_ns = self._unit_ns
        if len(ticks) > 2 and not self._is_exact:
            self.check_rate(unit_ns * min(b - a for a, b in pairwise(ticks[1:_CHECKED_TIMES])))
        return ticks if unit_ns == 1 else [round(tick * unit_ns) for tick in ticks]

    def _value(self, word: str) -> tuple[str, str]:
        """The value and the code of any change but a plain 0 or 1."""
        value, code = word[0], word[1:]
        if value in "bBrRsS":
            value, code = code if value in "bB" else "x", "".join(islice(self._words, 1))
        if not value or value.strip("01lhLH" + _UNDEFINED):
            raise self._error(f"{quoted(word)} is neither a time nor a value")
        if code not in self._codes:
            raise self._error(f"{quoted(word)} changes a wire that the header does not declare")
        return value, code

    def _effect(self, value: str, places: Sequence[tuple[int, int]]) -> tuple[int, int]:
        """The bits of the state that a value decides, and those of them that are high."""
        decided = high = 0
        padding = value[0] if value[0] in _UNDEFINED else "0"
        for bit, mask in places:
            level = _LEVELS.get(value[-1 - bit] if bit < len(value) else padding)
            if level is None:
                self.note("Where a wire is x or z, it is taken to keep its level.")
            else:
                decided |= mask
                high |= mask * level
        return decided, high
