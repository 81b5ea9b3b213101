"""MBI5153: MBI5252 with up to 32 lines, a third register and cross elimination."""

from .._guards import const, finish
from .common.registers import FLAG, Field, Register
from .mbi5252 import MBI5252

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

_WRITE_CONFIGURATION_3 = const(16)
_READ_CONFIGURATION_3 = const(17)


class MBI5153(MBI5252):
    _REGISTERS = MBI5252._REGISTERS + (
        Register(default=0, write=_WRITE_CONFIGURATION_3, read=_READ_CONFIGURATION_3),
    )
    _LINES = Field(8, 32)  # less one
    reverse_pwm = Field(0xE, FLAG)  # as MBI5152's
    cross_elimination = Field(0xB, FLAG, register=2)
    _CLEAR_FOR_CROSSES = Field(0xF, FLAG, register=2)

    _uses_register_3 = False  # real panels run with it unwritten

    def _registers(self) -> "tuple[Register, ...]":
        return self._REGISTERS if self._uses_register_3 else self._REGISTERS[:2]

    def _check_words(self, words: "Words") -> None:
        MBI5252._check_words(self, words)
        self._uses_register_3 |= any(words[2])

    def _tune_for_hub75(self) -> None:
        if self.lines > 20:
            self.double_refresh = True  # as its guide recommends; else a camera sees flicker

    def eliminate_crosses(self) -> None:
        """Let the chips find open LEDs, and stop the crosses of light that those cause."""
        self._check()
        with self._turns:
            try:
                self._while_paused(self._find_crosses)
            finally:
                finish(MBI5153._show, self)

    def _find_crosses(self) -> None:
        words = self._draft().with_field(MBI5153.cross_elimination, True)
        testing = [register[:] for register in words]
        MBI5153._CLEAR_FOR_CROSSES.put(testing, 0)
        self._frame.is_out_of_step = True
        try:
            self._send(self._software_reset)
            self._write(testing)
            for _ in range(self.lines):
                self._test_line()
                self._next_line()
        finally:
            finish(self._write, words)
