"""ICN2053, also sold as ICND2153 and FM6353: 16 PWM outputs, for panels of up to 32 lines.

No document of its maker was found. All of this is from captures and from code that lights panels.
"""

from .._guards import const, whole
from .common.driver import Limits
from .common.registers import FLAG, Field, Register
from .common.scanned import ScannedDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

# Commands: the rising CLK edges while LE is high.
_VSYNC = const(3)
_OUTPUTS_ON = const(12)
_OUTPUTS_OFF = const(13)

_PULSES = const(138)  # in a line, at the one refresh multiple that has been seen
_SEEN_MULTIPLE = const(3)
_HIGH_RANGE = const(256)  # of the gain's code


class ICN2053(ScannedDriver):
    # The pulse is MBI5252's, and the other limits are unknown.
    _LIMITS = Limits(clk_pulse_ns=(12, 13))
    _USUAL_BITS = 16
    _GO_DARK = _OUTPUTS_OFF
    # The power-on words are unknown: these are ones that work.
    _REGISTERS = (
        Register(default=0x1F70, write=4, read=5),
        Register(default=0x6707, write=6, read=7),
        Register(default=0x40F7, write=8, read=9),
        Register(default=0x0040, write=10, read=11),
        Register(default=0x0008, write=2, read=0),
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
        return code % _HIGH_RANGE / (128 if code & _HIGH_RANGE else 512)

    def _code_for(self, gain: float, highest: float) -> int:
        return (
            min(255, round(gain * 512)) if gain < 0.5 else _HIGH_RANGE + min(255, round(gain * 128))
        )

    def _turn_down(self, gain: float) -> None:
        """The gain's bits are only inferred, so they change only if the user asks."""


class ICND2153(ICN2053):
    pass


class FM6353(ICN2053):
    pass
