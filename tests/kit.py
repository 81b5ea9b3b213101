"""A driver wired to a model of its chips, for tests on CPython."""

import random
from types import SimpleNamespace

import pytest

import mbi_drivers
from mbi_drivers import connect
from mbi_drivers.chips import catalogue
from mbi_drivers.cli.manifest import is_exported
from mbi_drivers.sim import Bench, BinaryRows

CORE_CHIPS = ("MBI5169", "MBI5324", "MBI5037", "MBI5030", "MBI5252")
_RECORDS = list(catalogue.chips())
# Of ICN2053, and of the plain MBI5020, which has no known figure for these tests to check.
_ALIASES = ("FM6353", "ICND2153", "MBI5020", "MBI5023", "MBI5024", "MBI5035B", "MBI5120")
# These lack LED tests or current limits, so they have tests of their own.
OTHER_SCAN_CHIPS = ("MBI5151", "MBI5152", "ICN2053")
OTHER_GREY_CHIPS = ("MBI5042", "MBI5043", *OTHER_SCAN_CHIPS)


def _chips(*families):
    names = [chip.name for chip in _RECORDS if chip.family in families and is_exported(chip)]
    return tuple(name for name in names if name not in _ALIASES + OTHER_GREY_CHIPS)


CHIPS = _chips(catalogue.ON_OFF, catalogue.PWM, catalogue.SCAN)
SCAN_CHIPS = _chips(catalogue.SCAN)
GREY_CHIPS = _chips(catalogue.PWM, catalogue.SCAN)
HUB75_CHIPS = tuple(chip.name for chip in _RECORDS if chip.hub75)
# Made up for the tests: no document gives these four counts.
MBI5037_COMMANDS = {"thermal": 3, "leakage": 6, "sleep": 7, "wake": 9}


def slow_except(values, *quick):
    """Parameters, of which `make test` runs only the quick ones."""
    assert set(quick) <= set(values)
    return [pytest.param(each, marks=() if each in quick else pytest.mark.slow) for each in values]


def wire(chip, chips=2, lanes=1, lines=3, bench=None, **model):
    """The model, and the keywords that its driver needs."""
    bench = bench or Bench()
    if lanes > 1:
        model.setdefault("sdi", tuple(f"SDI{lane}" for lane in range(lanes)))
        model.setdefault("sdo", tuple(f"SDO{lane}" for lane in range(lanes)))
    if chip in SCAN_CHIPS + OTHER_SCAN_CHIPS:
        model.setdefault("rows", BinaryRows(("A", "B", "C", "D", "E")))
        model["lines"] = lines
    if chip == "MBI5037":
        model.setdefault("commands", MBI5037_COMMANDS)
    chain = bench.add_chain(chip, chips, **model)
    keywords = {name: model[name] for name in ("rext", "vdd", "commands", "order") if name in model}
    keywords |= {"gclk": chain.gclk} if chip in GREY_CHIPS + OTHER_GREY_CHIPS else {"oe": chain.oe}
    if chip in SCAN_CHIPS + OTHER_SCAN_CHIPS:
        keywords |= {"lines": lines, "address": chain.row_pins}
    return bench, chain, keywords


def build(chip, chips=2, driver=None, baudrate=4_000_000, **model):
    """`driver` holds keywords for the driver alone; the others describe the hardware."""
    bench, chain, keywords = wire(chip, chips, **model)
    bus = connect(**chain.bus_pins, baudrate=baudrate)
    leds = getattr(mbi_drivers, chip)(bus, chips, **keywords | (driver or {}))
    return SimpleNamespace(bench=bench, chain=chain, bus=bus, leds=leds)


def picture(leds, seed=1):
    generator = random.Random(seed)
    return [generator.randint(0, leds.max_value) for _ in range(len(leds))]


def show(leds, seed=1):
    leds[:] = values = picture(leds, seed)
    leds.show()
    return values
