"""The members of chips that have registers. fields.py does the work."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver
else:
    # MicroPython searches bases depth first, so a mixin cannot share a base with its host.
    Driver = object

FLAG = (False, True)


class Registers(Driver):
    _REGISTERS: "Any"  # (default word, write count, read count) for each
    # (name, register from 0, lowest bit, the value of each code or the number of codes), and
    # True at the end of a field that must be the same in every chip
    _FIELDS: "Any"
    _PRE_ACTIVE = 0  # the count that must come before a write

    _words: "list[list[int]]"  # for each register, a word for each chip, lane by lane
    _wanted: "list[list[int]] | None" = None  # from a callback, until they can be written

    def _reset(self, gain: "Any" = None, *words: int) -> None:
        """Start from these words or the defaults, and from this gain if there is one."""
        words = words or tuple(each[0] for each in self._REGISTERS)
        self._words = [[word] * (self.lanes * self.chips) for word in words]
        if gain is not None:
            from .fields import with_gains

            self._words = with_gains(self, gain)

    def _check_words(self, words: "list[list[int]]") -> None:
        """Raise if the chips must not be given these."""

    def _commit(self, words: "list[list[int]]") -> None:
        from .commands import write

        self._words = words
        for index in range(len(words)):
            write(self, index, words[index])

    def configure(
        self, *, chip: "int | None" = None, lane: "int | None" = None, **fields: "Any"
    ) -> None:
        """Set register fields by name, at once, in every chip or in the `chip` and `lane` given."""
        from .fields import configure

        configure(self, chip, lane, fields)

    def read_config(self, register: int = 1) -> "list[Any]":
        """Read each chip's register back through SDO, lane by lane and chip 0 first."""
        from .inspection import read_config

        return read_config(self, register)
