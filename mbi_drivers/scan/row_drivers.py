"""Rows that take something other than a binary address."""

from .._guards import const, whole
from .rows import Rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .rows import Steps

# ShiftRows' pins.
_CLOCK = const(0)
_DATA = const(1)
_BLANK = const(2)


class OneHotRows(Rows):
    """One pin for each row. `active` is the level that turns a row on."""

    _KIND = "one-hot"

    def __init__(self, pins: "Sequence[object]", *, active: int = 0) -> None:
        Rows.__init__(self, pins)
        self._active = whole("active", active, 0, 1)

    def _wiring(self, lines: int) -> "tuple[object, ...]":
        if len(self._pins) < lines:
            raise ValueError("%d lines need %d row pins, not %d" % (lines, lines, len(self._pins)))
        return self._pins

    def _off(self) -> "list[int]":
        return [1 - self._active] * len(self._pins)

    def _steps(self, line: int, lines: int) -> "Steps":
        return [((line - 1) % lines, 1 - self._active), (line, self._active)]


class ShiftRows(Rows):
    """A shift register with a single 1 in it. `blank`, if wired, is high while it moves."""

    _KIND = "shift"

    def __init__(self, *, clock: object, data: object, blank: object = None) -> None:
        Rows.__init__(self, (clock, data) if blank is None else (clock, data, blank))

    def _wiring(self, lines: int) -> "tuple[object, ...]":
        return self._pins

    def _off(self) -> "list[int]":
        return [0, 0, 1][: len(self._pins)]

    def _clear(self) -> "Steps":
        return [(_CLOCK, 1), (_CLOCK, 0)] * 32

    def _steps(self, line: int, lines: int) -> "Steps":
        steps = [(_DATA, 0 if line else 1), (_CLOCK, 1), (_CLOCK, 0)]
        return [(_BLANK, 1)] + steps + [(_BLANK, 0)] if len(self._pins) > _BLANK else steps
