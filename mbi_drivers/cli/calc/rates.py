"""Refresh and frame rates that the wires allow. A controller may be slower."""

from bisect import bisect_right
from dataclasses import dataclass

from ...scan.gclk import DEAD_HIGH_NS, DEAD_LOW_NS, PULSES_BEFORE_VSYNC
from ...transports import MAX_CHIPS

_DEAD_SECONDS = (DEAD_HIGH_NS + DEAD_LOW_NS) / 1e9
_SCRAMBLED_SECTIONS = 64
_CLOCKS_PER_GCLK = 5


@dataclass(frozen=True)
class Timing:
    family: str
    width: int
    clock_hz: float
    gclk_hz: float = 0
    bits: int = 1
    lines: int = 1
    multiplier: bool = False
    double_refresh: bool = False
    line_pulses: int = 512  # before the multiplier and double refresh, and less the dead time
    documented: bool = True  # whether the dead time, the loading rules and the grey cycle are known

    @property
    def data_hz(self) -> float:
        """GCLK clocks a scan chip's SRAM, so a slow one holds the data back."""
        if self.family == "scan" and self.documented:
            return min(self.clock_hz, _CLOCKS_PER_GCLK * self.gclk_hz)
        return self.clock_hz

    def refresh_hz(self) -> float:
        """How often each LED of a PWM chip is lit."""
        if self.family == "grey":
            return self.grey_cycle_hz() * _SCRAMBLED_SECTIONS
        pulses = self.line_pulses >> self.multiplier + self.double_refresh
        return 1 / (self.lines * (pulses / self.gclk_hz + _DEAD_SECONDS * self.documented))

    def grey_cycle_hz(self) -> float:
        """How often every bit of the grey value is shown."""
        if self.family == "grey":
            return self.gclk_hz / (1 << self.bits)
        return self.refresh_hz() / ((1 << self.bits + self.double_refresh) // self.line_pulses)

    def frame_hz(self, chips: int) -> float:
        depth = 16 if self.family in ("grey", "scan") else 1
        seconds = chips * self.width * depth * self.lines / self.data_hz
        if self.family == "scan" and self.documented:
            seconds += PULSES_BEFORE_VSYNC / self.gclk_hz + _DEAD_SECONDS
        return 1 / seconds

    def longest_chain(self, fps: float) -> int:
        """Chips in one lane, up to the most that the drivers take."""
        return bisect_right(range(1, MAX_CHIPS + 1), -fps, key=lambda n: -self.frame_hz(n))
