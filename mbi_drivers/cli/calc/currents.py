"""Rext, gain and current, by the drivers' own figures, or the models' where there is no class."""

import math

import mbi_drivers

from ..._guards import number
from ...chips.catalogue import named
from ...chips.common.driver import Driver
from ...chips.common.gain import Gain, decode, encode
from ...chips.limits import Rating
from ...sim.chips import CHIPS
from ...sim.panel_chips import PANEL_CHIPS

_E24: tuple[int, ...] = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51)
_E24 += (56, 62, 68, 75, 82, 91)


class Chip:
    """One chip at one supply voltage. An unknown figure is 0, or infinite for `highest_ma`."""

    def __init__(self, name: str, vdd: float) -> None:
        self.name, self.vdd, self.spec = name, vdd, CHIPS[name]
        self.is_low_voltage = low = vdd < 4.5
        self.width, self.volts = self.spec.width, self.spec.rext_volts or 0.0
        self.lowest_ma, self.highest_ma, self.clock_hz = 0.0, math.inf, 0.0
        self._gclk_mhz = (0.0, 0.0)
        self.gain_codes = 0
        self.default_code: int | None = None
        limits = self.spec.at_3v3 if low else self.spec.at_5v
        rated = limits.current_ma
        if name in PANEL_CHIPS:
            self.lowest_ma, self.highest_ma = rated or (0.0, math.inf)
            by_pulses = 1e9 / (2 * limits.clk_width) if limits.clk_width else math.inf
            self.clock_hz = min(limits.clk_mhz * 1e6, by_pulses)
        elif rated:
            # The drivers allow any lower current, so only the models know where accuracy ends.
            self.lowest_ma = rated[0]
            self._take_limits(getattr(mbi_drivers, name))
        elif (first := self.spec.registers[0]).default is not None:
            top, bottom = first.fields["gain"]
            self.gain_codes, self.default_code = (
                2 << top - bottom,
                first.read(first.default, "gain"),
            )

    def _take_limits(self, kind: type[Driver]) -> None:
        limits, low = kind._LIMITS, self.is_low_voltage
        self.width, self.volts = kind.width, limits.volts
        self.highest_ma, self.clock_hz = limits.iout_ma[low], limits.clk_mhz[low] * 1e6
        if self.spec.at_5v.gclk_mhz:
            plain = limits.gclk_mhz[low]
            scans = self.spec.family == "scan"
            self._gclk_mhz = plain, limits.multiplied_gclk_mhz[low] if scans else plain
        if issubclass(kind, Gain):
            self.gain_codes = kind.gain_code.codes
            (self.default_code,) = kind.gain_code.read([[each.default] for each in kind._REGISTERS])

    def driven_hz(self, chips: int) -> int:
        """The fastest that the driver clocks a lane of that many, whatever it is asked for."""
        record = named(self.name)
        assert record
        return Rating(self.name, record.driver()._LIMITS, 0, self.vdd, None, 1).top_hz(chips)

    def gclk_hz(self, multiplier: bool) -> float:
        return self._gclk_mhz[multiplier] * 1e6

    def gain(self, code: int | None) -> float:
        return 1.0 if code is None else decode(code, self.gain_codes)

    def code(self, gain: float, rext: float | None = None) -> int:
        """The code that a driver would choose. Raises ValueError as the driver does."""
        highest = self.highest_ma / self.current_ma(rext, None) if rext and self.lowest_ma else 2
        return encode(number("gain", gain, 0.125, 2), self.gain_codes, highest)

    def current_ma(self, rext: float, code: int | None) -> float:
        return 1000 * self.volts * self.gain(code) / rext

    def rext(self, current_ma: float, code: int | None) -> float:
        return self.current_ma(1, code) / current_ma


def next_e24(ohms: float) -> float:
    """Rounded up, so that the current is never more than was asked for."""
    decade = 10.0 ** (math.floor(math.log10(ohms)) - 1)
    return next(step * decade for step in (*_E24, 100) if step * decade >= ohms * (1 - 1e-9))
