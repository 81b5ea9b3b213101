"""Setup, hold, width and rate rules. Pins run these only for edges that come close together."""

from __future__ import annotations

from ..pin import Pin
from ..timeline import LONG_AGO, Timeline
from .wiring import Wiring

_FALL, _RISE = 0, 1


def _period_ns(mhz: float) -> int:
    # Rounded down, because edge times are whole nanoseconds.
    return int(1000 / mhz) if mhz else 0


class EdgeRules:
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        self._timeline = timeline
        self._wiring = wiring
        self._limits = wiring.limits
        self._sampled_oe = [pin for pin in wiring.oe if pin and self._limits.oe_setup]
        self._clk_period_ns = _period_ns(self._limits.clk_mhz)
        if wiring.chips > 1:  # a bit must leave one chip, and be set up at the next, in a period
            handover_ns = self._limits.clk_to_sdo + self._limits.sdi_setup
            self._clk_period_ns = max(self._clk_period_ns, handover_ns)
        self.gclk_mhz = self._limits.gclk_mhz
        self.read_command_ns = LONG_AGO
        wiring.clk._checks.append(self._check_clk)
        wiring.le._checks.append(self._check_le)
        for pin in wiring.sdi:
            pin._checks.append(self._check_sdi)
        for pin in self._sampled_oe:
            pin._checks.append(self._check_oe)
        if wiring.gclk is not None:
            wiring.gclk._checks.append(self._check_gclk)
            wiring.gclk._wave_listeners.append(self.check_gclk_wave)

    def check_sdo_read(self) -> None:
        limits, clk = self._limits, self._wiring.clk
        self._since("sdo-too-soon", "CLK to reading SDO", clk._edge_ns[_RISE], limits.clk_to_sdo)
        self._since("sdo-too-soon", "LE to reading SDO", self.read_command_ns, limits.le_to_sdo)

    def check_gclk_wave(self) -> None:
        wave = self._wiring.gclk.wave if self._wiring.gclk else None
        if wave is not None:
            require = self._timeline._require_ns
            require("gclk-rate", "the GCLK period", 1e9 / wave.hz, _period_ns(self.gclk_mhz))
            shorter = min(wave.high_ns, wave.low_ns)
            require("gclk-width", "a GCLK phase", shorter, self._limits.gclk_width)

    def _check_clk(self, level: int) -> None:
        limits, wiring = self._limits, self._wiring
        self._check_clock("clk", wiring.clk, level, limits.clk_width, self._clk_period_ns)
        if not level:
            return
        sdi_changed = max(max(pin._edge_ns) for pin in wiring.sdi)
        self._since("sdi-setup", "SDI to CLK", sdi_changed, limits.sdi_setup)
        le_fell, le_rose = wiring.le._edge_ns
        if wiring.le._level:
            self._since("le-setup", "LE rising to CLK", le_rose, limits.le_setup)
        else:
            minimum = limits.le_to_clk or limits.le_setup
            self._since("le-to-clk", "LE falling to CLK", le_fell, minimum)
            self._since("read-too-soon", "a read to CLK", self.read_command_ns, limits.le_to_sdo)
        for pin in self._sampled_oe:
            self._since("oe-setup", "OE to CLK", max(pin._edge_ns), limits.oe_setup)

    def _check_le(self, level: int) -> None:
        le_fell, le_rose = self._wiring.le._edge_ns
        self._check_hold("le-hold", "CLK to LE", self._limits.le_hold)
        if level:
            self._since("command-gap", "LE low", le_fell, self._limits.le_to_le)
        else:
            self._since("le-width", "LE high", le_rose, self._limits.le_width)

    def _check_sdi(self, level: int) -> None:
        self._check_hold("sdi-hold", "CLK to SDI", self._limits.sdi_hold)

    def _check_oe(self, level: int) -> None:
        self._check_hold("oe-hold", "CLK to OE", self._limits.oe_hold)

    def _check_gclk(self, level: int) -> None:
        assert self._wiring.gclk is not None
        width, period = self._limits.gclk_width, _period_ns(self.gclk_mhz)
        self._check_clock("gclk", self._wiring.gclk, level, width, period)

    def _check_clock(self, name: str, pin: Pin, level: int, width: int, period: int) -> None:
        now, edge_ns = self._timeline.now, pin._edge_ns
        if now - edge_ns[1 - level] >= width and now - edge_ns[level] >= period:
            return  # as nearly every edge of a capture does
        self._since(f"{name}-width", "a clock phase", pin._edge_ns[1 - level], width)
        if level:
            self._since(f"{name}-rate", "the clock period", pin._edge_ns[_RISE], period)

    def _check_hold(self, rule: str, what: str, minimum: int) -> None:
        self._since(rule, what, self._wiring.clk._edge_ns[_RISE], minimum)

    def _since(self, rule: str, what: str, then_ns: int, minimum: int) -> None:
        elapsed = self._timeline.now - then_ns
        if elapsed < minimum:
            self._timeline._require_ns(rule, what, elapsed, minimum)
