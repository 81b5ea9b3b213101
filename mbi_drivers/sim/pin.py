"""A fake pin: one wire between the controller and the chips."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, overload

from .timeline import LONG_AGO, Timeline

PinName = str | int

# No setup, hold, width or rate limit is longer than this, so an edge that follows a longer
# silence cannot break one and skips those checks.
_LONGEST_EDGE_LIMIT_NS = 100


class Pwm(NamedTuple):
    """A free-running square wave whose first high phase begins at `start_ns`."""

    hz: float
    duty: float
    start_ns: int

    @property
    def high_ns(self) -> float:
        return 1e9 / self.hz * self.duty

    @property
    def low_ns(self) -> float:
        return 1e9 / self.hz - self.high_ns

    def level_at(self, time_ns: int) -> int:
        return int(self._cycles(time_ns) % 1 < self.duty)

    def rises_between(self, after_ns: int, until_ns: int) -> int:
        return math.floor(self._cycles(until_ns)) - math.floor(self._cycles(after_ns))

    def _cycles(self, time_ns: int) -> float:
        return (time_ns - self.start_ns) * self.hz / 1e9


class Plane(NamedTuple):
    """A bit plane that OE is lighting, for `lit` of the `full` time of a line at its brightest."""

    bit: int
    lit: int
    full: int
    is_last: bool  # of a pass


class Pin:
    """Stands in for a GPIO. Get one from `Bench.pin`."""

    __slots__ = (
        "_checks",
        "_edge_ns",
        "_level",
        "_listeners",
        "_on_read",
        "_plain",
        "_plane_listeners",
        "_source",
        "_stuck",
        "_timeline",
        "_wave_listeners",
        "driven",
        "history",
        "name",
        "wave",
    )

    def __init__(self, timeline: Timeline, name: PinName, record: bool) -> None:
        self.name = name
        self.driven = False
        self.wave: Pwm | None = None
        self.history: list[tuple[int, int | Pwm]] | None = [] if record else None
        self._timeline = timeline
        self._level = 0
        self._edge_ns = [LONG_AGO, LONG_AGO]  # the last fall, the last rise
        self._plain = False  # driven, not stuck and not PWM: writes take the short path
        self._stuck: int | None = None
        self._source: int | Pwm = 0  # what the wire would carry if it were not stuck
        self._checks: list[Callable[[int], None]] = []
        self._listeners: list[Callable[[int], object]] = []
        self._wave_listeners: list[Callable[[], None]] = []
        self._plane_listeners: list[Callable[[Plane | None], None]] = []
        self._on_read: Callable[[], None] | None = None

    def __repr__(self) -> str:
        return f"Pin({self.name!r})"

    @property
    def level(self) -> int:
        """The level on the wire now. No time passes."""
        return self._level if self.wave is None else self.wave.level_at(self._timeline.now)

    @property
    def duty(self) -> float:
        """The fraction of time that the wire is high: 0 or 1 unless PWM is running."""
        return float(self._level) if self.wave is None else self.wave.duty

    @overload
    def value(self) -> int: ...
    @overload
    def value(self, level: int) -> None: ...
    def value(self, level: int | None = None) -> int | None:
        """Write a level, or read one. Either takes the bench's `write_ns`."""
        timeline = self._timeline
        if level is None:
            timeline.now += timeline.write_ns
            if self._on_read is not None:
                self._on_read()
            return self.level
        level = 1 if level else 0
        timeline.writes += 1
        if timeline.on_write is not None:
            timeline.on_write(self, level)
        timeline.now = now = timeline.now + timeline.write_ns
        if not self._plain:
            self._drive_from(level)
        elif level != self._level:
            if self.history is None and now - timeline._last_edge_ns >= _LONGEST_EDGE_LIMIT_NS:
                # `_edge` with nothing to check or record: a panel's frame has 250,000 of these.
                timeline._last_edge_ns = self._edge_ns[level] = now
                self._level = level
                for listener in self._listeners:
                    listener(level)
            else:
                self._edge(level)
        return None

    def pwm(self, hz: float, duty: float) -> None:
        """Run PWM, high for the fraction `duty` of each period, until the next write."""
        if not 0 < hz < math.inf or not 0 <= duty <= 1:
            raise ValueError(f"PWM needs hz above 0 and duty from 0 to 1, got {hz} and {duty}")
        timeline = self._timeline
        timeline.writes += 1
        if timeline.on_write is not None:
            timeline.on_write(self, duty)
        timeline.now += timeline.write_ns
        self._drive_from(Pwm(hz, duty, timeline.now) if 0 < duty < 1 else int(duty))

    def wait_us(self, us: float) -> None:
        """Let virtual time pass. Drivers call this in place of sleeping."""
        self._timeline.wait_us(us)

    def drive(self, level: int, at_ns: float) -> None:
        """Apply a level from an emulator or a capture. Time never runs backwards."""
        timeline = self._timeline
        if at_ns > timeline.now:
            timeline.now = int(at_ns)
        self._put(1 if level else 0)

    def add_listener(self, listener: Callable[[int], object]) -> None:
        """Call `listener(level)` after each edge. PWM makes no calls."""
        self._listeners.append(listener)

    def stick(self, level: int | None) -> None:
        """Hold the wire at `level` whatever drives it; None mends it."""
        if self._plain:
            self._source = self._level
        self._stuck = None if level is None else int(bool(level))
        self._resolve()

    @property
    def plane_engine(self) -> Callable[..., object]:
        """Drivers ask OE for this, in place of a board's hardware for greys."""
        return self._timeline._plane_engine

    def _declare(self, plane: Plane | None) -> None:
        """None says that the passes have stopped."""
        for listener in self._plane_listeners:
            listener(plane)

    def _put(self, level: int) -> None:
        if not self._plain:
            self._drive_from(level)
        elif level != self._level:
            self._edge(level)

    def _pull_up(self) -> None:
        self._pull(1)

    def _pull(self, level: int) -> None:
        if not self.driven:
            self._source = level
            if self._stuck is None:
                self._level = level

    def _drive_from(self, source: int | Pwm) -> None:
        first_write_makes_no_edge = not self.driven and source == self._level
        if first_write_makes_no_edge and self.history is not None:
            self.history.append((self._timeline.now, source))
        self.driven = True
        self._source = source
        self._resolve()

    def _resolve(self) -> None:
        signal = self._source if self._stuck is None else self._stuck
        wave = signal if isinstance(signal, Pwm) else None
        self._plain = self.driven and self._stuck is None and wave is None
        if wave is not None or self.wave is not None:
            self._level = self.level
            self.wave = wave
            if wave is not None or signal == self._level:  # otherwise an edge follows
                if wave is None:
                    self._edge_ns[self._level] = self._timeline.now
                if self.history is not None:
                    self.history.append((self._timeline.now, signal))
            for listener in self._wave_listeners:
                listener()
        if isinstance(signal, int) and signal != self._level:
            self._edge(signal)

    def _edge(self, level: int) -> None:
        timeline = self._timeline
        now = timeline.now
        if now - timeline._last_edge_ns < _LONGEST_EDGE_LIMIT_NS and timeline.timing:
            for check in self._checks:  # these still see the previous edge's time
                check(level)
        timeline._last_edge_ns = self._edge_ns[level] = now
        self._level = level
        if self.history is not None:
            self.history.append((now, level))
        for listener in self._listeners:
            listener(level)
