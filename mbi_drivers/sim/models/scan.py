"""Chips that hold a whole frame in SRAM and scan it line by line, such as MBI5153 and ICN2053."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from ..timeline import Timeline
from .chain import Chain
from .scanner import Scanner
from .wiring import Wiring

_LATCHES_BEFORE_FIRST_VSYNC = 16
_GCLKS_BETWEEN_LATCHES = 4
_DCLKS_PER_GCLK = 5
_GCLKS_BEFORE_VSYNC = 50
_BEFORE_VSYNC_NS = 300

_Bank = list[list[int]]
"""One snapshot of the shift registers for each data latch, in sending order."""


class _Geometry(NamedTuple):
    lines: int
    pulses_per_line: int
    multiplier: bool


class _Test(NamedTuple):
    started_ns: int
    pulses: int
    row_changes: int


class ScanChain(Chain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._scanner = Scanner(timeline, wiring, self._show_line)
        size = self._spec.max_lines * self.width
        self._front: _Bank = [self._shift] * size
        self._back: _Bank = [self._shift] * size
        self._latches = 0
        self._latches_ever = 0
        self._latches_at_power_on = [0 for _ in self._all_chips]
        self._blank = set(self._all_chips)
        self._switched_off: set[int] = set()  # by ICN2053's command, or since its power-on
        self._unconfigured: set[int] = set()  # register 1 holds power-on garbage
        self._tests = 0  # since a reset
        self._eliminated: list[set[int]] = [set() for _ in self._all_chips]
        self._out_of_step: set[int] = set()
        self._padding = [0 for _ in self._all_chips]  # unused low bits in each chip's words
        self._lit_lines: set[int] = set()
        self._scanned: dict[int, tuple[_Bank, int]] = {}  # row: the bank and line it last got
        self._rows_of_line: dict[int, tuple[int, ...]] = {}
        self._pre_active = False
        self._test: _Test | None = None
        self._pulses_at_latch = 0
        self._pulses_at_command = 0
        self._clocks_at_command = 0

    @property
    def lines(self) -> int:
        return self._wiring.lines or self._scanner.lines

    @property
    def mode(self) -> str:
        return "normal" if self._test is None else "detection"

    @property
    def row_lit(self) -> bool:
        scanner = self._scanner
        scanner.catch_up()
        return not scanner.dead and self._emits(scanner.line, scanner.rows)

    def values(self) -> list[int]:
        lines = [self._line_values(self._front, line) for line in range(self.lines)]
        return [
            value
            for first in self._all_chips[:: self.chips]
            for line in lines
            for outputs in line[first : first + self.chips]
            for value in outputs
        ]

    def raw_words(self) -> list[list[list[list[int]]]]:
        lines = [self._line_words(self._front, line) for line in range(self.lines)]
        return self._by_lane([[list(line[chip]) for line in lines] for chip in self._all_chips])

    def eliminated_channels(self) -> list[int]:
        """The open LEDs that MBI5153's cross elimination has found and still holds."""
        return sorted(channel for channels in self._eliminated for channel in channels)

    def _line_words(self, bank: _Bank, line: int) -> list[tuple[int, ...]]:
        """The words of one line, indexed [chip][output]."""
        latches = bank[line * self.width : (line + 1) * self.width]
        return list(zip(*map(self._split, reversed(latches)), strict=True))

    def _line_values(self, bank: _Bank, line: int) -> list[list[int]]:
        chips = zip(self._line_words(bank, line), self._padding, strict=True)
        return [[word >> padding for word in words] for words, padding in chips]

    def _power_on(self, chips: Sequence[int]) -> None:
        self._scanner.catch_up()
        lost = self._join([self._ones * (chip in chips) for chip in self._all_chips])
        self._front, self._back = (
            [
                [
                    bits & ~mask | self._random.getrandbits(self._lane_bits) & mask
                    for bits, mask in zip(lanes, lost, strict=True)
                ]
                for lanes in bank
            ]
            for bank in (self._front, self._back)
        )
        for chip in chips:
            self._latches_at_power_on[chip] = self._latches_ever
            self._eliminated[chip].clear()
        self._blank.update(chips)
        if "outputs_on" in self._spec.commands:
            self._switched_off.update(chips)
        if self._spec.registers[0].default is None:
            self._unconfigured.update(chips)
        if len(chips) == len(self._all_chips):
            self._pre_active = False
            self._apply_geometry()
            self._reset()
        self._refresh_display()

    # Light.

    def _output_duty(self) -> list[float]:
        self._scanner.catch_up()
        rows = [self._row_duty(row) for row in range(self.lines)]
        duty: list[float] = []
        for first in self._all_chips[:: self.chips]:
            for row in rows:
                for outputs in row[first : first + self.chips]:
                    duty += outputs
        return duty

    def _row_duty(self, row: int) -> list[list[float]]:
        dark = [0.0] * self.width
        if row not in self._scanned:
            return [dark for _ in self._all_chips]
        bank, line = self._scanned[row]
        duty = []
        for chip, values in enumerate(self._line_values(bank, line)):
            top = self._ones >> self._padding[chip]
            if chip in self._blank or chip in self._switched_off:
                duty.append(dark)
            elif chip in self._out_of_step:
                duty.append([value / top for value in self._smeared(bank, chip)])
            else:
                duty.append([value / top for value in values])
        return duty

    def _smeared(self, bank: _Bank, chip: int) -> list[float]:
        """A chip that counts lines differently drifts across the rows, so each gets the mean."""
        lines = [self._line_values(bank, line)[chip] for line in range(self._geometry(chip).lines)]
        return [sum(column) / len(lines) for column in zip(*lines, strict=True)]

    def _emits(self, line: int, rows: tuple[int, ...]) -> bool:
        powered = self._scanner.visible and not self._supply_lowered
        return powered and line in self._lit_lines and any(row < self.lines for row in rows)

    def _show_line(self, line: int, rows: tuple[int, ...]) -> None:
        # A row that has stopped getting its line must not keep its old picture for ever.
        for row in self._rows_of_line.get(line, ()):
            if row in self._scanned and self._scanned[row][1] == line:
                del self._scanned[row]
        self._rows_of_line[line] = rows
        for row in rows:
            self._scanned[row] = (self._front, line)
        self._ever_lit = self._ever_lit or self._emits(line, rows)

    def _refresh_display(self) -> None:
        """Work out what depends on the registers, the displayed bank and the blanking."""
        scanner = self._scanner
        self._padding = [self.width - self._depth(chip) for chip in self._all_chips]
        dark = self._blank | self._switched_off
        shared = (scanner.lines, scanner.pulses_per_line, scanner.multiplier)
        self._out_of_step = {chip for chip in self._all_chips if self._geometry(chip) != shared}
        shown = self._join(
            [
                0 if chip in dark else self._ones >> padding << padding
                for chip, padding in enumerate(self._padding)
            ]
        )
        self._lit_lines = {
            line for line in range(scanner.lines) if self._any_bits(shown, line, line + 1)
        }
        scanner.displaying = self._test is None and len(dark) < len(self._all_chips)
        scanner.visible = scanner.displaying and bool(self._lit_lines)
        if not self._lit_lines:
            self._scanned.clear()

    def _any_bits(self, masks: Sequence[int], first_line: int, end_line: int) -> bool:
        latches = self._front[first_line * self.width : end_line * self.width]
        lanes = zip(zip(*latches, strict=True), masks, strict=True)
        return any(reduce(or_, lane) & mask for lane, mask in lanes)

    # Commands.

    def _decode(self, count: int) -> str:
        name = super()._decode(count)
        # The datasheet lists these as two commands, so ending a test stores no data.
        return "stop_detection" if name == "data_latch" and self._test is not None else name

    def _execute(self, name: str) -> None:
        scanner = self._scanner
        scanner.catch_up()
        if self._test is not None and name not in ("stop_detection", "reset"):
            self._violate("command-during-detection", f"{name} came before the test was stopped")
        if name == "data_latch":
            self._data_latch()
        elif name == "vsync":
            self._vsync()
        elif name.startswith("write_config"):
            self._write_config(int(name[-1]))
        elif name.startswith("read_config"):
            self._answer(self.registers(int(name[-1])))
        elif name == "start_detection":
            self._test = _Test(self._timeline.now, scanner.pulses, scanner.row_changes)
            self._refresh_display()
        elif name == "stop_detection":
            self._stop_detection()
        elif name == "reset":
            self._reset()
        elif name in ("outputs_on", "outputs_off"):
            self._switch_outputs(name == "outputs_on")
        self._pre_active = name == "pre_active"
        self._pulses_at_command, self._clocks_at_command = scanner.pulses, self._clocks

    def _data_latch(self) -> None:
        self._use_data()
        if self._spec.has_scan_timing:
            self._check_loading()
        # Where surplus words go is not documented; here they wrap round and spoil line 0.
        self._back[self._latches % (self._scanner.lines * self.width)] = self._shift
        self._latches += 1
        self._latches_ever += 1

    def _check_loading(self) -> None:
        scanner = self._scanner
        # Clocks beyond one chain's length carry no data for this latch.
        clocks = min(self._clocks - self._clocks_at_command, self._lane_bits)
        pulses = scanner.pulses - self._pulses_at_command
        if pulses < clocks // _DCLKS_PER_GCLK:
            self._violate("gclk-ratio", f"{pulses} GCLK pulses to {clocks} of DCLK is under 20%")
        pulses = scanner.pulses - self._pulses_at_latch
        if self._latches and pulses < _GCLKS_BETWEEN_LATCHES:
            self._violate("gclk-between-latches", f"{pulses} GCLK pulses; the minimum is 4")
        self._pulses_at_latch = scanner.pulses

    def _vsync(self) -> None:
        ready = {
            chip
            for chip, latches in enumerate(self._latches_at_power_on)
            if self._latches_ever - latches >= _LATCHES_BEFORE_FIRST_VSYNC
            or not self._spec.has_scan_timing
        }
        if len(ready) < len(self._all_chips):
            self._violate("vsync-before-data", "VSYNC is ignored until 16 latches after power-on")
        if not ready:
            return
        self._check_vsync_timing()
        latches, self._latches = self._latches, 0
        # With no new data the last picture returns, as it must after a reset. Otherwise the
        # banks swap, so a short frame exposes the picture before last.
        if latches:
            self._front, self._back = self._back, list(self._front)
        self._blank -= ready
        self._scanner.restart(vsync=True)
        self._refresh_display()
        if latches or not self._unconfigured:  # ICN2053 starts with a VSYNC, before any register
            self._check_frame(latches)
        self._frame_shown(dark=not self._lit_lines)

    def _check_vsync_timing(self) -> None:
        scanner, gclk = self._scanner, self.gclk
        assert gclk is not None
        pulses = scanner.pulses - self._pulses_at_latch
        timed = self._spec.has_scan_timing
        if timed and self._latches and pulses < _GCLKS_BEFORE_VSYNC:
            self._violate("vsync-too-soon", f"{pulses} GCLK pulses since the last latch, not 50")
        if scanner.displaying and not scanner.dead:
            self._violate("vsync-outside-dead-time", f"VSYNC cut line {scanner.line} short")
        low_ns = self._wiring.le._edge_ns[1] - gclk._edge_ns[0]
        if gclk.duty or low_ns < 0:
            self._violate("vsync-gclk-high", "GCLK must be low and still throughout VSYNC")
        elif timed:
            self._timeline._require_ns("vsync-gclk-hold", "GCLK to VSYNC", low_ns, _BEFORE_VSYNC_NS)

    def _check_frame(self, latches: int) -> None:
        lines = self._scanner.lines
        if latches not in (0, lines * self.width):
            self._violate("latch-count", f"{latches} latches for {lines} lines of 16")
        elif latches and self._any_bits(
            self._join([(1 << n) - 1 for n in self._padding]), 0, lines
        ):
            self._violate("data-alignment", "values are left-aligned, with 0 in the unused bits")
        if self._out_of_step:
            chips = sorted(self._out_of_step)
            self._violate("scan-mismatch", f"chips {chips} differ in lines or pulses per line")
        if lines != self.lines:
            self._violate("line-count", f"the chips scan {lines} lines of a panel of {self.lines}")

    def _write_config(self, register: int) -> None:
        if not self._pre_active:
            self._violate("pre-active-missing", f"the write to register {register} was dropped")
            return
        self._write_register(register, self._all_chips)
        if register == 1:
            self._unconfigured.clear()
        for chip in self._all_chips:
            if not self._field(chip, "cross_elimination"):
                self._eliminated[chip].clear()
        self._apply_geometry()
        self._refresh_display()

    def _switch_outputs(self, on: bool) -> None:
        if on and not self._pre_active:
            self._violate("pre-active-missing", "outputs_on was dropped")
            return
        self._switched_off = set() if on else set(self._all_chips)
        self._refresh_display()

    def _geometry(self, chip: int) -> _Geometry:
        halvings = sum(self._field(chip, name) for name in self._spec.line_fields)
        return _Geometry(
            self._field(chip, "last_line") + 1,
            self._spec.line_pulses[halvings],
            bool(self._field(chip, "multiplier")),
        )

    def _apply_geometry(self) -> None:
        """The chain has one line counter, which follows the majority of its chips."""
        geometry = Counter(map(self._geometry, self._all_chips)).most_common(1)[0][0]
        self._scanner.configure(*geometry)
        limits, rules = self._wiring.limits, self._edge_rules
        rules.gclk_mhz = limits.gclk_multiplied_mhz if geometry.multiplier else limits.gclk_mhz
        rules.check_gclk_wave()

    def _reset(self) -> None:
        self._latches = self._tests = 0
        self._test = None
        self._blank = set(self._all_chips)
        self._scanner.restart(vsync=False)
        self._refresh_display()

    def _stop_detection(self) -> None:
        scanner, test = self._scanner, self._test
        assert test is not None
        self._test = None
        elapsed = self._timeline.now - test.started_ns
        # What a spoilt test reports is not documented. Here it is the worst case: all is well.
        words = [self._ones for _ in self._all_chips]
        if elapsed < (shortest := self._spec.detection_ns):
            self._violate(
                "detection-too-short",
                f"{elapsed} ns; the minimum is {shortest / 1000:g} us",
                shortest - elapsed,
            )
        elif scanner.pulses != test.pulses:
            self._violate("detection-gclk", "GCLK must stand still during the test")
        elif scanner.row_changes != test.row_changes:
            self._violate("detection-row-change", "the row must be held during the test")
        else:
            rows = [row for row in scanner.rows if row < self.lines]
            words = [
                reduce(or_, (self._conducting_bits(chip, row) for row in rows), 0)
                for chip in self._all_chips
            ]
        self._eliminate(words)
        self._answer(words)
        self._refresh_display()
        self._note_light()

    def _eliminate(self, results: Sequence[int]) -> None:
        """A chip cannot see the rows, so it is taken to count its tests from the last reset."""
        line = self._tests % self._scanner.lines
        self._tests += 1
        for chip, word in enumerate(results):
            if self._field(chip, "cross_elimination"):
                first = self._first_channel(chip, line)
                self._eliminated[chip] -= set(range(first, first + self.width))
                self._eliminated[chip] |= {
                    first + n for n in range(self.width) if not word >> n & 1
                }
