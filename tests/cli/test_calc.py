"""`mbi calc`, against the datasheets' own figures."""

import pytest
from captured import mbi

from mbi_drivers.cli.calc import heat
from mbi_drivers.cli.calc.rates import Timing
from mbi_drivers.sim.chips import CHIPS


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("MBI5030 --gain 1.25", "(0xC0)"),
        ("MBI5252 --gain 1.246", "(0x30)"),
        ("MBI5153 --gain 1.8", "(0x3C)"),
        ("MBI5153 --gain 0.3", "(0x0F)"),
        ("MBI5324 --rext 1k", "gives 14.88 mA"),
        ("MBI5169 --rext 744", "gives 25.26 mA"),
        ("MBI5169 --current 50.5", "needs Rext 372 ohms\n  The next E24 value, 390,"),
        ("MBI5030 --rext 700 --current 12", "(0x88)\n  Rext 700 ohms gives 12.06 mA"),
        ("MBI5252 --rext 1k --current 20", "gives 19.60 mA"),  # the nearest step is over the limit
        # (65 / 94.91 - 0.0155 * 5) / 8 = 75.9 mA
        ("MBI5169 --package cp --ambient 85", "0.68        75.9 "),
        ("MBI5169 --package cp --ambient 85 --vds 4 --duty 0.5", "0.68        37.9 "),
        ("MBI5030 --clock 4M --fps 100", "up to 156 chips"),
        ("MBI5030 --gclk 4.096M --bits 12", "Refresh 64,000 Hz; a full grey cycle at 1,000.0 Hz"),
        # 1 / (16 * (51.2 + 1.5) us)
        ("MBI5252 --gclk 10M", "Refresh 1,186 Hz; a full grey cycle at 37.1 Hz"),
        ("MBI5252 --gclk 1M", "holds CLK to 5 MHz"),
        ("MBI5153", "no documented thermal figures"),
        ("MBI5037", "No document gives"),
    ],
)
def test_worked_examples(arguments, expected):
    code, out, _ = mbi("calc", *arguments.split())
    assert code == 0
    assert expected in out


@pytest.mark.parametrize(
    ("chip", "junction", "watts"),
    [
        ("MBI5030", 150, {"GF": 2.39, "GTS": 3.87, "GFN": 3.49}),
        ("MBI5252", 150, {"GP": 1.79, "GFN": 3.12}),
        ("MBI5324", 150, {"GLQ": 2.37}),
        # Its table of ratings is worked for 125 C, although its formula says 150.
        (
            "MBI5169",
            125,
            {"CD": 1.17, "GD": 1.43, "CDW": 1.62, "GDW": 1.46, "CP": 1.05, "GP": 1.25},
        ),
    ],
)
def test_rated_dissipation(chip, junction, watts):
    packages = heat.FIGURES[chip].packages
    found = {name: heat.allowed_watts(packages[name], 25, junction) for name in watts}
    assert found == pytest.approx(watts, abs=0.01)


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip_has_an_answer_at_both_supplies(chip):
    assert [mbi("calc", chip, "--vdd", vdd, "--current", 9)[0] for vdd in (3.3, 5)] == [0, 0]


def test_the_longest_chain_just_reaches_the_rate():
    timing = Timing("scan", 16, 16e6, 10e6, 14, 20)
    chips = timing.longest_chain(60)
    assert timing.frame_hz(chips) >= 60 > timing.frame_hz(chips + 1)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("MBI5030 --current 80 --vdd 3.3", 1, "above 70 mA"),
        ("MBI5169 --current 100 --package CP --ambient 85", 1, "over 150 C"),
        ("MBI5252 --gclk 20M --multiplier", 1, "above 16.6 MHz"),
        ("MBI5169 --gain 1", 2, "has no gain"),
        ("MBI5030 --gain 3", 2, "0.125 to 2"),
        ("MBI5030 --package XX", 2, "GF, GTS, GFN"),
        ("MBI5030 --ambient 200C", 2, "-40 to 85"),
        ("MBI5030 --rext 0", 2, "above 0"),
        ("MBI9999", 2, "there are MBI5026"),
    ],
)
def test_limits_and_mistakes(arguments, code, message):
    found, out, err = mbi("calc", *arguments.split())
    assert found == code
    assert message in out + err
