"""Sends every count to chips that may be unknown, and tabulates their answers."""

from .._guards import whole
from ..chips import catalogue
from ..transports import wires_of
from ..transports.readback import Reader, count_chips
from ..transports.stream import stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..transports import Transport

_HOT = 0x7FFF
_SETTLE_US = 1100  # enough for any known test, or for waking up


def _owners(word: int) -> str:
    """The register that has this word at power-on, and whose it is."""
    found = [chip for chip in catalogue.chips() if word in chip.defaults]
    if not found:
        return ""
    names, defaults = " or ".join([chip.name for chip in found]), found[0].defaults
    if len(defaults) > 1:
        return "register %d of %s" % (defaults.index(word) + 1, names)
    return "the register of " + names if len(found) > 1 else names + "'s register"


class _Probe:
    """Each count goes out with a word of its own, so that a later read shows who wrote it.

    Those words are small: taken as a gain they are the lowest, and as a picture nearly dark.
    """

    def __init__(self, bus: "Transport", chips: int, width: int) -> None:
        self._bus, self._chips, self._size = bus, chips, width // 8
        self.is_shifting = True

    def _words(self, answer: bytearray) -> "list[int]":
        size = self._size
        return [
            int.from_bytes(answer[end - size : end], "big") for end in range(len(answer), 0, -size)
        ]

    def send(self, count: int) -> "tuple[int, list[int], str]":
        bus, length, sent = self._bus, self._chips * self._size, count + 1
        data = stream(1, [(max(8 * length, count + 7 & ~7), count)])
        end = 4 + max(length, count + 7 >> 3)
        for chip in range(self._chips):
            data[end - 1 - chip * self._size] = sent
        bus._send(data)
        wires_of(bus).clk.sleep_us(_SETTLE_US)
        # What follows the answer out tells whether the chain still shifts.
        answer = Reader(bus).exchange(b"\xa5" + bytes(length))[0]
        words = self._words(answer[:length])
        was_shifting, self.is_shifting = self.is_shifting, answer[-1] == 0xA5
        if not self.is_shifting:
            meaning = "the chain stopped shifting: sleep?" if was_shifting else "still stopped"
        elif not was_shifting:
            meaning = "the chain shifts again: wake?"
        elif all(word == sent for word in words):
            meaning = "no answer: a latch, a write, or no command"
        elif _owners(words[0]):
            meaning = "as " + _owners(words[0])
        elif words[0] == _HOT:
            meaning = "as a thermal test of a hot chip"
        elif 0 < words[0] < sent:
            meaning = "reads back what count %d wrote" % (words[0] - 1)
        elif all(word == (1 << 8 * self._size) - 1 for word in words):
            meaning = "all ones: a test that found no fault"
        else:
            meaning = "a register, or a test in which each 0 is a fault"
        print("%5d  %s  %s" % (count, " ".join("%04X" % word for word in words[:4]), meaning))
        return count, words, meaning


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
    table = [prober.send(count) for count in counts]
    for count in counts:  # the count that wakes may be lower than the one that sleeps
        if not prober.is_shifting:
            table.append(prober.send(count))
    return table
