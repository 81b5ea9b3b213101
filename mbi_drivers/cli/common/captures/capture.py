"""What every reader offers."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

Batch = tuple[list[int], list[int]]
"""Times in ns, and the levels from each time on: bit k is the k-th wire that was asked for."""

NS_PER = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
LATEST_NS = 10**14  # over a day, and well inside what the models take for "long ago"
CACHED = 4096  # the most entries in a look-up table that a file can fill

_RATE = re.compile(r"(\d{1,12}(?:[.,]\d{1,12})?) ?([kmg]?)(?:hz|s/s)", re.IGNORECASE)


class Capture(ABC):
    """An open file whose header has been read. A fault in it raises CliError."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.sample_ns: float | None = None  # only if the file states it
        self.tick_ns = 1.0  # what its times are rounded to
        self.notes: list[str] = []

    @abstractmethod
    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        """The first levels and then each change. No batch is empty.

        `wires` index `names`. `idle` gives the levels of wires that start undefined.
        """

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def rate_in(text: str) -> float | None:
    """The first rate such as "24 MHz", in Hz."""
    found = _RATE.search(text)
    if not found:
        return None
    scale = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}.get(found[2].lower(), 0)
    return float(found[1].replace(",", ".")) * scale or None


def quoted(text: str) -> str:
    """A piece of a file, fit for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
