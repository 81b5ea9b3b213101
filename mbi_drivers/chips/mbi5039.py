"""MBI5039: 16 on/off outputs, with a gain and open, short and thermal detection."""

from .._guards import const
from .common.onoff_gain import GainOnOffDriver
from .common.registers import Field, Register
from .limits import Limits

# Control commands: the rising CLK edges while LE is high. The data latch has none.
_OPEN_DETECTION = const(1)
_SHORT_DETECTION = const(2)
_THERMAL_DETECTION = const(3)
_WRITE_CONFIGURATION = const(4)
_READ_CONFIGURATION = const(5)


class MBI5039(GainOnOffDriver):
    _LIMITS = Limits(
        vr_ext=0.61, ratio=23, iout_ma=(90, 70), clk_mhz=(30, 25), clk_pulse_ns=(20, 20)
    )
    _TESTS = ("open_channels", "short_channels", "overheated_chips")

    # Bits 9:6 stay 0101, or the chip drops the write.
    _REGISTERS = (Register(default=0x716B, write=_WRITE_CONFIGURATION, read=_READ_CONFIGURATION),)
    short_threshold = Field(0xE, (0.33, 0.45, 0.58, 0.73))  # of VDD
    gain_code = Field(0, 64)

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        return self._find(_OPEN_DETECTION)

    def short_channels(self) -> "list[int]":
        """Channels whose LED is shorted, lit or not."""
        return self._find(_SHORT_DETECTION)

    def overheated_chips(self) -> "list[int]":
        """Chips that are too hot."""
        return self._inspect(self._detect_heat, _THERMAL_DETECTION)
