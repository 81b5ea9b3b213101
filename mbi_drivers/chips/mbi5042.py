"""MBI5042: 16 outputs with 16-bit PWM. All of this is from code that drives it."""

from .. import WiringError
from .._guards import const
from .common.registers import FLAG, Field, Register
from .common.static import StaticDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .common.driver import Result

# Control commands: the rising DCLK edges while LE is high. The count below each does the same.
_READ_CONFIGURATION = const(5)
_WRITE_CONFIGURATION = const(11)
_RESET_PWM_COUNTER = const(13)


class MBI5042(StaticDriver):
    _DATA_LATCH = 1
    _GLOBAL_LATCH = 3
    _PRE_ACTIVE = 15
    _SHOW_AT_ONCE = 0x0400  # manual_sync
    # The formula and the pulse are its siblings', and the other limits are unknown.
    _LIMITS = Limits(vr_ext=0.61, ratio=23, clk_pulse_ns=(15, 20))
    _REGISTERS = (Register(default=0x02B0, write=_WRITE_CONFIGURATION, read=_READ_CONFIGURATION),)
    separate_latch = Field(0xF, FLAG, uniform=True)
    counter_reset = Field(0xB, FLAG)
    manual_sync = Field(0xA, FLAG)
    gain_code = Field(4, 64)

    def _prepare(self) -> None:
        """As in the word that is known to work."""
        MBI5042.separate_latch.put(self._words, 1)
        MBI5042.manual_sync.put(self._words, 1)

    def _latches_separately(self) -> bool:
        return bool(self.separate_latch)

    def _inspect(self, test: "Callable[..., Result]", *args: object) -> "Result":
        try:
            return StaticDriver._inspect(self, test, *args)
        except WiringError as error:
            raise WiringError("%s. Some chips with this marking are 10 bits wide, not 16" % error)

    def reset_counter(self) -> None:
        """Restart every chip's PWM cycle together. Turns on the field counter_reset."""
        self._check()
        if self.counter_reset is not True:
            self.counter_reset = True
        self._turns.run(MBI5042._reset_counter, self)

    def _reset_counter(self) -> None:
        self._command(_RESET_PWM_COUNTER)
