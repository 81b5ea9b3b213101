"""MBI5043: 16 outputs with 16-bit PWM, clocked by GCLK."""

from .._guards import const
from .common.registers import FLAG, Field, Register
from .common.static import StaticDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

# Control commands: the rising DCLK edges while LE is high.
_READ_CONFIGURATION = const(5)
_WRITE_CONFIGURATION = const(11)

_ENABLE = const(0x0001)


class MBI5043(StaticDriver):
    _DATA_LATCH = 1
    _GLOBAL_LATCH = 3
    _PRE_ACTIVE = 15  # "enable writing"
    # The GM package allows 30 mA. The pulse is MBI5030's.
    _LIMITS = Limits(
        vr_ext=0.61,
        ratio=23,
        iout_ma=(45, 30),
        clk_mhz=(30, 25),
        clk_pulse_ns=(15, 20),
        gclk_mhz=(33, 20),
        multiplied_gclk_mhz=(16.5, 10),
    )
    _REGISTERS = (Register(default=0x02B0, write=_WRITE_CONFIGURATION, read=_READ_CONFIGURATION),)
    pwm_delay = Field(0xE, (0, 2, 4, 8))  # GCLKs
    precharge_mode = Field(0xB, (1, 2, 3, 4))
    colour_shift_a = Field(0xA, FLAG)
    gain_code = Field(4, 64)
    multiplier = Field(3, FLAG)  # counts both GCLK edges
    colour_shift_b = Field(2, FLAG)
    enabled = Field(0, FLAG)

    def _prepare(self) -> None:
        MBI5043.enabled.put(self._words, 1)

    def _check_words(self, words: "Words") -> None:
        StaticDriver._check_words(self, words)
        if any(MBI5043.multiplier.read(words)):
            limit = self._LIMITS.multiplied_gclk_mhz
            self._rating.check_rate("with the multiplier, gclk_hz", self.gclk_hz, limit)

    def _while_darkening(self, word: int) -> int:
        return word & ~_ENABLE  # what the PWM holds at power-on is unknown
