"""Moves a panel's row pins from Python."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..ports.pin import Pin
    from .rows import Rows


class Selector:
    def __init__(self, rows: "Rows", pins: "list[Pin]", lines: int) -> None:
        self._rows = rows
        self.pins = pins
        self.steps = [rows._steps(line, lines) for line in range(lines)]
        self.line = -1
        self._done = 0

    def watch(self, writer: "Callable[[Pin], Callable[[int], None]]") -> "list[Pin]":
        """From line 0, step through every line by these writers. Returns the pins that move."""
        for line in self.steps[1:] + self.steps[:1]:
            for at, level in line:
                writer(self.pins[at])(level)
        steps = {step for line in self.steps for step in line}
        return [pin for at, pin in enumerate(self.pins) if (at, 0) in steps and (at, 1) in steps]

    def clear(self) -> None:
        """Turn off as many rows as the wiring allows. The next line must be 0."""
        for each, level in zip(self.pins, self._rows._off()):
            each.output(level)
        for at, level in self._rows._clear():
            self.pins[at].value(level)
        self.line, self._done = -1, 0

    def select(self, line: int) -> None:
        """Move on to the next line. After a Ctrl-C, a second call does only what is left."""
        if line != self.line:
            steps = self.steps[line]
            while self._done < len(steps):
                at, level = steps[self._done]
                self.pins[at].value(level)
                self._done += 1
            self.line, self._done = line, 0
