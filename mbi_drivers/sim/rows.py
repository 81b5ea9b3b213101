"""The ways a panel turns its address pins into a selected row."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence

from .pin import Pin, PinName

Selection = Callable[[], tuple[int, ...]]
"""Returns the rows that are switched on now."""


class Rows(ABC):
    """A row decoder. It holds only pin names, so one can describe any number of panels."""

    names: tuple[PinName, ...]
    capacity: int | None = None  # how many rows the pins can select; None for any number

    @abstractmethod
    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        """Attach to `pins`, which match `names`, on a panel with `lines` rows."""


class BinaryRows(Rows):
    """A binary address, least significant pin first."""

    def __init__(self, names: Iterable[PinName]) -> None:
        self.names = tuple(names)
        self.capacity = 1 << len(self.names)

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        return lambda: (sum(pin.level << bit for bit, pin in enumerate(pins)),)


class OneHotRows(Rows):
    """One pin for each row, which is on while its pin is at the level `active`."""

    def __init__(self, names: Iterable[PinName], active: int = 0) -> None:
        if active not in (0, 1):
            raise ValueError(f"active must be 0 or 1, got {active!r}")
        self.names = tuple(names)
        self.capacity = len(self.names)
        self.active = active

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        return lambda: tuple(row for row, pin in enumerate(pins) if pin.level == self.active)


class ShiftRows(Rows):
    """A shift register: a rising clock moves `data` into row 0; `blank` high turns all off."""

    def __init__(self, clock: PinName, data: PinName, blank: PinName | None = None) -> None:
        self.names = (clock, data) if blank is None else (clock, data, blank)

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        clock, data, *blank = pins
        # Its power-on contents are unknown, so every row is on until the driver flushes it.
        stages = [1] * lines

        def shift(level: int) -> None:
            if level:
                stages[:] = [data.level, *stages[:-1]]

        def selected() -> tuple[int, ...]:
            if blank and blank[0].level:
                return ()
            return tuple(row for row, on in enumerate(stages) if on)

        clock.add_listener(shift)
        return selected
