"""Adds up the light of an on/off chain whose OE pulses differ in length, as an eye would."""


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
        chain = self._chain
        lines, width, chips = chain.lines, chain.width, chain.chips
        light = [0] * (len(pulses[0][3]) * lines * width)
        for _, ns, (row,), words in pulses:
            for at, word in enumerate(words):
                first = ((at // chips * lines + row) * chips + at % chips) * width
                for output, bit in enumerate(chain._bit_of_output):
                    light[first + output] += ns * (word >> bit & 1)
        full = sum(ns for _, ns, _, _ in pulses) / lines
        return [top * each / full for each in light]
