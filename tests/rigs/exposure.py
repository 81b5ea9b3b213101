"""Adds up the light of an on/off chain whose OE pulses differ in length, as an eye would."""

from typing import NamedTuple

# A scan of one line may repeat a pulse many times in a row, and that is not its cycle.
_SHORTEST_WATCH_NS = 1_000_000
_JITTER_NS = 10


class Cycle(NamedTuple):
    """The pulses that a scan repeats, and the time that they and their gaps take."""

    pulses: list
    ns: int

    @property
    def hz(self):
        return 1e9 / self.ns

    @property
    def duty(self):
        return sum(ns for _, ns, _, _ in self.pulses) / self.ns


class Exposure:
    """`pulses` has (start, ns, rows that are on, latched words) for each whole pulse of OE."""

    def __init__(self, bench, chain, oe, active=0):
        self.pulses, self._chain, start = [], chain, None

        def on_edge(level):
            nonlocal start
            if level == active:
                start = bench.now, chain._rows, tuple(chain._latched)
            elif start:
                self.pulses.append((start[0], bench.now - start[0], *start[1:]))

        bench.pin(oe).add_listener(on_edge)

    def watch(self, board, timeout_ms=100):
        """Run the board until the light repeats, and return that `Cycle`.

        It assumes nothing about how many pulses a row gets, or in what order.
        """
        self.pulses.clear()
        board.run_until(self._cycle, timeout_ms, poll_us=250)
        return self._cycle()

    def _cycle(self):
        pulses, every_row = self.pulses, {(row,) for row in range(self._chain.lines)}
        for size in range(len(every_row), len(pulses) // 2 + 1):
            if all(_alike(pulses[-back], pulses[-back - size]) for back in range(1, size + 1)):
                cycle = Cycle(pulses[-size:], pulses[-1][0] - pulses[-1 - size][0])
                is_whole = {rows for _, _, rows, _ in cycle.pulses} == every_row
                if is_whole and 2 * cycle.ns >= _SHORTEST_WATCH_NS:
                    return cycle
        return None

    def passes(self, bits=8):
        """The pulses of each whole pass, which starts with row 0's shortest."""
        size, pulses = bits * self._chain.lines, self.pulses
        shortest = min(ns for _, ns, _, _ in pulses)
        return [
            pulses[at : at + size]
            for at, (_, ns, rows, _) in enumerate(pulses[: len(pulses) - size + 1])
            if rows == (0,) and ns < 1.5 * shortest
        ]

    def greys(self, pulses, top=255):
        """Each channel's light in one pass, where `top` is lit at every pulse of its row."""
        full = sum(ns for _, ns, _, _ in pulses) / self._chain.lines
        return [top * each / full for each in self._lit_ns(pulses)]

    def shares(self, cycle):
        """The fraction of all time for which each channel is lit."""
        return [each / cycle.ns for each in self._lit_ns(cycle.pulses)]

    def _lit_ns(self, pulses):
        chain = self._chain
        lines, width, chips = chain.lines, chain.width, chain.chips
        light = [0] * (len(pulses[0][3]) * lines * width)
        for _, ns, (row,), words in pulses:
            for at, word in enumerate(words):
                first = ((at // chips * lines + row) * chips + at % chips) * width
                for output, bit in enumerate(chain._bit_of_output):
                    light[first + output] += ns * (word >> bit & 1)
        return light


def _alike(one, other):
    return one[2:] == other[2:] and abs(one[1] - other[1]) <= _JITTER_NS
