"""Each setup, hold, width and rate rule, exactly at its limit and one nanosecond inside it."""

import pytest
from sim_hand import Hand


def play(chip, edges, gap, **options):
    """`edges` reads like "CLK+ | CLK-": `|` waits for `gap`, and a number waits that long."""
    hand = Hand(chip, **options)
    now = 10_000
    for step in edges.split():
        if step == "|":
            now += gap
        elif step.isdigit():
            now += int(step)
        else:
            hand.bench.pin(step[:-1]).drive(step[-1] == "+", now)
    return hand.broken


READ = "LE+" + " 99 CLK+ 99 CLK-" * 5 + " 99 LE- | CLK+"
WAVEFORMS = {
    "clk-width": "CLK+ | CLK-",
    "clk-rate": "CLK+ 20 CLK- | CLK+",  # the limit below is the period less these 20 ns
    "sdi-setup": "SDI+ | CLK+",
    "sdi-hold": "CLK+ | SDI+",
    "le-setup": "LE+ | CLK+",
    "le-hold": "LE+ 500 CLK+ | LE-",
    "le-width": "LE+ | LE-",
    "le-to-clk": "LE+ 500 LE- | CLK+",
    "command-gap": "LE+ 500 LE- | LE+",
    "read-too-soon": READ,
    "oe-setup": "OE- | CLK+",
    "oe-hold": "CLK+ | OE-",
    "oe-width": "OE- | OE+",
    "gclk-width": "GCLK+ | GCLK-",
    "gclk-rate": "GCLK+ 20 GCLK- | GCLK+",
}
LIMITS_AT_5V_AND_3V3 = {
    "MBI5169": {
        "clk-width": (20, 20),
        "clk-rate": (20, 63),
        "sdi-setup": (5, 5),
        "sdi-hold": (10, 10),
        "le-setup": (5, 5),
        "le-hold": (10, 10),
        "le-width": (20, 20),
        "oe-setup": (5, 5),
        "oe-hold": (10, 10),
        "oe-width": (200, 200),
    },
    "MBI5324": {
        "clk-width": (15, 20),
        "clk-rate": (23, 30),
        "sdi-setup": (3, 3),
        "sdi-hold": (5, 5),
        "le-setup": (10, 10),
        "le-hold": (10, 10),
        "le-width": (15, 15),
        "oe-width": (70, 100),
    },
    "MBI5037": {"clk-rate": (13, 30)},
    "MBI5030": {
        "clk-width": (15, 20),
        "clk-rate": (14, 21),
        "sdi-setup": (1, 1),
        "sdi-hold": (3, 3),
        "le-setup": (1, 1),
        "le-hold": (7, 7),
        "le-width": (5, 5),
        "le-to-clk": (5, 5),
        "read-too-soon": (40, 50),
        "gclk-width": (15, 20),
        "gclk-rate": (10, 30),
    },
    "MBI5252": {
        "clk-width": (12, 13),
        "clk-rate": (13, 20),
        "sdi-setup": (5, 7),
        "sdi-hold": (6, 8),
        "le-setup": (8, 10),
        "le-hold": (8, 10),
        "le-width": (15, 16),
        "le-to-clk": (50, 52),
        "command-gap": (50, 52),
        "read-too-soon": (40, 50),
        "gclk-width": (12, 13),
        "gclk-rate": (10, 30),
    },
}


@pytest.mark.parametrize(
    ("chip", "rule", "vdd", "limit"),
    [
        (chip, rule, vdd, limit)
        for chip, rules in LIMITS_AT_5V_AND_3V3.items()
        for rule, limits in rules.items()
        for vdd, limit in zip((5.0, 3.3), limits)
    ],
)
def test_limit(chip, rule, vdd, limit):
    edges = WAVEFORMS[rule]
    assert rule not in play(chip, edges, limit, vdd=vdd)
    assert rule in play(chip, edges, limit - 1, vdd=vdd)
    assert rule not in play(chip, edges, limit - 1, vdd=vdd, timing=False)


@pytest.mark.parametrize(
    ("chip", "vdd", "period"), [("MBI5324", 5, 40), ("MBI5030", 5, 33), ("MBI5030", 3.3, 40)]
)
def test_only_a_chain_waits_for_sdo(chip, vdd, period):
    edges = WAVEFORMS["clk-rate"]
    assert "clk-rate" in play(chip, edges, period - 20, vdd=vdd)
    assert "clk-rate" not in play(chip, edges, period - 20, vdd=vdd, chips=1)
    assert "clk-rate" in play(chip, edges, period - 21, vdd=vdd, chips=1)


def test_mbi5169_needs_a_longer_oe_pulse_at_high_current():
    assert play("MBI5169", "OE- | OE+", 399, rext=200) == {"oe-width"}
    assert play("MBI5169", "OE- | OE+", 400, rext=200) == set()


@pytest.mark.parametrize(("write_ns", "broken"), [(64, {"sdo-too-soon"}), (65, set())])
def test_sdo_takes_time_to_follow_the_clock(write_ns, broken):
    hand = Hand("MBI5169", write_ns=write_ns, vdd=3.3)
    hand.clk.value(1)
    hand.sdo.value()
    assert hand.broken == broken


@pytest.mark.parametrize(
    ("chip", "pin", "hz", "duty", "broken"),
    [
        ("MBI5030", "GCLK", 33e6, 0.5, set()),
        ("MBI5030", "GCLK", 40e6, 0.5, {"gclk-rate", "gclk-width"}),
        ("MBI5030", "GCLK", 10e6, 0.1, {"gclk-width"}),
        ("MBI5324", "OE", 1e6, 0.93, set()),
        ("MBI5324", "OE", 1e6, 0.94, {"oe-width"}),
    ],
)
def test_pwm_is_held_to_the_same_limits(chip, pin, hz, duty, broken):
    hand = Hand(chip)
    hand.bench.pin(pin).pwm(hz, duty)
    assert hand.broken == broken
