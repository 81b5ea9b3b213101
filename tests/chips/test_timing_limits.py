"""The shortest pulse on OE and the fastest clock along a chain, against the models' figures."""

import pytest
from kit import show

from mbi_drivers.chips import catalogue
from mbi_drivers.chips.limits import Rating
from mbi_drivers.cli.main import main
from mbi_drivers.sim.chips import CHIPS

SHORTEST_OE = [
    ("MBI5324", {}, 70),
    ("MBI5324", {"vdd": 3.3}, 100),
    ("MBI5124", {}, 65),
    ("MBI5124", {"vdd": 3.3}, 70),
    ("MBI5169", {}, 400),  # its current is not known
    ("MBI5169", {"rext": 314}, 200),  # 59.9 mA
    ("MBI5169", {"rext": 314, "vdd": 3.3}, 200),
    ("MBI5169", {"rext": 313}, 400),
    ("MBI5169", {"lanes": 2, "driver": {"rext": (700, 313)}}, 400),
]


@pytest.mark.parametrize(("chip", "options", "ns"), SHORTEST_OE)
def test_dimming_goes_down_to_the_chips_own_pulse(make, chip, options, ns):
    rig = make(chip, **options)
    show(rig.leds)
    rig.leds.brightness = 1e-5
    assert ns + 38 <= rig.chain.oe.wave.low_ns <= ns + 42
    assert rig.leds._columns("Greys").shortest_oe_ns == ns


@pytest.mark.parametrize("vdd", [5, 3.3])
def test_every_chain_leaves_time_for_sdo_and_the_next_chips_set_up(vdd):
    known = 0
    for chip in catalogue.chips():
        times = CHIPS[chip.name].at_5v if vdd == 5 else CHIPS[chip.name].at_3v3
        hz = Rating(chip.name, chip.driver()._LIMITS, 0, vdd, None, 1).top_hz(2)
        assert 1e9 / hz >= times.clk_to_sdo + times.sdi_setup, chip.name
        known += bool(times.clk_to_sdo)
    assert known >= 13


@pytest.mark.parametrize(
    ("chip", "vdd", "alone", "chain"),
    [
        ("MBI5324", 5, 25, 23),
        ("MBI5324", 3.3, 20, 20),
        ("MBI5030", 5, 30, 29),
        ("MBI5030", 3.3, 25, 24),
    ],
)
def test_a_chain_is_slowed_and_not_refused(make, chip, vdd, alone, chain):
    for chips, mhz in ((1, alone), (2, chain)):
        rig = make(chip, chips, vdd=vdd, baudrate=alone * 1_000_000)
        assert rig.bus._ceiling() == mhz * 1_000_000
        assert show(rig.leds) == rig.chain.values()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("MBI5324 --chips 2", "2 in a lane: up to 479,166.7"),  # 23 MHz over 48 clocks
        ("MBI5324 --chips 1", "1 in a lane: up to 1,041,666.7"),
        ("MBI5030 --vdd 3.3", "holds a chain's CLK to 24 MHz"),
        ("JXI5020", "holds a chain's CLK to 16 MHz"),
    ],
)
def test_calc_agrees(capsys, arguments, expected):
    assert main(["calc", *arguments.split()]) == 0
    assert expected in capsys.readouterr().out
