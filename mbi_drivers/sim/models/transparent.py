"""Chips whose latch is transparent while LE is high. Only MBI5169 has a detection mode."""

from __future__ import annotations

from collections.abc import Sequence

from ..timeline import LONG_AGO, Timeline
from .on_off import OnOffChain
from .wiring import Wiring

_SWITCH_PATTERN = 0b101  # OE at three successive rising clocks
_CLOCKS_TO_LOAD_STATUS = 3
_STATUS_READY_NS = 2000
_RELIABLE_DETECTION_MA = 25
_SLOW_OUTPUT_MA = 60
_SLOW_OUTPUT_OE_NS = 400


class TransparentChain(OnOffChain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._watch_clocks = True
        self._oe = wiring.oe[0]
        self._detecting: set[int] = set()
        self._oe_samples = 0b111
        self._switch_clock = 0  # 3 or 4 after that clock of a mode switch, otherwise 0
        self._le_has_latched = False
        self._outputs_changed_ns = LONG_AGO
        self._low_clocks = 0
        self._status_age_ns = 0

    @property
    def mode(self) -> str:
        return "detection" if self._detecting else "normal"

    def _power_on(self, chips: Sequence[int]) -> None:
        super()._power_on(chips)
        self._detecting.difference_update(chips)
        if len(chips) == len(self._all_chips):
            self._oe_samples, self._switch_clock, self._low_clocks = 0b111, 0, 0

    def _shortest_oe_pulse_ns(self) -> int:
        is_mbi5169 = self._spec.has_detection_mode
        if is_mbi5169 and any(ma >= _SLOW_OUTPUT_MA for ma in self._group_currents(0)):
            return _SLOW_OUTPUT_OE_NS
        return super()._shortest_oe_pulse_ns()

    def _decode(self, count: int) -> str:
        return "latch" if self._le_has_latched else "select_mode"

    def _on_le(self, level: int) -> None:
        if level:
            self._le_has_latched = False
            self._follow_shift_register()
        super()._on_le(level)

    def _execute(self, name: str) -> None:
        if name == "latch":
            if self._low_clocks >= _CLOCKS_TO_LOAD_STATUS:
                self._violate("latch-during-detection", "OE is low, so this latched the status")
            self._use_data()
            self._frame_shown(dark=not any(self._first_latch))

    def _follow_shift_register(self) -> None:
        if self._switch_clock:
            return
        self._le_has_latched = True
        words = self._words()
        changed = words != self._latched
        self._set_latch(words)
        if changed:
            self._outputs_changed_ns = self._timeline.now
            self._note_light()

    def _row_changed(self) -> None:
        super()._row_changed()
        self._outputs_changed_ns = self._timeline.now

    def _takes_whole(self, count: int) -> bool:
        return count <= 0 and not self._spec.has_detection_mode

    def _watched_clock(self) -> None:
        oe = 0 if self._oe is None else self._oe.level
        le = self._wiring.le._level
        self._low_clocks = self._low_clocks + 1 if self._detecting and not oe else 0
        if self._low_clocks >= _CLOCKS_TO_LOAD_STATUS:
            self._load_status()
        else:
            self._shift_in()
        if self._spec.has_detection_mode:
            self._follow_mode_switch(oe, le)
        if le:
            self._follow_shift_register()

    def _follow_mode_switch(self, oe: int, le: int) -> None:
        pwm = self._oe is not None and self._oe.wave is not None
        if pwm:
            self._violate("oe-pwm-while-shifting", "CLK samples OE, so hold OE steady")
        self._oe_samples = (self._oe_samples << 1 | oe) & 0b111
        if self._switch_clock and not oe:
            self._violate("mode-switch", f"OE is low at clock {self._switch_clock + 1} of 5")
        if self._switch_clock == 3:
            self._switch_clock = 4
            self._detecting = set(self._all_chips) if le else set()
            self._log_command(le, "detection_mode" if le else "normal_mode")
            return
        if self._switch_clock == 4:
            self._switch_clock = 0
            if le:
                self._violate("mode-switch", "LE is high at clock 5 of 5, so it latches")
        if self._oe_samples == _SWITCH_PATTERN:
            self._switch_clock = 3
            if pwm:
                self._violate("accidental-mode-switch", "PWM on OE formed the 1-0-1 pattern")
            elif le:
                self._violate("mode-switch", "LE is high at clock 3 of 5")

    def _load_status(self) -> None:
        oe_fell = LONG_AGO if self._oe is None else self._oe._edge_ns[0]
        self._status_age_ns = self._timeline.now - max(oe_fell, self._outputs_changed_ns)
        settled = self._status_age_ns >= _STATUS_READY_NS
        # What an early clock loads is not documented. Here it looks like sound LEDs.
        sound = 0 if self._supply_lowered else self._ones
        words = self._words()
        for chip in self._detecting:
            words[chip] = self._latched[chip] & (self._sensed_current(chip) if settled else sound)
        self._answer(words)

    def _oe_changed(self) -> None:
        super()._oe_changed()
        if self._oe_held_high():
            self._end_detection()

    def _end_detection(self) -> None:
        clocks, self._low_clocks = self._low_clocks, 0
        if clocks < 2:  # a single clock is the start of a mode switch
            return
        if clocks < _CLOCKS_TO_LOAD_STATUS:
            self._violate("detection-clocks", "OE rose after 2 clocks; the third loads the status")
        elif self._status_age_ns < _STATUS_READY_NS:
            self._violate(
                "detection-too-short",
                f"the status was loaded after {self._status_age_ns} ns of {_STATUS_READY_NS}",
                _STATUS_READY_NS - self._status_age_ns,
            )
        if any(ma < _RELIABLE_DETECTION_MA for ma in self._group_currents(0)):
            self._advise("detection-current-low", "below 25 mA a sound LED may read as open")
