"""`oe_active=1`: the chips behind an inverter."""

import random

import pytest
from sim_hand import Hand

from mbi_drivers.sim import Bench, BinaryRows


def test_high_lights_and_the_wire_starts_low():
    hand = Hand("MBI5169", oe_active=1)
    assert hand.chain.oe is hand.oe and hand.oe.level == 0
    hand.send([1, 0])
    assert not hand.chain.ever_lit
    hand.oe.value(1)
    assert hand.lit() == [0]
    hand.oe.pwm(1000, 0.25)
    assert hand.chain.light()[0] == 0.25
    hand.oe.stick(0)
    assert hand.lit() == []
    hand.bench.assert_clean()


def test_the_width_rule_measures_the_high_time():
    hand = Hand("MBI5169", oe_active=1)
    hand.oe.pwm(1_000_000, 0.9)
    assert hand.broken == set()
    hand.oe.pwm(1_000_000, 0.1)
    assert hand.broken == {"oe-width"}


def test_each_colour_group_has_its_own_inverter():
    hand = Hand("MBI5324", 1, oe=("R", None, "B"), oe_active=1)
    hand.send([0b111])
    hand.chain.oe[2].pwm(1000, 0.75)
    assert hand.chain.light()[:3] == [0, 1, 0.75]


@pytest.mark.parametrize("write_ns", [4, 200])
@pytest.mark.parametrize("chip", ["MBI5169", "MBI5324", "MBI5037"])
def test_an_inverted_waveform_gives_the_same_light_and_violations(chip, write_ns):
    def history(active):
        hand = Hand(chip, write_ns=write_ns, oe_active=active, rows=BinaryRows(["A0"]))
        others = [hand.sdi, hand.clk, hand.clk, hand.le, hand.bench.pin("A0")]
        chance, seen = random.Random(1), []
        for _ in range(1500):
            if chance.random() < 0.3:
                hand.oe.value(chance.getrandbits(1) ^ active)
            else:
                chance.choice(others).value(chance.getrandbits(1))
            seen.append((hand.chain.light(), hand.chain.mode, hand.sdo.level))
        return seen, hand.bench.violations

    seen, violations = history(1)
    assert violations and any(any(light) for light, _, _ in seen)
    assert (seen, violations) == history(0)


@pytest.mark.parametrize(("chip", "active"), [("MBI5169", 2), ("MBI5169", "high"), ("MBI5030", 1)])
def test_a_bad_oe_active_is_refused(chip, active):
    with pytest.raises(ValueError, match="oe_active"):
        Bench().add_chain(chip, oe_active=active)
