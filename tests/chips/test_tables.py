"""Slips that are easy to make in a new chip's tables, and that would show only far from there."""

from dataclasses import replace

import pytest

import mbi_drivers
from mbi_drivers.chips import catalogue
from mbi_drivers.chips.common.registers import Field
from mbi_drivers.chips.limits import Limits
from mbi_drivers.cli import manifest
from mbi_drivers.diagnosis.probing import _owners
from mbi_drivers.sim import Bench
from mbi_drivers.sim.chips import CHIPS


def test_every_field_has_whole_bits_of_its_own():
    checked = 0
    for chip in CHIPS:
        kind, taken = catalogue.named(chip).driver(), set()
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


def test_the_lists_of_chips_follow_the_catalogue():
    for path, text in manifest.chip_lists().items():
        assert path.read_text(encoding="utf-8") == text, "run `make manifest`"


@pytest.mark.parametrize("chip", list(catalogue.chips()), ids=lambda chip: chip.name)
def test_a_record_agrees_with_its_class_and_its_model(chip):
    kind, families = chip.driver(), {"grey": catalogue.PWM, "scan": catalogue.SCAN}
    assert getattr(mbi_drivers, chip.name, None) is (kind if manifest.is_exported(chip) else None)
    assert chip.has_gain == hasattr(kind, "set_gain")
    assert chip.family == families.get(CHIPS[chip.name].family, catalogue.ON_OFF)
    assert not chip.limits or vars(chip.limits) == vars(kind._LIMITS)


def test_a_plain_sibling_needs_only_its_record_and_its_model(monkeypatch):
    limits = Limits(vr_ext=1.26, ratio=15, iout_ma=(45, 30), clk_pulse_ns=(20, 20))
    records = [
        *catalogue.chips(),
        catalogue.Chip("MBI5999", catalogue.ON_OFF, hub75=True, limits=limits),
    ]
    monkeypatch.setattr(catalogue, "chips", lambda: iter(records))
    monkeypatch.setitem(CHIPS, "MBI5999", CHIPS["MBI5026"])
    assert all("MBI5999" in text for text in manifest.chip_lists().values())

    bench = Bench()
    panel = bench.add_hub75(16, 4, chip="MBI5999")
    bus, pins = mbi_drivers.connect(**panel.chain.bus_pins), {"oe": bench.pin("OE")}
    display = mbi_drivers.HUB75(bus, 16, 4, chip="mbi5999gp", address=[bench.pin("A")], **pins)
    display.pixel(3, 2, (0, 0, 255))
    display.show()
    assert panel.pixels()[2][3] == (0, 0, 1)
    kind = type(display.driver.driver)
    with pytest.raises(ValueError, match="above the 45 that MBI5999 allows"):
        kind(bus, rext=300, **pins)
    bench.assert_clean()
