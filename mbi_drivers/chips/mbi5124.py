"""MBI5124: 16 on/off outputs, with a register that is tuned to the LEDs' colour."""

from .onoff import OnOffDriver
from .registers import Registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_RECOMMENDED = {"red": 0x7D6B, "green": 0xF16B, "blue": 0xED6B}


class MBI5124(Registers, OnOffDriver):
    """Its fields and its power-on word are unknown, so nothing is written until configure()."""

    _LIMITS = (18.45, (25, 10), (25, 12), (20, 20))  # 1.23 V x 15
    _REGISTERS = ((0, 4, 5),)
    _FIELDS = (("word", 0, 0, 65536),)

    _is_configured = False

    _prepare = Registers._reset

    def _restore(self) -> None:
        if self._is_configured:
            self._commit(self._words)

    def _commit(self, words: "list[list[int]]") -> None:
        self._is_configured = True
        Registers._commit(self, words)

    def configure(
        self, *, chip: "int | None" = None, lane: "int | None" = None, **fields: "Any"
    ) -> None:
        """Write the recommended word for colour="red", "green" or "blue", or any word=."""
        self._check()
        if "colour" in fields:
            colour = fields.pop("colour")
            if colour not in tuple(_RECOMMENDED) or "word" in fields:
                raise ValueError('colour must be "red", "green" or "blue", and stands for word=')
            fields["word"] = _RECOMMENDED[colour]
        if not self._is_configured and (chip is not None or lane is not None or not fields):
            # One write reaches every chip, and there is no default to give the others.
            raise ValueError("first give every chip a colour= or word=, without chip= or lane=")
        Registers.configure(self, chip=chip, lane=lane, **fields)
