"""Slips that are easy to make in a new chip's tables, and that would show only far from there."""

from dataclasses import replace

import pytest

import mbi_drivers
from mbi_drivers.chips.common.registers import Field
from mbi_drivers.diagnosis.probing import _owners
from mbi_drivers.sim.chips import CHIPS


def test_every_field_has_whole_bits_of_its_own():
    checked = 0
    for chip in CHIPS:
        kind, taken = getattr(mbi_drivers, chip), set()
        for name in dir(kind):
            if isinstance(field := getattr(kind, name), Field):
                assert field.codes.bit_count() == 1, f"{chip}.{name}: codes must be a power of two"
                width = field.codes.bit_length() - 1
                bits = {(field._index, field._bit + at) for at in range(width)}
                assert field._bit + width <= 16 and not bits & taken, f"{chip}.{name}"
                taken, checked = taken | bits, checked + 1
    assert checked > 50


def test_the_probe_knows_every_power_on_word():
    for chip, spec in CHIPS.items():
        for word in filter(None, (register.default for register in spec.registers)):
            assert chip in _owners(word), f"{chip}'s 0x{word:04X}"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"commands": {"write_configuration": (4,)}}, "no command 'write_configuration'"),
        ({"line_fields": ("multiplier", "gone")}, "gone"),
        ({"registers": CHIPS["MBI5252"].registers[1:]}, "last_line"),
    ],
)
def test_a_model_refuses_a_name_that_it_would_ignore(change, message):
    with pytest.raises(ValueError, match=message):
        replace(CHIPS["MBI5252"], **change)
