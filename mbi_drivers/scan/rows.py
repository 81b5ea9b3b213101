"""The ways a panel selects its rows. Each gives steps: (index of a pin, level)."""

from .._guards import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Steps = list[tuple[int, int]]


class Rows:
    """A binary address, least significant pin first."""

    def __init__(self, pins: "Any") -> None:
        if not isinstance(pins, (tuple, list, range)):
            raise TypeError("address must be a tuple of pins, OneHotRows or ShiftRows")
        self._given = tuple(pins)

    def _check(self, lines: int) -> None:
        if 1 << len(self._given) < lines:
            needed = len(bin(lines - 1)) - 2
            raise ValueError(
                "%d lines need %d address pins, not %d" % (lines, needed, len(self._given))
            )

    def _off(self) -> "list[int]":
        """Each pin's level with as few rows on as this wiring allows."""
        return [0] * len(self._given)

    def _clear(self) -> "Steps":
        """From _off(), make the selector forget whatever it held."""
        return []

    def _steps(self, line: int, lines: int) -> "Steps":
        """From the line before, or from _clear() for line 0. As many for every line."""
        return [(at, line >> at & 1) for at in range(len(self._given))]


class OneHotRows(Rows):
    """One pin for each row. `active` is the level that turns a row on."""

    def __init__(self, pins: "Any", *, active: int = 0) -> None:
        Rows.__init__(self, pins)
        self._active = whole("active", active, 0, 1)

    def _check(self, lines: int) -> None:
        if len(self._given) < lines:
            raise ValueError("%d lines need %d row pins, not %d" % (lines, lines, len(self._given)))

    def _off(self) -> "list[int]":
        return [1 - self._active] * len(self._given)

    def _steps(self, line: int, lines: int) -> "Steps":
        return [((line - 1) % lines, 1 - self._active), (line, self._active)]


class ShiftRows(Rows):
    """A shift register with a single 1 in it. `blank`, if wired, is high while it moves."""

    def __init__(self, *, clock: "Any", data: "Any", blank: "Any" = None) -> None:
        Rows.__init__(self, (clock, data) if blank is None else (clock, data, blank))

    def _check(self, lines: int) -> None:
        pass

    def _off(self) -> "list[int]":
        return [0, 0, 1][: len(self._given)]

    def _clear(self) -> "Steps":
        return [(0, 1), (0, 0)] * 32

    def _steps(self, line: int, lines: int) -> "Steps":
        steps = [(1, 0 if line else 1), (0, 1), (0, 0)]
        return [(2, 1)] + steps + [(2, 0)] if len(self._given) == 3 else steps
