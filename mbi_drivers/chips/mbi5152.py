"""MBI5152: 16 outputs with 16- or 14-bit PWM, for panels of up to 16 lines."""

from .._guards import const
from .common.registers import FLAG, Field, Register
from .limits import Limits
from .mbi5252 import MacroblockScanned

# Control commands: the rising DCLK edges while LE is high. The others are MBI5252's.
_WRITE_CONFIGURATION_1 = const(4)
_READ_CONFIGURATION_1 = const(5)
_WRITE_CONFIGURATION_2 = const(8)
_READ_CONFIGURATION_2 = const(9)


class MBI5152(MacroblockScanned):
    # Only its programming guide is available. The pulse is MBI5252's, and the rest is unknown.
    _LIMITS = Limits(clk_pulse_ns=(12, 13))
    _LONG_LINES_AT_BITS = 16
    _REGISTERS = (
        Register(default=0x032B, write=_WRITE_CONFIGURATION_1, read=_READ_CONFIGURATION_1),
        Register(default=0x1410, write=_WRITE_CONFIGURATION_2, read=_READ_CONFIGURATION_2),
    )
    reverse_pwm = Field(0xE, FLAG)
    _LINES = Field(8, 16)  # less one
    _GREY_BITS = Field(7, (16, 14))
    open_threshold = Field(8, (0.3, 0.4, 0.5, 0.6), register=2)  # volts
    dim_line_ns = Field(1, (0, 6, 9, 15, 18, 21, 27, 33), register=2)
    reverse_trim = Field(0, FLAG, register=2)

    def _line_timing(self) -> "tuple[int, bool]":
        return ((1024 if self.bits == 16 else 512) >> int(self.multiplier)) + 1, self.multiplier
