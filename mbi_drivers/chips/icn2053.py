"""ICN2053, also sold as ICND2153 and FM6353: 16 PWM outputs, for panels of up to 32 lines.

No document of its maker was found. All of this is from captures and from code that lights panels.

A frame is 16 data latches for each line, OUT15 first. Then, with GCLK stopped at the end of a
pass: pre-active, outputs on, VSYNC. ScannedDriver._show() does that.
"""

from .._guards import const, whole
from .common.registers import FLAG, Field, Register
from .common.scanned import ScannedDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

# Commands: the rising CLK edges while LE is high. The class has two more.
_WRITE_REGISTER_5 = const(2)
_VSYNC = const(3)
_WRITE_REGISTER_1 = const(4)
_READ_REGISTER_1 = const(5)
_WRITE_REGISTER_2 = const(6)
_READ_REGISTER_2 = const(7)
_WRITE_REGISTER_3 = const(8)
_READ_REGISTER_3 = const(9)
_WRITE_REGISTER_4 = const(10)
_READ_REGISTER_4 = const(11)
_OUTPUTS_ON = const(12)
_OUTPUTS_OFF = const(13)

_PULSES = const(138)  # in a line, at the one refresh multiple that has been seen
_SEEN_MULTIPLE = const(3)
# The gain's code is a range bit above a level, and the gain is the level over that range's divisor.
_HIGH_RANGE = const(256)
_TOP_LEVEL = const(255)
_LOW_DIVISOR = const(512)
_HIGH_DIVISOR = const(128)


class ICN2053(ScannedDriver):
    _DATA_LATCH = 1
    _PRE_ACTIVE = 14  # before each write, and before outputs on
    # The pulse is MBI5252's, and the other limits are unknown.
    _LIMITS = Limits(clk_pulse_ns=(12, 13))
    _USUAL_BITS = 16
    _GO_DARK = _OUTPUTS_OFF
    # The power-on words are unknown: these are ones that work.
    _REGISTERS = (
        Register(default=0x1F70, write=_WRITE_REGISTER_1, read=_READ_REGISTER_1),
        Register(default=0x6707, write=_WRITE_REGISTER_2, read=_READ_REGISTER_2),
        Register(default=0x40F7, write=_WRITE_REGISTER_3, read=_READ_REGISTER_3),
        Register(default=0x0040, write=_WRITE_REGISTER_4, read=_READ_REGISTER_4),
        Register(default=0x0008, write=_WRITE_REGISTER_5, read=0),
    )
    _LINES = Field(8, 32)  # less one
    low_grey_tuning = Field(6, 4)
    _REFRESH_MULTIPLE = Field(4, 4)
    reverse_pwm = Field(3, FLAG)
    blanking_level = Field(0xA, 32, register=2)
    gain_code = Field(1, 512, register=2)  # inferred from FM6363

    def _prepare(self, bits: int, multiplier: "bool | None") -> int:
        whole("bits", bits, 12, 16)
        if multiplier:
            raise ValueError("%s has no GCLK multiplier: leave it out" % type(self).__name__)
        vsync = self._stream(_VSYNC)
        self._vsync = self._stream(self._PRE_ACTIVE) + self._stream(_OUTPUTS_ON) + vsync
        self._software_reset = self._stream(_OUTPUTS_OFF) + vsync  # it has no such command
        return 0  # with fewer bits, the top ones stay 0

    def _check_words(self, words: "Words") -> None:
        ScannedDriver._check_words(self, words)
        if set(ICN2053._REFRESH_MULTIPLE.read(words)) != {_SEEN_MULTIPLE}:
            raise ValueError("bits 5:4 of register 1 must be 3: no other line length is confirmed")

    def _line_timing(self) -> "tuple[int, bool]":
        return _PULSES, False

    def _gain_of(self, code: int) -> float:
        return (code & _TOP_LEVEL) / (_HIGH_DIVISOR if code & _HIGH_RANGE else _LOW_DIVISOR)

    def _code_for(self, gain: float, highest: float) -> int:
        if gain < _HIGH_RANGE / _LOW_DIVISOR:
            return min(_TOP_LEVEL, round(gain * _LOW_DIVISOR))
        return _HIGH_RANGE + min(_TOP_LEVEL, round(gain * _HIGH_DIVISOR))

    def _turn_down(self, gain: float) -> None:
        """The gain's bits are only inferred, so they change only if the user asks."""


class ICND2153(ICN2053):
    pass


class FM6353(ICN2053):
    pass
