"""Chips with a PWM generator on each output and no row scan: MBI5030, MBI5042 and MBI5043."""

from __future__ import annotations

from collections.abc import Sequence

from ..pin import Pwm
from ..timeline import LONG_AGO, Timeline
from .chain import Chain
from .wiring import Wiring

_TIMEOUT_NS = 1_000_000_000
_GCLK_STILL_NS = 1_000_000  # after this long without an edge, GCLK counts as stopped
_DETECTION_MIN_NS, _DETECTION_MAX_NS = 425, 575
_THERMAL_FLAG = 1 << 14
_PROTECTED_CURRENT = 0.25
_SCRAMBLED_SECTIONS = 64


class GreyChain(Chain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._buffers = [[0] * self.width for _ in self._all_chips]
        self._shown = [[0] * self.width for _ in self._all_chips]
        self._latches = [0 for _ in self._all_chips]
        self._counter_zero = [0 for _ in self._all_chips]
        self._timed_out: set[int] = set()
        self._detection_started_ns: int | None = None
        self._has_lock = "unlock" in self._spec.commands
        self._pre_active = not self._has_lock  # whether a write would be taken
        self._thermal_flag = _THERMAL_FLAG * (
            "thermal_protection" in self._spec.registers[0].fields
        )
        self._gclks = 0
        self._gclks_at_frame = 0
        self._gclk_seen_ns = timeline.now
        self._gclk_started = False
        self._wave: Pwm | None = None
        if self.gclk is not None:
            self._wave = self.gclk.wave
            self.gclk.add_listener(self._on_gclk)
            self.gclk._wave_listeners.append(self._on_gclk_wave)

    @property
    def mode(self) -> str:
        return "normal" if self._detection_started_ns is None else "detection"

    def values(self) -> list[int]:
        tops = [self._max_value(chip) for chip in self._all_chips]
        return [word & top for words, top in zip(self._shown, tops, strict=True) for word in words]

    def raw_words(self) -> list[list[list[list[int]]]]:
        return self._by_lane([[list(words)] for words in self._shown])

    def _power_on(self, chips: Sequence[int]) -> None:
        self._catch_up()
        for chip in chips:
            self._buffers[chip] = [self._garbage() for _ in range(self.width)]
            self._shown[chip] = [self._garbage() for _ in range(self.width)]
            self._latches[chip] = 0
            self._counter_zero[chip] = self._gclks
        self._timed_out.difference_update(chips)
        if len(chips) == len(self._all_chips):
            self._detection_started_ns = None
            self._gclk_started, self._pre_active = False, not self._has_lock
            self._gclk_seen_ns = self._timeline.now
        self._set_gclk_limit()

    def _max_value(self, chip: int) -> int:
        return (1 << self._depth(chip)) - 1

    def _output_duty(self) -> list[float]:
        self._catch_up()
        # A stopped GCLK freezes each output, on or off, so until the time-out it is not dark.
        running = self._gclk_started and self._detection_started_ns is None
        duty: list[float] = []
        for chip, words in enumerate(self._shown):
            top = self._max_value(chip)
            scale = float(running and chip not in self._timed_out) * self._field(chip, "enable")
            if chip in self._faults["overheat"] and self._field(chip, "thermal_protection"):
                scale *= _PROTECTED_CURRENT
            duty += [(word & top) / top * scale for word in words]
        return duty

    # GCLK.

    def _on_gclk(self, level: int) -> None:
        now = self._timeline.now
        if now - self._gclk_seen_ns >= _TIMEOUT_NS:
            self._catch_up()
        self._gclk_seen_ns = now
        self._gclks += level
        if level and not self._gclk_started:
            self._gclk_started = True
            self._note_light()

    def _on_gclk_wave(self) -> None:
        assert self.gclk is not None
        self._catch_up()
        if self.gclk.wave is None:
            self._advise_if_frame_pending()
        self._wave = self.gclk.wave
        self._gclk_seen_ns = self._timeline.now
        self._note_light()

    def _catch_up(self) -> None:
        now = self._timeline.now
        if self._wave is not None:
            self._gclks += self._wave.rises_between(self._gclk_seen_ns, now)
        if self._wave is not None or self.gclk is None:
            self._gclk_seen_ns = now
            self._gclk_started = True
        elif now - self._gclk_seen_ns >= _TIMEOUT_NS:
            self._timed_out.update(
                chip for chip in self._all_chips if not self._field(chip, "no_gclk_timeout")
            )

    def _gclk_running(self) -> bool:
        return self._gclk_started and self._timeline.now - self._gclk_seen_ns < _GCLK_STILL_NS

    def _advise_if_frame_pending(self) -> None:
        # The model shows a frame at once; under auto-sync the chip first ends its PWM section.
        elapsed = self._gclks - self._gclks_at_frame
        for chip in self._all_chips:
            if self._field(chip, "shows_at_once"):
                continue
            section = self._max_value(chip) + 1
            if not self._field(chip, "plain_pwm"):
                section //= _SCRAMBLED_SECTIONS
            if self.frames and elapsed < section and not self._field(chip, "manual_sync"):
                self._advise(
                    "gclk-stopped-before-sync",
                    f"GCLK stopped {elapsed} pulses after a frame that may wait for {section}",
                )
                return

    # Commands.

    def _execute(self, name: str) -> None:
        self._catch_up()
        if self._detection_started_ns is not None and name != "read_errors":
            # No other way out of a test is documented, so the test goes on.
            self._violate("command-during-detection", f"{name} came before read_errors")
        if name == "data_latch":
            self._store(self._all_chips)
        elif name == "global_latch":
            self._global_latch()
        elif name == "write_config":
            self._write_config()
        elif name == "read_config":
            hot = self._faults["overheat"]
            words = enumerate(self._registers[0])
            self._answer([word | self._thermal_flag * (chip in hot) for chip, word in words])
        elif name == "start_detection":
            self._detection_started_ns = self._timeline.now
        elif name == "read_errors":
            self._read_errors()
        elif name == "reset_counter":
            self._reset_counter()
        self._pre_active = name == "unlock" or not self._has_lock

    def _write_config(self) -> None:
        if not self._pre_active:
            self._violate("pre-active-missing", "a write with no unlock before it was dropped")
            return
        self._write_register(1, self._all_chips)
        self._registers[0] = [word & ~self._thermal_flag for word in self._registers[0]]
        if self._set_gclk_limit():
            self._edge_rules.check_gclk_wave()
        self._note_light()

    def _set_gclk_limit(self) -> bool:
        """Returns whether a chip counts both edges, which halves the limit."""
        limits = self._wiring.limits
        halved = any(self._field(chip, "multiplier") for chip in self._all_chips)
        self._edge_rules.gclk_mhz = limits.gclk_multiplied_mhz if halved else limits.gclk_mhz
        return halved

    def _store(self, chips: Sequence[int]) -> None:
        self._use_data()
        words = self._words()
        for chip in chips:
            # What a 17th word does is not documented; here it wraps round and spoils OUT15.
            self._buffers[chip][-1 - self._latches[chip] % self.width] = words[chip]
            self._latches[chip] += 1

    def _global_latch(self) -> None:
        carrying_data = [c for c in self._all_chips if not self._field(c, "separate_global_latch")]
        if carrying_data:
            self._store(carrying_data)
        for chip in self._all_chips:
            self._check_frame(chip)
            self._shown[chip] = list(self._buffers[chip])
            self._latches[chip] = 0
        if self._gclk_running():
            for chip in self._timed_out:
                self._counter_zero[chip] = self._gclks
            self._timed_out.clear()
        self._gclks_at_frame = self._gclks
        self._frame_shown(dark=not any(map(any, self._shown)))

    def _check_frame(self, chip: int) -> None:
        top = self._max_value(chip)
        if self._latches[chip] != self.width:
            self._violate("latch-count", f"chip {chip} got {self._latches[chip]} words, not 16")
        elif max(self._buffers[chip]) > top:
            self._violate("data-alignment", f"chip {chip} got a word wider than 12 bits")
        count = (self._gclks - self._counter_zero[chip]) % (top + 1)
        if count and self._field(chip, "manual_sync"):
            self._advise("manual-sync-mid-cycle", f"a frame cut a PWM cycle at count {count}")

    def _read_errors(self) -> None:
        started_ns, self._detection_started_ns = self._detection_started_ns, None
        # What a spoilt test reports is not documented. Here it is the worst case: all is well.
        words = [self._ones for _ in self._all_chips]
        elapsed = self._timeline.now - (LONG_AGO if started_ns is None else started_ns)
        if started_ns is None:
            self._advise("read-without-detection", "read_errors came with no test running")
        elif elapsed < _DETECTION_MIN_NS:
            self._violate(
                "detection-too-short",
                f"{elapsed} ns; the minimum is 425 ns",
                _DETECTION_MIN_NS - elapsed,
            )
        elif not self._gclk_running():
            self._violate("detection-without-gclk", "the test may need GCLK, so keep it running")
        else:
            words = [self._conducting_bits(chip) for chip in self._all_chips]
            if elapsed > _DETECTION_MAX_NS:
                self._advise("detection-too-long", f"{elapsed} ns; over 575 ns may flicker")
        self._answer(words)
        self._note_light()

    def _reset_counter(self) -> None:
        for chip in self._all_chips:
            if self._field(chip, "counter_reset"):
                self._counter_zero[chip] = self._gclks
            else:
                self._violate("counter-reset-disabled", f"bit B of chip {chip} is clear")
