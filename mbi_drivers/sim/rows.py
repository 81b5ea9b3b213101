"""The ways a panel turns its address pins into a selected row."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .pin import Pin, PinName
from .timeline import LONG_AGO

Selection = Callable[[], tuple[int, ...]]
"""Returns the rows that are switched on now."""

_GROUP = 8  # rows to an SM5266


class _Timing(NamedTuple):
    """A row driver's shortest times, in ns. Set-up and hold are its data's, at a rising clock."""

    clock_high: int
    setup: int
    hold: int


_UNKNOWN = _Timing(0, 0, 0)
# ICND2018 and DP32020 discharge the rows while the clock is high. Set-up and hold are ICND2018's.
_ICND2018 = _Timing(clock_high=500, setup=20, hold=20)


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


class _StepRows(Rows):
    """HUB75: a rising A moves C into row 0, and B high turns all off.

    What a chip does with B at the other level is unknown, so then it takes no clock.
    """

    def __init__(self, names: Sequence[PinName], b_level: int, timing: _Timing) -> None:
        self.names, self._b_level, self._timing = tuple(names), b_level, timing

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        clock, blank, data = pins
        stages = [1] * lines
        timeline, timing = clock._timeline, self._timing
        shifted_ns = data_ns = LONG_AGO

        def since(then_ns: int, rule: str, what: str, minimum: int) -> None:
            timeline._require_ns(rule, what, timeline.now - then_ns, minimum)

        def on_clock(level: int) -> None:
            nonlocal shifted_ns
            if not level:
                since(shifted_ns, "row-clock-width", "the row clock's pulse", timing.clock_high)
            elif blank.level == self._b_level:
                since(data_ns, "row-setup", "row data to the row clock", timing.setup)
                stages[:] = [data.level, *stages[:-1]]
                shifted_ns = timeline.now

        def on_data(level: int) -> None:
            nonlocal data_ns
            since(shifted_ns, "row-hold", "the row clock to row data", timing.hold)
            data_ns = timeline.now

        clock.add_listener(on_clock)
        data.add_listener(on_data)
        return lambda: () if blank.level else tuple(row for row, on in enumerate(stages) if on)


class _GroupRows(Rows):
    """SM5266: a rising A moves B into each group of rows, C blanks, and D and E pick the group."""

    def __init__(self, names: Sequence[PinName]) -> None:
        self.names = tuple(names)

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        in_group = ShiftRows(*self.names[:3]).connect(pins[:3], _GROUP)
        group = BinaryRows(self.names[3:]).connect(pins[3:], lines)
        return lambda: tuple(_GROUP * group()[0] + row for row in in_group())


class _LatchedRows(Rows):
    """A rising A shifts B in. The outputs follow one clock late, and a 0 turns a row on."""

    def __init__(self, names: Sequence[PinName]) -> None:
        self.names = tuple(names)

    def connect(self, pins: Sequence[Pin], lines: int) -> Selection:
        clock, data = pins
        stages, outputs = [0] * lines, [0] * lines

        def shift(level: int) -> None:
            if level:
                outputs[:] = stages
                stages[:] = [data.level, *stages[:-1]]

        clock.add_listener(shift)
        return lambda: tuple(row for row, level in enumerate(outputs) if not level)


def hub75_rows(row_driver: str, address: Sequence[PinName], lines: int) -> Rows:
    """The row driver of that name, on as many of the connector's A, B, C... as it uses."""
    bits = (lines - 1).bit_length()
    kinds: dict[str, tuple[int, Callable[[Sequence[PinName]], Rows]]] = {
        "binary": (bits, BinaryRows),
        "shift": (3, lambda names: _StepRows(names, b_level=1, timing=_UNKNOWN)),
        "shift-b-low": (3, lambda names: _StepRows(names, b_level=0, timing=_ICND2018)),
        "sm5266": (max(3, bits), _GroupRows),
        "shift-ab": (2, _LatchedRows),
        "one-hot": (lines, OneHotRows),
    }
    if row_driver not in kinds:
        raise ValueError(f"no row driver {row_driver!r}; there are {', '.join(kinds)}")
    used, make = kinds[row_driver]
    if len(address) < used:
        raise ValueError(
            f"{lines} lines of {row_driver} rows need {used} address pins, not {len(address)}"
        )
    return make(address[:used])
