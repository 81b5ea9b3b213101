"""Checks MBI5037's inferred tests, and takes back the counts that prove wrong."""

from .. import WiringError
from ..transports.stream import NO_LE, constant
from .questions import SAFE_WORDS, Questions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..transports import Transport


class Guesses(Questions):
    """A name leaves `guessed` once it is checked, and `counts` too if it cannot be trusted."""

    def __init__(
        self, bus: "Transport", chips: int, counts: "dict[str, int]", guessed: "set[str]"
    ) -> None:
        Questions.__init__(self, bus, chips)
        self._counts, self._guessed = counts, guessed

    def give_up_write(self, held: int, is_needed: bool) -> None:
        """It raises, unless that may be what find_commands() found: a read, but no write."""
        counts, guessed = self._counts, self._guessed
        if not (is_needed or "read_config" in guessed):
            answers = [self.ask(counts["read_config"], word) for word in SAFE_WORDS]
            if self.is_shifting and all(held in answer for answer in answers):
                del counts["write_config"]
                return
        raise self.refute("write_config" if "write_config" in guessed else "read_config")

    def run_test(self, name: str, test: "Callable[[], list[int]]") -> "list[int]":
        """Only a test puts ones among zeros, or wipes out a one. Which test it is stays a guess."""
        lanes, clocks = self._bus.lanes, 16 * self._chips
        self._bus._send(constant(lanes, clocks, NO_LE, 0))
        found = test()
        if len(found) == clocks * len(self._reader.wired):
            self._bus._send(constant(lanes, 1, NO_LE, 1))
            is_repeated = test() == found
            self.read()
            if not (is_repeated and self.is_shifting):
                raise self.refute(name)
        self._guessed.discard(name)
        return found

    def refute(self, name: str) -> WiringError:
        """No guess is sent again, but for the latch, without which there is no picture."""
        counts, count = self._counts, self._counts[name]
        if "wake" in counts:
            self.send(counts["wake"])
        for each in self._guessed:
            if each != "latch":
                del counts[each]
        self._guessed.clear()
        return WiringError(
            "count %d does not act as MBI5037's %s, or LE is loose. The chips may be asleep: "
            "power-cycle them, run find_commands(), and pass its result as commands="
            % (count, name)
        )
