"""The lines of Python that give a chain the register words of a capture."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any

from ...chips.common.registers import Field
from ...sim.chips import CHIPS

Words = Mapping[int, Sequence[int]]
"""Each chip's word, by register."""

_PINS = {"scan": "gclk=gclk, address=address", "grey": "gclk=gclk", "commanded": "oe=oe"}
_REFRESH_MULTIPLE = 3  # the only one that ICN2053's driver takes


def lines(chip: str, scan_lines: int, words: Words) -> list[str]:
    """They leave `bus` and the pins to the reader. What no driver call can set is a comment."""
    if not words:
        return []
    kind, family = getattr(import_module("mbi_drivers"), chip, None), CHIPS[chip].family
    if kind is None:
        return [f'# {chip} has no class of its own: give HUB75 chip="{chip}", which sets it up.']
    fields = {name: each for name in dir(kind) if isinstance(each := getattr(kind, name), Field)}
    chips = len(next(iter(words.values())))
    shape = {"chips": chips, **({"lines": scan_lines} if family == "scan" else {})}
    usual = {number: Counter(each).most_common(1)[0][0] for number, each in words.items()}
    if 1 in words and "_LINES" in fields:
        shape["lines"] = _value(fields["_LINES"], usual[1]) + 1
    if 1 in words and "_GREY_BITS" in fields:
        shape["bits"] = _value(fields["_GREY_BITS"], usual[1])
    arguments = ", ".join(f"{name}={value}" for name, value in shape.items())
    code = [f"from mbi_drivers import {chip}", f"leds = {chip}(bus, {arguments}, {_PINS[family]})"]
    for number, each in sorted(words.items()):
        own = {name: field for name, field in fields.items() if field._index == number - 1}
        if family == "scan":
            code += _writes(own, number, usual[number], each)
        else:
            default = CHIPS[chip].registers[number - 1].default or 0
            code += _configures(own, default, usual[number], each)
    return code


def _value(field: Field, word: int) -> Any:
    return field.read([[word]] * (field._index + 1))[0]


def _mask(field: Field) -> int:
    return field.codes - 1 << field._bit


def _shared_bits(fields: Mapping[str, Field]) -> int:
    """Those that the driver keeps the same in every chip."""
    return sum(_mask(field) for name, field in fields.items() if field.uniform or name[0] == "_")


def _writes(
    fields: Mapping[str, Field], number: int, usual: int, words: Sequence[int]
) -> Iterator[str]:
    multiple = fields.get("_REFRESH_MULTIPLE")
    if multiple and _value(multiple, usual) != _REFRESH_MULTIPLE:
        yield f"# The driver refuses 0x{usual:04X} in register {number}: bits 5:4 must be 3."
        return
    yield f"leds.write_config(0x{usual:04X}, {number})"
    for chip, word in enumerate(words):
        if bits := (word ^ usual) & _shared_bits(fields):
            yield f"# Chip {chip} has 0x{word:04X}, but bits 0x{bits:04X} must match in every chip."
        elif word != usual:
            yield f"leds.write_config(0x{word:04X}, {number}, chip={chip})"


def _configures(
    fields: Mapping[str, Field], default: int, usual: int, words: Sequence[int]
) -> Iterator[str]:
    shared = _shared_bits(fields)

    def call(word: int, bits: int, where: str = "") -> Iterator[str]:
        values = {
            name: f"0x{value:04X}" if name == "word" else repr(value)
            for name, field in fields.items()
            if name[0] != "_" and _mask(field) & bits and (value := _value(field, word)) is not None
        }
        if values:
            yield f"leds.configure({where}{', '.join(map('='.join, values.items()))})"

    def settable(word: int) -> int:
        return sum(_mask(field) for field in fields.values() if _value(field, word) is not None)

    # A chip whose only field is the whole word has no default, so that is always written.
    yield from call(usual, 0xFFFF if "word" in fields else usual ^ default)
    reached = usual & settable(usual) | default & ~settable(usual)
    if bits := reached ^ usual:
        yield f"# No field gives bits 0x{bits:04X} of 0x{usual:04X}, so 0x{reached:04X} is sent."
    for chip, word in enumerate(words):
        if word != usual:
            own = settable(word) & ~shared
            yield from call(word, (word ^ reached) & own, f"chip={chip}, ")
            if bits := (word ^ reached) & ~own:
                yield f"# No field gives chip {chip} alone bits 0x{bits:04X} of 0x{word:04X}."
