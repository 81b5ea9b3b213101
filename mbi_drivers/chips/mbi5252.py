"""MBI5252: 16 outputs with 14- or 13-bit PWM, for panels of up to 16 lines."""

from .._guards import const
from .common.driver import Limits
from .common.registers import FLAG, Field, Register
from .common.scanned_mbi import MacroblockScanned

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

# Control commands: the rising DCLK edges while LE is high. The family's file has the others.
_WRITE_CONFIGURATION_1 = const(4)
_READ_CONFIGURATION_1 = const(5)
_WRITE_CONFIGURATION_2 = const(8)
_READ_CONFIGURATION_2 = const(9)


class MBI5252(MacroblockScanned):
    _LIMITS = Limits(
        vr_ext=0.61,
        ratio=24,
        iout_ma=(20, 10),
        clk_mhz=(30, 25),
        clk_pulse_ns=(12, 13),
        gclk_mhz=(33, 20),
        multiplied_gclk_mhz=(16.6, 10),
    )
    _USUAL_GCLK_HZ = 12_500_000
    _REGISTERS: "tuple[Register, ...]" = (
        Register(default=0x032B, write=_WRITE_CONFIGURATION_1, read=_READ_CONFIGURATION_1),
        Register(default=0x1010, write=_WRITE_CONFIGURATION_2, read=_READ_CONFIGURATION_2),
    )
    _LINES = Field(8, 16)  # less one
    _GREY_BITS = Field(7, (14, 13))
    double_refresh = Field(0xA, FLAG, register=2, uniform=True)
    dim_line_ns = Field(1, (0, 5, 10, 15, 20, 25, 30, 35), register=2)

    def _check_words(self, words: "Words") -> None:
        MacroblockScanned._check_words(self, words)
        self._same_in_all(MBI5252.double_refresh, words)

    def _line_timing(self) -> "tuple[int, bool]":
        return (512 >> int(self.multiplier) + int(self.double_refresh)) + 1, self.multiplier
