"""On/off chips that count the clocks under LE as a command, such as MBI5324 and MBI5037."""

from __future__ import annotations

from collections.abc import Sequence

from ..timeline import LONG_AGO, Timeline
from .on_off import OnOffChain
from .wiring import Wiring

_DETECTION_NS = 700
_WAKE_NS = 1_000_000
_REXT_DETECTION_CURRENT = 0b11
_HOT_WORD = 0x7FFF


class CommandedChain(OnOffChain):
    shifts_asleep = False
    """Whether a sleeping chip still passes data on. The application note allows both readings."""
    discharge_us: float = 0
    """How long this board's rows take to fall to 0 V, which a short test must wait for."""

    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._asleep: set[int] = set()
        # Each chip can see only its own 16 bits, so each enters 0-power mode on its own.
        self._zero_power: set[int] = set()
        self._waking: set[int] = set()
        self._awake_at_ns = LONG_AGO
        self._testing: set[int] = set()
        self._test_started_ns = LONG_AGO
        self._oe_was_high = True
        self._row_changed_ns = LONG_AGO

    @property
    def mode(self) -> str:
        self._catch_up()
        if self._testing:
            return "detection"
        if self._asleep:
            return "sleep"
        return "zero-power" if self._zero_power else "normal"

    def _power_on(self, chips: Sequence[int]) -> None:
        super()._power_on(chips)
        for state in (self._asleep, self._zero_power, self._waking, self._testing):
            state.difference_update(chips)
        self._oe_was_high = self._oe_held_high()

    def _output_duty(self) -> list[float]:
        self._catch_up()
        duty = super()._output_duty()
        for chip in self._waking:
            for line in range(self.lines):
                first = self._first_channel(chip, line)
                duty[first : first + self.width] = [0.0] * self.width
        return duty

    def _catch_up(self) -> None:
        """Finish whatever ends by the mere passing of time."""
        now = self._timeline.now
        if now >= self._awake_at_ns:
            self._waking.clear()
        if self._testing and now - self._test_started_ns >= _DETECTION_NS:
            self._testing = self._timed_by_oe()
        self._watch_clocks = bool(self._testing or self._waking or self._asleep)

    def _watched_clock(self) -> None:
        self._catch_up()
        self._cut_test_short("CLK rose")
        if self._waking:
            self._report_early_action("CLK rose")
        if self._asleep and not self.shifts_asleep:
            # A sleeping chip is said to do nothing but wait for wake-up, so it passes no data on.
            carried = zip(self._shift, self._sdi, strict=True)
            words = self._split(bits << 1 | pin._level for bits, pin in carried)
            self._set_words(
                [0 if chip in self._asleep else words[chip] for chip in self._all_chips]
            )
        else:
            self._shift_in()

    def _execute(self, name: str) -> None:
        self._catch_up()
        if name in ("undefined", "no_action"):
            return
        self._cut_test_short(f"{name} was sent")
        if self._waking:
            self._report_early_action(f"{name} was sent")
        elif name == "wake":
            self._start_waking(self._asleep)
            self._asleep = set()
        else:
            self._execute_if_awake(name)
        self._catch_up()

    def _execute_if_awake(self, name: str) -> None:
        if self._asleep and name != "sleep":
            self._violate("command-while-asleep", f"{name} was ignored")
        if self._zero_power and name != "latch":
            chips = sorted(self._zero_power)
            self._violate("command-in-zero-power", f"{name} was ignored by chips {chips}")
        awake = [chip for chip in self._all_chips if chip not in self._asleep]
        active = [chip for chip in awake if chip not in self._zero_power]
        if not awake:
            return
        if name == "latch":
            self._latch(awake)
        elif name == "sleep":
            self._sleep(active)
        elif name == "write_config":
            if active:
                self._write_register(1, active)
        else:
            # The result is loaded at once, and withdrawn if the test is spoilt: an emulator
            # gives no further call before it samples SDO.
            words = self._words()
            for chip in awake:
                words[chip] = self._ones if chip in self._zero_power else self._report(name, chip)
            self._answer(words)
            if name in ("open", "short", "leakage"):
                self._start_test(active)
            if name == "short":
                self._check_discharge()

    def _report(self, name: str, chip: int) -> int:
        if name == "read_config":
            return self._registers[0][chip]
        if name == "thermal":
            return _HOT_WORD if chip in self._faults["overheat"] else self._ones
        if name == "short":
            return self._ones & ~self._sensed_fault("short", chip)
        # Only a chip with a leakage test is documented to mistake a leak for an open LED.
        sees_leaks = "leakage" in (*self._spec.commands, *self._spec.unknown_commands)
        leaks = self._sensed_fault("leak", chip) if sees_leaks else 0
        return (self._ones if name == "leakage" else self._sensed_current(chip)) & ~leaks

    def _latch(self, chips: Sequence[int]) -> None:
        self._use_data()
        self._note_light()
        words = self._words()
        self._set_latch([words[n] if n in chips else old for n, old in enumerate(self._latched)])
        leaving = {chip for chip in self._zero_power if words[chip]}
        if leaving and not self._oe_held_high():
            self._violate("zero-power-exit-oe", "OE must be high for the latch that wakes a chip")
        self._start_waking(leaving)
        self._zero_power = {
            chip for chip in chips if not words[chip] and self._field(chip, "zero_power")
        }
        self._frame_shown(dark=not any(self._latched))

    # Power saving.

    def _sleep(self, chips: Sequence[int]) -> None:
        self._note_light()
        self._asleep.update(chips)
        words = self._words()
        for chip in chips:
            words[chip] = self._latched[chip] = self._first_latch[chip] = 0
        self._expose()
        self._set_words(words)

    def _start_waking(self, chips: set[int]) -> None:
        if chips:
            self._waking = set(chips)
            self._awake_at_ns = self._timeline.now + _WAKE_NS

    def _report_early_action(self, action: str) -> None:
        waited = self._timeline.now - self._awake_at_ns + _WAKE_NS
        self._violate("wake-too-soon", f"{action} {waited} ns into the 1 ms that waking takes")

    # Detection.

    def _timed_by_oe(self) -> set[int]:
        if self._spec.oe_times_test is None:
            return set()
        name, value = self._spec.oe_times_test
        return {chip for chip in self._testing if self._field(chip, name) == value}

    def _start_test(self, chips: Sequence[int]) -> None:
        self._testing = set(chips)
        self._test_started_ns = self._timeline.now
        self._check_oe_during_test()

    def _check_discharge(self) -> None:
        waited = self._timeline.now - self._row_changed_ns
        if (left := round(1000 * self.discharge_us) - waited) > 0:
            message = f"a short test began {waited} ns after it, with the row before still charged"
            self._spoil(
                set(self._testing), "detection-row-change", f"the row changed, and {message}", left
            )

    def _check_oe_during_test(self) -> None:
        by_oe = self._timed_by_oe()
        if any(pin is None or pin.wave for pin in self._wiring.oe):
            self._spoil(by_oe, "detection-oe", "OE cannot time a test while grounded or under PWM")
        if not self._oe_held_high():
            needing_high_oe = {
                chip
                for chip in self._testing - by_oe
                if self._field(chip, "detection_current") != _REXT_DETECTION_CURRENT
            }
            self._spoil(needing_high_oe, "detection-oe", "OE must stay high during the test")

    def _oe_changed(self) -> None:
        super()._oe_changed()
        self._catch_up()
        high = self._oe_held_high()
        if not high and any(self._latched[chip] for chip in self._waking):
            self._report_early_action("OE enabled the outputs")
        self._check_oe_during_test()
        if high and not self._oe_was_high:
            # The shortest OE-timed test is not documented; the fixed one suggests 700 ns.
            if (left := self._test_started_ns + _DETECTION_NS - self._timeline.now) > 0:
                self._spoil(
                    self._timed_by_oe(), "detection-too-short", "OE rose within 700 ns", left
                )
            self._testing -= self._timed_by_oe()
        self._oe_was_high = high

    def _row_changed(self) -> None:
        super()._row_changed()
        self._row_changed_ns = self._timeline.now
        self._catch_up()
        self._spoil(set(self._testing), "detection-row-change", "the row must be held in a test")

    def _on_sdo_read(self) -> None:
        super()._on_sdo_read()
        self._catch_up()
        self._cut_test_short("SDO was read")

    def _cut_test_short(self, action: str) -> None:
        if self._testing:
            end = "OE rose to end it" if self._timed_by_oe() else "its 700 ns were over"
            left = self._test_started_ns + _DETECTION_NS - self._timeline.now
            self._spoil(
                set(self._testing),
                "detection-too-short",
                f"{action} in a test before {end}",
                None if self._timed_by_oe() else left,
            )

    def _spoil(self, chips: set[int], rule: str, message: str, short_ns: int | None = None) -> None:
        """Suppress the test on these chips, which then report that all is well."""
        if chips:
            self._violate(rule, message, short_ns)
            self._testing -= chips
            words = self._words()
            self._set_words(
                [self._ones if chip in chips else words[chip] for chip in self._all_chips]
            )
