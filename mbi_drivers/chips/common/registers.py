"""Configuration registers, and their fields as attributes."""

from ... import WiringError
from ..._guards import collapse, finish, note, noted, whole
from ...transports.stream import put_word, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, overload

    from ...transports.readback import Reader
    from .driver import Driver

    Words = list[list[int]]  # for each register, a word for each chip, lane by lane
else:
    # MicroPython searches bases depth first, so a mixin cannot share a base with its host.
    Driver = object

FLAG = (False, True)


class Register:
    def __init__(self, *, default: int, write: int, read: int, read_only: int = 0) -> None:
        """`write` and `read` are the commands' counts. The chip sets `read_only` bits itself."""
        self.default, self.write, self.read, self.read_only = default, write, read, read_only


class Field:
    """Bits of a register, from `bit` up. `values` is the value of each code, or their number.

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
            return collapse(self.read(driver._written())) if driver._given else noted(driver, self)

    def __set__(self, driver: "Registers", value: object) -> None:
        if driver._given:
            driver._set_fields([(self, self.encode("this field", value))], None, None)
        else:
            note(driver, self, value)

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

    _words: "Words"  # as in the chips
    _wanted: "Words | None" = None  # until their turn comes

    def _default_words(self) -> "Words":
        return [[each.default] * (self.lanes * self.chips) for each in self._REGISTERS]

    def _written(self) -> "Words":
        return self._words

    def _registers(self) -> "tuple[Register, ...]":
        """Those that have been written."""
        return self._REGISTERS

    def _check_words(self, words: "Words") -> None:
        """Raise if the chips must not be given these."""

    def _register_stream(self, register: Register, words: "list[int]") -> bytearray:
        lanes, chips = self.lanes, self.chips
        data = stream(lanes, [(16 * chips, register.write)])
        for at, word in enumerate(words):
            put_word(data, lanes, at // chips, 16 * (chips - at % chips), word)
        return self._stream(self._PRE_ACTIVE) + data if self._PRE_ACTIVE else data

    def _write(self, words: "Words") -> None:
        """With the chain paused. Safe to repeat."""
        self._words = words
        for index in range(len(words)):
            self._send(self._register_stream(self._REGISTERS[index], words[index]))

    def _harmless_command(self) -> "int | None":
        return self._REGISTERS[0].read

    def _select(self, chip: "int | None", lane: "int | None") -> "list[int]":
        """Positions in a register's list of words."""
        self._check()
        lanes = range(self.lanes) if lane is None else (whole("lane", lane, 0, self.lanes - 1),)
        chips = range(self.chips) if chip is None else (whole("chip", chip, 0, self.chips - 1),)
        count = self.chips
        return [each * count + at for each in lanes for at in chips]

    def _draft(self) -> "Words":
        return [register[:] for register in self._wanted or self._words]

    def _commit(self, words: "Words") -> None:
        self._check_words(words)
        self._wanted = words
        self._turns.run(Registers._write_wanted, self)

    def _write_wanted(self) -> None:
        words, self._wanted = self._wanted or self._words, None
        self._while_paused(finish, self._write, words)

    def _set_fields(
        self, codes: "list[tuple[Field, int]]", chip: "int | None", lane: "int | None"
    ) -> None:
        chips, words = self._select(chip, lane), self._draft()
        for field, code in codes:
            if field.uniform and len(chips) < len(words[0]):
                raise ValueError("that must be the same in every chip: drop chip= and lane=")
            field.put(words, code, chips)
        self._commit(words)

    def configure(
        self, *, chip: "int | None" = None, lane: "int | None" = None, **fields: object
    ) -> None:
        """Set register fields by name, at once, in every chip or in the `chip` and `lane` given."""
        kind, codes = type(self), []
        for name, value in fields.items():
            field = getattr(kind, name, None)
            if name in ("bits", "lines"):
                raise ValueError("%s shapes the buffer: pass it to the constructor" % name)
            if not isinstance(field, Field) or name[0] == "_":
                names = [each for each in dir(kind) if isinstance(getattr(kind, each, 0), Field)]
                names = [each for each in names if each[0] != "_"]
                raise ValueError(
                    "%s has no field %r. Its fields: %s"
                    % (kind.__name__, name, ", ".join(sorted(names)))
                )
            codes.append((field, field.encode(name, value)))
        self._set_fields(codes, chip, lane)

    def read_config(self, register: int = 1) -> "list[Any]":
        """Read each chip's register back through SDO, lane by lane and chip 0 first."""
        self._check()
        return self._inspect(self._read, whole("register", register, 1, len(self._words)) - 1)

    def _read(self, reader: "Reader", index: int) -> "list[Any]":
        self._command(self._REGISTERS[index].read)
        words = reader.words(self.chips, self._width)
        pairs = [(got, sent) for got, sent in zip(words, self._words[index]) if got is not None]
        if all(got != sent for got, sent in pairs):
            late = all(got & 0x7FFF == sent >> 1 for got, sent in pairs)
            if late or all(got >> 1 == sent & 0x7FFF for got, sent in pairs):
                raise WiringError(
                    "the register reads back shifted by one bit (%s): 0x%04X for 0x%04X. This "
                    "silicon may time its read-back differently, or CLK rings: try a series "
                    "resistor" % (("late" if late else "early",) + pairs[0])
                )
        return words
