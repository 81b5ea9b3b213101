"""Rext, gain and current, by the drivers' own figures."""

import math
from typing import Any

import mbi_drivers

from ...chips import current, fields
from ...sim.chips import CHIPS

_E24: tuple[int, ...] = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51)
_E24 += (56, 62, 68, 75, 82, 91)


class Chip:
    """One chip at one supply voltage."""

    def __init__(self, name: str, vdd: float) -> None:
        self.name, self.vdd, self.spec = name, vdd, CHIPS[name]
        self.is_low_voltage = vdd < 4.5
        self._class: Any = getattr(mbi_drivers, name)
        self.width: int = self._class.width
        self._volts, *pairs = self._class._LIMITS
        self._limits = [self._volts] + [pair[self.is_low_voltage] for pair in pairs]
        self.highest_ma: float = self._limits[1]
        # The drivers allow any lower current, so only the models know where accuracy ends.
        limits = self.spec.at_3v3 if self.is_low_voltage else self.spec.at_5v
        self.lowest_ma = limits.current_ma[0]
        self.clock_hz: float = self._limits[2] * 1e6
        self.gain_codes = self._class._FIELDS[0][3] if hasattr(self._class, "set_gain") else 0

    def gclk_hz(self, multiplier: bool) -> float:
        return float(self._limits[4 + multiplier] * 1e6)

    def gain(self, code: int | None) -> float:
        return 1.0 if code is None else current.decode(code, self.gain_codes)

    def default_code(self) -> int | None:
        return self._code_in(self._class._REGISTERS[0][0]) if self.gain_codes else None

    def code(self, gain: float, rext: float | None = None) -> int:
        """The code that a driver would choose. Raises ValueError as the driver does."""
        driver = self._class.__new__(self._class)  # with no pins behind it
        driver.chips, driver._words, driver._limits = 1, [[0]], self._limits
        driver._full_ma = rext and [self.current_ma(rext, None)]
        return self._code_in(fields.with_gains(driver, gain)[0][0])

    def _code_in(self, word: int) -> int:
        return int(word >> self._class._FIELDS[0][2] & self.gain_codes - 1)

    def current_ma(self, rext: float, code: int | None) -> float:
        return float(1000 * self._volts * self.gain(code) / rext)

    def rext(self, current_ma: float, code: int | None) -> float:
        return self.current_ma(1, code) / current_ma


def next_e24(ohms: float) -> float:
    """Rounded up, so that the current is never more than was asked for."""
    decade = 10.0 ** (math.floor(math.log10(ohms)) - 1)
    return next(step * decade for step in (*_E24, 100) if step * decade >= ohms * (1 - 1e-9))
