"""Configuration registers, and their fields as attributes."""

from ..._guards import collapse, finish, get_early, set_early, whole
from ...transports.stream import put_word, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, overload

    from .draft import Draft
    from .draft import Words as Words
    from .driver import Driver
    from .inspector import Inspector
else:
    # MicroPython searches bases depth first, so a mixin cannot share a base with its host.
    Driver = object

FLAG = (False, True)


class Register:
    def __init__(self, *, default: int, write: int, read: int, read_only: int = 0) -> None:
        """`write` and `read` are the commands' counts, or 0. The chip sets `read_only` itself."""
        self.default, self.write, self.read, self.read_only = default, write, read, read_only


class Field:
    """Bits of a register, from `bit` up. `values` is the value of each code, or their number.

    Bits A:8 are Field(8, 8). Users get it as an attribute and in configure().
    A `uniform` field must be the same in every chip.
    """

    def __init__(
        self, bit: int, values: "int | Sequence[object]", register: int = 1, uniform: bool = False
    ) -> None:
        self._bit, self._values, self._index, self.uniform = bit, values, register - 1, uniform
        self.codes = values if isinstance(values, int) else len(values)

    if TYPE_CHECKING:

        @overload
        def __get__(self, driver: None, kind: object = None) -> "Field": ...
        @overload
        def __get__(self, driver: "Registers", kind: object = None) -> Any: ...
        def __get__(self, driver: object, kind: object = None) -> Any: ...

    else:

        def __get__(self, driver, kind=None):
            if driver is None:
                return self
            return (
                collapse(self.read(driver._written()))
                if driver._arguments
                else get_early(driver, self)
            )

    def __set__(self, driver: "Registers", value: object) -> None:
        if driver._arguments:
            driver._commit(driver._draft().with_field(self, value))
        else:
            set_early(driver, self, value)

    def read(self, words: "Words") -> "list[Any]":
        """Its value in each chip."""
        codes = [word >> self._bit & self.codes - 1 for word in words[self._index]]
        return codes if isinstance(self._values, int) else [self._values[code] for code in codes]

    def encode(self, name: str, value: object) -> int:
        if isinstance(self._values, int):
            return whole(name, value, 0, self.codes - 1)
        if value is None or value not in self._values:
            choices = ", ".join([repr(each) for each in self._values if each is not None])
            raise ValueError("%s must be one of %s, not %r" % (name, choices, value))
        return self._values.index(value)

    def put(self, words: "Words", code: int, chips: "Sequence[int] | None" = None) -> None:
        register = words[self._index]
        for at in range(len(register)) if chips is None else chips:
            register[at] = register[at] & ~(self.codes - 1 << self._bit) | code << self._bit


class Registers(Driver):
    """A mixin for chips that have registers."""

    _HAS_REGISTERS = True
    _REGISTERS: "tuple[Register, ...]"
    _PRE_ACTIVE = 0  # the count that must come before a write
    _NO_COUNT = 0  # in a Register, for a command that is not known

    _words: "Words"  # as in the chips
    _wanted: "Words | None" = None  # until their turn comes

    def _default_words(self) -> "Words":
        return [[each.default] * (self.lanes * self.chips) for each in self._REGISTERS]

    def _written(self) -> "Words":
        return self._words

    def _registers(self) -> "tuple[Register, ...]":
        """Those that are written."""
        return self._REGISTERS

    def _check_words(self, words: "Words") -> None:
        """Raise if the chips must not be given these."""

    def _register_stream(self, register: Register, words: "list[int]") -> bytearray:
        lanes, chips = self.lanes, self.chips
        data = stream(lanes, [(16 * chips, register.write)])
        for at, word in enumerate(words):
            put_word(data, lanes, at // chips, 16 * (chips - at % chips), word)
        count = self._PRE_ACTIVE
        return stream(lanes, [(count, count)]) + data if count else data

    def _write(self, words: "Words") -> None:
        """With the chain paused. Safe to repeat."""
        self._words = words
        for index, register in enumerate(self._registers()):
            self._send(self._register_stream(register, words[index]))
        self._follow_words()

    def _follow_words(self) -> None:
        """Bring up to date whatever depends on them."""

    def _harmless_command(self) -> "int | None":
        return self._REGISTERS[0].read

    def _draft(self, chip: "int | None" = None, lane: "int | None" = None) -> "Draft":
        from .draft import Draft

        self._check()
        return Draft(self, self._wanted or self._words, chip, lane)

    def _commit(self, words: "Words") -> None:
        self._check_words(words)
        self._wanted = words
        self._turns.run(Registers._write_wanted, self)

    def _write_wanted(self) -> None:
        words, self._wanted = self._wanted or self._words, None
        self._while_paused(finish, self._write, words)

    def configure(
        self, *, chip: "int | None" = None, lane: "int | None" = None, **fields: object
    ) -> None:
        """Set register fields by name, at once, in every chip or in the `chip` and `lane` given."""
        self._commit(self._draft(chip, lane).with_fields(fields, Field))

    def read_config(self, register: int = 1) -> "list[Any]":
        """Read each chip's register back through SDO, lane by lane and chip 0 first."""
        self._check()
        index = whole("register", register, 1, len(self._words)) - 1
        if self._REGISTERS[index].read == self._NO_COUNT:
            raise ValueError("no command is known that reads register %d" % register)
        return self._inspect(self._read, index)

    def _read(self, reader: "Inspector", index: int) -> "list[Any]":
        self._command(self._REGISTERS[index].read)
        return reader.register(self._words[index])
