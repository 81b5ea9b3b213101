"""Sends every count to chips that may be unknown, and tabulates their answers."""

from .._guards import whole
from ..chips import catalogue
from ..transports import wires_of
from ..transports.readback import count_chips
from .sleeping import Sleepers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..transports import Transport

_HOT = 0x7FFF


def _owners(word: int) -> str:
    """The register that has this word at power-on, and whose it is."""
    found = [chip for chip in catalogue.chips() if word in chip.defaults]
    if not found:
        return ""
    names, defaults = " or ".join([chip.name for chip in found]), found[0].defaults
    if len(defaults) > 1:
        return "register %d of %s" % (defaults.index(word) + 1, names)
    return "the register of " + names if len(found) > 1 else names + "'s register"


def _row(count: int, words: "list[int]", meaning: str) -> "tuple[int, list[int], str]":
    print("%5d  %s  %s" % (count, " ".join("%04X" % word for word in words[:4]), meaning))
    return count, words, meaning


class _Probe(Sleepers):
    """Each count goes out with a word of its own, so that a later read shows who wrote it.

    Those words are small: taken as a gain they are the lowest, and as a picture nearly dark.
    """

    wake: "int | None" = None

    def try_count(self, count: int, counts: "list[int]") -> "tuple[int, list[int], str]":
        """If it puts the chips to sleep, the other counts are tried until one wakes them."""
        sent, was_shifting = count + 1, self.is_shifting
        words = self.ask(count, sent)
        if not (was_shifting or self.is_shifting):
            meaning = "still stopped"
        elif self.fell_asleep(count, words, sent):
            meaning = "the chain was cleared, or stopped shifting: sleep?"
            self.wake = self.find_wake(counts, count, sent)
            if self.wake is None:
                meaning += " No count woke it: power-cycle, and leave this one out"
        elif all(word == sent for word in words):
            meaning = "no answer: a latch, a write, or no command"
        elif _owners(words[0]):
            meaning = "as " + _owners(words[0])
        elif words[0] == _HOT:
            meaning = "as a thermal test of a hot chip"
        elif 0 < words[0] < sent:
            meaning = "reads back what count %d wrote" % (words[0] - 1)
        elif all(word == (1 << self._width) - 1 for word in words):
            meaning = "all ones: a test that found no fault"
        else:
            meaning = "a register, or a test in which each 0 is a fault"
        return _row(count, words, meaning)


def probe(
    bus: "Transport", width: int = 16, counts: "Iterable[int] | None" = None
) -> "list[tuple[int, list[int], str]]":
    """Send each count in turn. Prints and returns (count, each chip's answer, a guess at why).

    Hold OE high first: some counts latch data, and others write registers.
    """
    if counts is None:
        # MBI5324's datasheet leaves count 2 undefined, and warns against it.
        counts = [count for count in range(16) if count != 2 or width != 24]
    counts = [whole("a count", count, 0, 16) for count in counts]
    if wires_of(bus).lanes > 1 or wires_of(bus).whole_bytes:
        raise ValueError("probe takes a bus of one lane that can send any count: use connect()")
    if wires_of(bus).user is not None:
        raise ValueError("probe would undo the driver's settings: call its deinit() first")
    chips = count_chips(bus, width)
    print("Warning: this sends commands blindly. Power-cycle the chips afterwards.")
    print("%d chip(s) of %d bits\ncount  answer, chip 0 first" % (chips, width))
    prober = _Probe(bus, chips, width)
    table = [prober.try_count(count, counts) for count in counts]
    if prober.wake is not None:
        table.append(_row(prober.wake, prober.ask(prober.wake, 1), "it ended that sleep: wake?"))
    return table
