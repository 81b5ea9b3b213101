"""The GCLK side of a scan chip: which line is on, the dead time, and the row that gets it."""

from __future__ import annotations

from collections.abc import Callable

from ..pin import Pwm
from ..timeline import LONG_AGO, Timeline
from .wiring import Wiring

_DEAD_HIGH_NS = 300
_DEAD_LOW_NS = 1200
_AFTER_VSYNC_NS = 1200
# The documents give no figure for these two. They are wide enough for a scan paced by Python.
_STALL_NS = 50_000_000
_DUTY_TOLERANCE = 0.2


class Scanner:
    """Counts GCLK pulses, and calls `on_line(line, rows)` whenever rows start to show a line."""

    __slots__ = (
        "_dead_from_ns",
        "_edge_ns",
        "_gclk",
        "_high_ns",
        "_line_from",
        "_line_from_ns",
        "_name",
        "_next_event",
        "_on_line",
        "_rows",
        "_selected",
        "_timed",
        "_timeline",
        "_vsync_ns",
        "_wave",
        "dead",
        "displaying",
        "line",
        "lines",
        "multiplier",
        "pulses",
        "pulses_per_line",
        "row_changes",
        "row_mask",
        "visible",
    )

    def __init__(
        self, timeline: Timeline, wiring: Wiring, on_line: Callable[[int, tuple[int, ...]], None]
    ) -> None:
        assert wiring.gclk is not None
        self.lines = 1
        self.pulses_per_line = 513
        self.multiplier = False
        self.pulses = 0
        self.row_changes = 0
        self.row_mask = -1  # the address bits that are known: a capture may lack the upper pins
        self.line = 0  # in a dead time, the line that comes next
        self.dead = True
        self.displaying = False  # not blanked by power-on, a reset or a test
        self.visible = False  # displaying something other than black
        self._timeline = timeline
        self._timed = wiring.spec.has_scan_timing
        self._name = wiring.name
        self._gclk = wiring.gclk
        self._on_line = on_line
        self._next_event = 1
        self._line_from = 0
        self._line_from_ns = LONG_AGO
        self._dead_from_ns: int | None = None
        self._vsync_ns = LONG_AGO
        self._edge_ns = timeline.now
        self._high_ns = 0
        self._wave: Pwm | None = self._gclk.wave
        self._selected = None
        self._rows: tuple[int, ...] = ()
        if wiring.rows is not None:
            physical = wiring.lines or wiring.spec.max_lines
            self._selected = wiring.rows.connect(wiring.row_pins, physical)
            self._rows = self._selected()
            for pin in wiring.row_pins:
                pin.add_listener(self._on_row_pin)
        self._gclk.add_listener(self._on_gclk)
        self._gclk._wave_listeners.append(self._on_gclk_wave)

    @property
    def rows(self) -> tuple[int, ...]:
        """The rows that are switched on."""
        return (self.line,) if self._selected is None else self._rows

    def configure(self, lines: int, pulses_per_line: int, multiplier: bool) -> None:
        self.lines, self.pulses_per_line, self.multiplier = lines, pulses_per_line, multiplier
        if self.line >= lines:
            self.line = 0
        if not self.dead:
            self._next_event = max(self.pulses + 1, self._line_from + pulses_per_line - 1)

    def restart(self, vsync: bool) -> None:
        """Make the next rising edge the first pulse of line 0."""
        self.line, self.dead, self._next_event = 0, True, self.pulses + 1
        if vsync:
            self._vsync_ns = self._timeline.now
        else:
            self._dead_from_ns = None

    def catch_up(self) -> None:
        """Count the pulses that a free-running GCLK has made since the last call."""
        wave, now = self._wave, self._timeline.now
        if wave is None:
            return
        remaining = wave.rises_between(self._edge_ns, now)
        self._edge_ns = now
        # Whole passes repeat one another, so all but the last one or two can be skipped.
        pass_pulses = self.lines * self.pulses_per_line
        skipped = max(0, remaining // pass_pulses - 1) * pass_pulses
        target = self.pulses + remaining
        self._next_event += skipped
        self._line_from += skipped
        while self._next_event <= target:
            self.pulses = self._next_event
            if self.dead:
                self._start_line()
            else:
                self._end_line()
                if self.displaying:
                    self._check_duty(wave.duty, 1e9 / wave.hz)
                    self._check_dead_time(wave.high_ns, wave.low_ns)
        self.pulses = target
        self._dead_from_ns = None

    def take_pulses(self, pulses: int) -> None:
        """Count that many pulses at once, without their edges."""
        target = self.pulses + pulses
        while self._next_event <= target:
            self.pulses = self._next_event
            if self.dead:
                self._start_line()
            else:
                self._end_line()
        self.pulses = target
        self._timeline.now += 2 * pulses * self._timeline.write_ns

    def _on_gclk_wave(self) -> None:
        self.catch_up()
        self._wave = self._gclk.wave
        self._edge_ns = self._timeline.now
        self._line_from_ns = LONG_AGO

    def _on_gclk(self, level: int) -> None:
        now = self._timeline.now
        phase_ns = now - self._edge_ns
        self._edge_ns = now
        if phase_ns > _STALL_NS:
            self._check_pause(level, phase_ns)
        if level:
            self.pulses += 1
            if self.pulses == self._next_event:
                self._on_line_boundary(now, phase_ns)
        else:
            self._high_ns += phase_ns

    def _on_line_boundary(self, now: int, low_ns: int) -> None:
        if self.dead:
            if self._dead_from_ns is not None:
                self._check_dead_time(now - low_ns - self._dead_from_ns, low_ns)
            if self._timed and now - self._vsync_ns < _AFTER_VSYNC_NS:
                waited = now - self._vsync_ns
                self._violate(
                    "vsync-gclk-setup",
                    f"GCLK rose {waited} ns after VSYNC, not 1200",
                    _AFTER_VSYNC_NS - waited,
                )
            self._line_from_ns, self._high_ns = now, 0
            self._start_line()
        else:
            if self.displaying and LONG_AGO < self._line_from_ns < now:
                line_ns = now - self._line_from_ns
                self._check_duty(self._high_ns / line_ns, line_ns / (self.pulses_per_line - 1))
            self._dead_from_ns = now if self.displaying else None
            self._end_line()

    def _start_line(self) -> None:
        self.dead = False
        self._line_from = self.pulses
        self._next_event = self.pulses + self.pulses_per_line - 1
        rows = self.rows
        if len(rows) == 1 and not (rows[0] ^ self.line) & self.row_mask:
            rows = (self.line,)
        # Switching every row off is how a driver hides a picture, so that is never wrong.
        if self.visible and rows not in ((self.line,), ()):
            self._violate("wrong-row", f"line {self.line} is shown on rows {list(rows)}")
        if self.displaying:
            self._on_line(self.line, rows)

    def _end_line(self) -> None:
        self.dead = True
        self._next_event = self.pulses + 1
        self.line = (self.line + 1) % self.lines

    def _on_row_pin(self, level: int) -> None:
        assert self._selected is not None
        rows = self._selected()
        if rows == self._rows:
            return
        self.catch_up()
        self._rows = rows
        self.row_changes += 1
        if not (self.visible and rows):
            return
        if not self.dead:
            pulse = self.pulses - self._line_from + 1
            self._violate(
                "row-change-outside-dead-time",
                f"the row changed at pulse {pulse} of {self.pulses_per_line} in line {self.line}",
            )
            self._on_line(self.line, rows)
        elif self._gclk.level:
            self._violate("row-change-gclk-high", "the row changed before GCLK fell")

    def _check_dead_time(self, high_ns: float, low_ns: float) -> None:
        if not self._timed:
            return
        self._timeline._require_ns("dead-time-high", "GCLK high", high_ns, _DEAD_HIGH_NS)
        if low_ns < _DEAD_LOW_NS:
            self._violate(
                "dead-time-low",
                f"GCLK low was {low_ns:.0f} ns; the minimum is 1200 ns",
                _DEAD_LOW_NS - low_ns,
            )

    def _check_duty(self, duty: float, period_ns: float) -> None:
        excess = abs(duty - 0.5) - _DUTY_TOLERANCE
        if self.multiplier and self._timeline.timing and excess > 0:
            self._violate(
                "gclk-duty",
                f"GCLK was {duty:.0%} high; the multiplier needs 50%",
                excess * period_ns,
            )

    def _check_pause(self, level: int, pause_ns: int) -> None:
        if self.visible and self.rows:
            if not self.dead:
                self._violate("scan-stalled", f"GCLK stood for {pause_ns} ns with a row on")
            elif not level:
                self._violate("gclk-parked-high", f"a dead time was high for {pause_ns} ns")

    def _violate(self, rule: str, message: str, short_ns: float | None = None) -> None:
        self._timeline._violate(rule, f"{self._name}: {message}", short_ns)
