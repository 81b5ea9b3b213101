"""MBI5034: 16 on/off outputs, with a gain and open detection."""

from .._guards import const
from .common.onoff_gain import GainOnOffDriver
from .common.registers import Field, Register
from .limits import Limits

# Control commands: the rising CLK edges while LE is high. The data latch has none.
_OPEN_DETECTION = const(1)
_WRITE_CONFIGURATION = const(4)
_READ_CONFIGURATION = const(5)


class MBI5034(GainOnOffDriver):
    _LIMITS = Limits(
        vr_ext=0.61, ratio=23, iout_ma=(45, 30), clk_mhz=(30, 20), clk_pulse_ns=(20, 20)
    )
    _TESTS = ("open_channels",)

    # Bits 9:6 stay 0101, or the chip drops the write.
    _REGISTERS = (Register(default=0x716B, write=_WRITE_CONFIGURATION, read=_READ_CONFIGURATION),)
    timed_by_oe = Field(0xC, (None, None, True, False), uniform=True)
    gain_code = Field(0, 64)

    detection_us = 10
    """How long OE stays on in a test, with the field timed_by_oe set."""

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        return self._find(_OPEN_DETECTION, self.detection_us if self.timed_by_oe else 0)
