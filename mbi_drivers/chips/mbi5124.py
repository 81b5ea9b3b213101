"""MBI5124: 16 on/off outputs, with a register that is tuned to the LEDs' colour."""

from .._guards import const
from .catalogue import limits_of
from .common.onoff import OnOffDriver
from .common.registers import Field, Register, Registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.registers import Words

# Control commands: the rising CLK edges while LE is high. Counts 2, 3 and over 5 are forbidden.
_WRITE_CONFIGURATION = const(4)
_READ_CONFIGURATION = const(5)

_RECOMMENDED = {"red": 0x7D6B, "green": 0xF16B, "blue": 0xED6B}


class MBI5124(Registers, OnOffDriver):
    """Its fields and its power-on word are unknown, so nothing is written until it is asked for."""

    _LIMITS = limits_of("MBI5124")
    _CLOCKED_LATCH = 1
    _REGISTERS = (Register(default=0, write=_WRITE_CONFIGURATION, read=_READ_CONFIGURATION),)
    word = Field(0, 65536)

    _is_configured = False

    def _prepare(self) -> None:
        self._words = self._default_words()

    def _registers(self) -> "tuple[Register, ...]":
        return self._REGISTERS if self._is_configured else ()

    def _restore_chips(self) -> None:
        if self._is_configured:
            self._write(self._words)

    def _write(self, words: "Words") -> None:
        self._is_configured = True
        Registers._write(self, words)

    @property
    def colour(self) -> "str | None":
        """The colour whose recommended word every chip has, if there is one."""
        return {word: name for name, word in _RECOMMENDED.items()}.get(self.word)

    @colour.setter
    def colour(self, value: str) -> None:
        self.configure(colour=value)

    def configure(
        self, *, chip: "int | None" = None, lane: "int | None" = None, **fields: object
    ) -> None:
        """Write the recommended word for colour="red", "green" or "blue", or any word=."""
        self._check()
        if "colour" in fields:
            colour = fields.pop("colour")
            if colour not in tuple(_RECOMMENDED) or "word" in fields:
                raise ValueError('colour must be "red", "green" or "blue", and stands for word=')
            fields["word"] = _RECOMMENDED[str(colour)]
        is_partial = chip is not None or lane is not None or not fields
        if is_partial and not (self._is_configured or self._wanted):
            # One write reaches every chip, and there is no default to give the others.
            raise ValueError("first give every chip a colour= or word=, without chip= or lane=")
        Registers.configure(self, chip=chip, lane=lane, **fields)
