"""The chip examples, with their GPIO numbers leading to the simulator."""

import runpy
from pathlib import Path

import pytest

from mbi_drivers.ports import setup
from mbi_drivers.sim import BinaryRows

EXAMPLES = Path(__file__).parents[1] / "examples"
WIRING = {
    "MBI5169": {"oe": 6},
    "MBI5324": {"oe": (6, 7, 8)},
    "MBI5037": {"oe": 6},
    "MBI5030": {"gclk": 6},
    "MBI5252": {"gclk": 6, "lines": 4, "rows": BinaryRows((7, 8))},
}


@pytest.mark.parametrize("chip", WIRING)
def test_example_lights_leds_and_finds_the_broken_one(mbi_bench, monkeypatch, capsys, chip):
    chain = mbi_bench.add_chain(chip, sdi=3, clk=2, le=5, sdo=4, **WIRING[chip])
    chain.inject("open", 5)
    wrap = setup.wrap
    monkeypatch.setattr(setup, "wrap", lambda name, number: wrap(name, mbi_bench.pin(number)))
    runpy.run_path(EXAMPLES / f"{chip.lower()}.py")
    assert any(chain.light())
    assert "open: [5]" in capsys.readouterr().out
