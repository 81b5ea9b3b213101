"""What every reader offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from ...common import CliError

Batch = tuple[list[int], list[int]]
"""Times in ns, and the levels from each time on: bit k is the k-th wire that was asked for."""

NS_PER = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
LATEST_NS = 10**14  # over a day, and well inside what the models take for "long ago"
CACHED = 4096  # the most entries in a look-up table that a file can fill


class Capture(ABC):
    """An open file whose header has been read. A fault in it raises CliError."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.sample_ns: float | None = None  # only if the file states it
        self.is_rate_given = False  # by the user, who has the last word
        self.radix: int | None = None  # of a column that holds every wire, if the user gives it
        self.tick_ns = 1.0  # what its times are rounded to
        self._is_contradicted = False
        self.notes: list[str] = []

    @abstractmethod
    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        """The first levels and then each change. No batch is empty.

        `wires` index `names`. `idle` gives the levels of wires that start undefined.
        """

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def times_are_rounded(self) -> None:
        # The rows still give the order of the edges, which is all that the data needs.
        self.sample_ns = math.inf
        self.note("Some rows have the same time, as if rounded, so no timing is checked.")

    def check_rate(self, step_ns: float, is_every_sample: bool = False) -> None:
        """Report a rate that the shortest step between times contradicts."""
        period_ns = self.sample_ns
        if not period_ns or period_ns == math.inf or self._is_contradicted:
            return
        # Rounding the times cannot halve a step, nor double it.
        if step_ns < 0.501 * period_ns or (is_every_sample and step_ns > 1.999 * period_ns):
            self._is_contradicted = True
            outcome = "Timing is checked only as finely as --rate says."
            if not self.is_rate_given:
                self.sample_ns = step_ns if is_every_sample else None
                outcome = "The times are used, and the rate is not."
            self.note(
                f"The sample rate is given as {1e3 / period_ns:g} MHz, but there are times "
                f"{step_ns:g} ns apart. {outcome}"
            )


def require_three(channels: int) -> None:
    if channels < 3:
        has = ("no channels", "only one channel", "only two channels")[channels]
        raise CliError(
            f"the capture has {has}, and three wires are needed: "
            "record SDI, CLK and LE together, and export all three"
        )


def quoted(text: str) -> str:
    """A piece of a file, fit for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
