"""Selects a panel's rows."""

from ..ports.pins import wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..ports.pin import Pin

    Steps = list[tuple[int, int]]  # (index of a pin, level)
    Writer = Callable[[int], object]

_ROW_CLOCK_NS = 500  # ICND2018 and DP32020 discharge the last row while their clock is high


def by_number(pins: "list[Pin]") -> "list[Pin]":
    return sorted(pins, key=lambda pin: pin.number)


class Rows:
    """A binary address, least significant pin first. row_drivers.py has the other kinds."""

    _KIND = "binary"  # PIO has a loop for this, "one-hot" and "shift"

    def __init__(self, pins: "Sequence[object]") -> None:
        if not isinstance(pins, (tuple, list, range)):
            raise TypeError("address must be a tuple of pins, OneHotRows or ShiftRows")
        self._pins = tuple(pins)

    def _wiring(self, lines: int) -> "tuple[object, ...]":
        """The pins. Raises if they cannot select that many lines."""
        if 1 << len(self._pins) < lines:
            needed = len(bin(lines - 1)) - 2
            raise ValueError(
                "%d lines need %d address pins, not %d" % (lines, needed, len(self._pins))
            )
        return self._pins

    def _off(self) -> "list[int]":
        """Each pin's level with as few rows on as this wiring allows."""
        return [0] * len(self._pins)

    def _clear(self) -> "Steps":
        """From _off(), make the selector forget whatever it held."""
        return []

    def _steps(self, line: int, lines: int) -> "Steps":
        """From the line before, or from _clear() for line 0. As many for every line."""
        return [(at, line >> at & 1) for at in range(len(self._pins))]


class Selector:
    """Moves a panel's row pins from Python. Making one moves nothing."""

    def __init__(self, address: "Rows | Sequence[object]", lines: int) -> None:
        self._rows = rows = address if isinstance(address, Rows) else Rows(address)
        self.pins = [wrap("address", pin) for pin in rows._wiring(lines)]
        self.off, self.lines, self.kind = rows._off(), lines, rows._KIND
        self.clock_ns = _ROW_CLOCK_NS if self.kind == "shift" else 0
        """For which the first pin, if it is a clock, must stay high."""
        self.writers: list[Writer] = [pin.value for pin in self.pins]
        """A scan that has the pins puts its own here."""
        # A byte for each step: as tuples, they would take 2 KB on a tile.
        self.steps = [
            bytes([at << 1 | level for at, level in rows._steps(line, lines)])
            for line in range(lines)
        ]
        self._line, self._done = -1, 0

    def levels(self, masks: "list[int]") -> "list[list[int]]":
        """For each line, the pins after each of its steps: the sum of the masks of those high."""
        word = sum([mask * level for mask, level in zip(masks, self.off)])
        for _ in range(2):  # the first round finds the levels that a pass ends with
            lines: list[list[int]] = [[] for _ in self.steps]
            for words, steps in zip(lines, self.steps):
                for step in steps:
                    word = word | masks[step >> 1] if step & 1 else word & ~masks[step >> 1]
                    words.append(word)
        return lines

    def start(self) -> None:
        """Take the pins, and select line 0."""
        self.output()
        self.clear()
        self.select(0)

    def output(self) -> None:
        """Make the pins plain outputs, with as many rows off as their levels alone allow."""
        for pin, level in zip(self.pins, self.off):
            pin.output(level)

    def clear(self) -> None:
        """Turn off as many rows as the wiring allows. The next line must be 0."""
        for at, level in list(enumerate(self.off)) + self._rows._clear():
            self.writers[at](level)
            if self.clock_ns:
                self.pins[0].sleep_us(1)
        self._line, self._done = -1, 0

    def select(self, line: int) -> None:
        """Move on to the next line. After a Ctrl-C, a second call does only what is left."""
        if line != self._line:
            steps = self.steps[line]
            while self._done < len(steps):
                step = steps[self._done]
                self.writers[step >> 1](step & 1)
                if self.clock_ns:
                    self.pins[0].sleep_us(1)
                self._done += 1
            self._line, self._done = line, 0

    def advance(self) -> None:
        self.select((self._line + 1) % self.lines)

    def rewind(self) -> None:
        """Go on to line 0. Safe to repeat."""
        while self._line or self._done:
            self.advance()
