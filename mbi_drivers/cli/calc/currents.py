"""Rext, gain and current, by the drivers' own figures."""

import math

import mbi_drivers

from ..._guards import number
from ...chips.common.driver import Driver
from ...chips.common.gain import Gain, decode, encode
from ...sim.chips import CHIPS

_E24: tuple[int, ...] = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51)
_E24 += (56, 62, 68, 75, 82, 91)


class Chip:
    """One chip at one supply voltage."""

    def __init__(self, name: str, vdd: float) -> None:
        self.name, self.vdd, self.spec = name, vdd, CHIPS[name]
        self.is_low_voltage = low = vdd < 4.5
        kind: type[Driver] = getattr(mbi_drivers, name)
        self.width, self._limits = kind.width, kind._LIMITS
        self.highest_ma, self.clock_hz = self._limits.iout_ma[low], self._limits.clk_mhz[low] * 1e6
        # The drivers allow any lower current, so only the models know where accuracy ends.
        self.lowest_ma = (self.spec.at_3v3 if low else self.spec.at_5v).current_ma[0]
        self.gain_codes = 0
        self.default_code: int | None = None
        if issubclass(kind, Gain):
            self.gain_codes = kind.gain_code.codes
            (self.default_code,) = kind.gain_code.read([[each.default] for each in kind._REGISTERS])

    def gclk_hz(self, multiplier: bool) -> float:
        mhz = self._limits.multiplied_gclk_mhz if multiplier else self._limits.gclk_mhz
        return mhz[self.is_low_voltage] * 1e6

    def gain(self, code: int | None) -> float:
        return 1.0 if code is None else decode(code, self.gain_codes)

    def code(self, gain: float, rext: float | None = None) -> int:
        """The code that a driver would choose. Raises ValueError as the driver does."""
        highest = self.highest_ma / self.current_ma(rext, None) if rext else 2
        return encode(number("gain", gain, 0.125, 2), self.gain_codes, highest)

    def current_ma(self, rext: float, code: int | None) -> float:
        return 1000 * self._limits.volts * self.gain(code) / rext

    def rext(self, current_ma: float, code: int | None) -> float:
        return self.current_ma(1, code) / current_ma


def next_e24(ohms: float) -> float:
    """Rounded up, so that the current is never more than was asked for."""
    decade = 10.0 ** (math.floor(math.log10(ohms)) - 1)
    return next(step * decade for step in (*_E24, 100) if step * decade >= ohms * (1 - 1e-9))
