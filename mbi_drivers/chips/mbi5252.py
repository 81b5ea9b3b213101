"""MBI5252: 16 outputs with 14- or 13-bit PWM, for panels of up to 16 lines.

A frame is 16 data latches for each line, line 0 and OUT15 first, with values in the top bits of
their words. GCLK runs meanwhile, at 20 % of DCLK or more. After 50 more pulses it stops in a dead
time, and VSYNC shows the frame. ScannedDriver._show() does that; scan/__init__.py has the times.
"""

from .._guards import const, finish
from .common.registers import FLAG, Field, Register
from .common.scanned import ScannedDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.inspector import Inspector
    from .common.registers import Words

# Control commands: the rising DCLK edges while LE is high. The class below has two more.
_STOP_ERROR_DETECTION = const(1)
_VSYNC = const(2)
_WRITE_CONFIGURATION_1 = const(4)
_READ_CONFIGURATION_1 = const(5)
_START_ERROR_DETECTION = const(7)
_WRITE_CONFIGURATION_2 = const(8)
_READ_CONFIGURATION_2 = const(9)
_SOFTWARE_RESET = const(10)

_DETECTION_US = const(200)  # MBI5153's guide asks for over 100 us, the datasheet for 700 ns


class MacroblockScanned(ScannedDriver):
    """What MBI5252 shares with MBI5152 and their siblings."""

    _DATA_LATCH = 1
    _PRE_ACTIVE = 14  # before each write
    _TESTS = ("open_channels",)
    _GO_DARK = _SOFTWARE_RESET  # sent when a soft reset stops GCLK
    # Configuration register 1. A chip adds its `_LINES` and `_GREY_BITS`.
    ghost_elimination = Field(0xF, FLAG)
    multiplier = Field(6, FLAG, uniform=True)
    gain_code = Field(0, 64)
    _GREY_BITS: Field

    def _prepare(self, bits: int, multiplier: "bool | None") -> int:
        kind, highest_mhz = type(self), self._LIMITS.multiplied_gclk_mhz[self._rating.supply]
        if multiplier is None:
            multiplier = not self.needs_refresh and self.gclk_hz <= highest_mhz * 1_000_000
        kind._GREY_BITS.put(self._words, kind._GREY_BITS.encode("bits", bits))
        kind.multiplier.put(self._words, int(bool(multiplier)))
        self._vsync, self._software_reset = self._stream(_VSYNC), self._stream(_SOFTWARE_RESET)
        return 16 - bits  # values sit this far left

    def _check_words(self, words: "Words") -> None:
        ScannedDriver._check_words(self, words)
        kind = type(self)
        if set(kind._GREY_BITS.read(words)) != {self.bits}:
            raise ValueError(
                "that word is not for %d bits: pass its bits= to the constructor" % self.bits
            )
        if self._same_in_all(kind.multiplier, words):
            limit = self._LIMITS.multiplied_gclk_mhz
            self._rating.check_rate("with the multiplier, gclk_hz", self.gclk_hz, limit)

    def _same_in_all(self, field: Field, words: "Words") -> object:
        values = set(field.read(words))
        if len(values) > 1:
            raise ValueError("that word changes a line's length, so write it to every chip first")
        return values.pop()

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. The panel is dark while each line is tested."""
        return self._inspect(self._detect)  # which first stops GCLK on line 0, and proves SDO

    def _test_line(self) -> None:
        start, stop = self._stream(_START_ERROR_DETECTION), self._stream(_STOP_ERROR_DETECTION)
        # The command that stops a test is also the data latch, and may be counted as one.
        self._frame.is_out_of_step = self._is_testing = True
        try:
            self._send(start)
        finally:
            try:
                finish(self._wires.clk.sleep_us, _DETECTION_US)
            finally:
                self._send(stop)

    def _detect(self, reader: "Inspector") -> "list[int]":
        found = []
        for line in range(self.lines):
            self._test_line()
            found += reader.channels(level=0, line=line)  # an open LED reads 0
            self._next_line()  # selects its row
        return sorted(found)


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
        """Each of the two fields halves a line's 512 pulses. One more is the dead time."""
        return (512 >> int(self.multiplier) + int(self.double_refresh)) + 1, self.multiplier
