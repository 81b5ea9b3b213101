"""Makes sense of what a chain's shift registers hold after a test or a read command."""

from ... import WiringError
from ..._guards import const
from ...transports.readback import Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...transports import Transport

_HOT_BELOW = const(0x8000)  # a thermal test gives 0x7FFF from a hot chip, else 0xFFFF


class Inspector(Reader):
    def __init__(self, bus: "Transport", chips: int, lines: int, outputs: "Sequence[int]") -> None:
        """`outputs` is the channel of each bit of a chip's shift register, lowest first."""
        Reader.__init__(self, bus)
        self._chips, self._lines, self._outputs = chips, lines, outputs

    def channels(self, level: int = 0, line: int = 0) -> "list[int]":
        """Those whose bit has that level."""
        found, chips, outputs = [], self._chips, self._outputs
        for at, word in enumerate(self.words(chips, len(outputs))):
            first = ((at // chips * self._lines + line) * chips + at % chips) * len(outputs)
            if word is not None:
                found += [first + n for bit, n in enumerate(outputs) if word >> bit & 1 == level]
        return sorted(found)

    def hot_chips(self) -> "list[int]":
        words = enumerate(self.words(self._chips, 16))
        return [at for at, word in words if word is not None and word < _HOT_BELOW]

    def register(self, written: "list[int]") -> "list[int | None]":
        words = self.words(self._chips, 16)
        pairs = [(got, sent) for got, sent in zip(words, written) if got is not None]
        if all(got != sent for got, sent in pairs):
            late = all(got & 0x7FFF == sent >> 1 for got, sent in pairs)
            if late or all(got >> 1 == sent & 0x7FFF for got, sent in pairs):
                raise WiringError(
                    "the register reads back shifted by one bit (%s): 0x%04X for 0x%04X. This "
                    "silicon may time its read-back differently, or CLK rings: try a series "
                    "resistor" % (("late" if late else "early",) + pairs[0])
                )
        return words
