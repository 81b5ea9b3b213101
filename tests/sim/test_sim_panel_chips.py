"""The on/off chips of HUB75 panels: second latches, set-up writes, latch counts and limits."""

from contextlib import nullcontext

import pytest
from sim_hand import Hand

from mbi_drivers import MBI5026, Greys, connect
from mbi_drivers.cli.runner.transfers import taken_whole
from mbi_drivers.sim import BinaryRows
from mbi_drivers.sim.panel_chips import PANEL_CHIPS

PICTURE, LIT = [0x0001, 0x8000], [0, 31]
SET_UPS = {
    "none": {},
    "FM6126A": {11: 0x7FFF, 12: 0x0040},
    "FM6127": {11: 0xFFCE, 12: 0xE062, 10: 0x5F00},
    "DP3246": {11: 0x00FF, 12: 0xFF00},
}
PLAIN = [name for name, spec in PANEL_CHIPS.items() if not spec.registers]
TWO_LATCHES = {  # each with a set-up and a count that it takes
    "FM6124": ("none", 0),
    "ICN2037": ("none", 0),
    "FM6126A": ("FM6126A", 0),
    "ICN2038S": ("FM6126A", 3),
    "FM6127": ("FM6127", 0),
    "DP3246": ("DP3246", 3),
}


def write(hand, words):
    for count, word in words.items():
        hand.send([word] * hand.chain.chips, count)


def show(hand, words, count=0):
    hand.oe.value(1)
    hand.send(words, count)
    hand.oe.value(0)


def ready(chip, **wiring):
    hand, (set_up, count) = Hand(chip, **wiring), TWO_LATCHES[chip]
    write(hand, SET_UPS[set_up])
    hand.send([0, 0], count)
    return hand, count


@pytest.mark.parametrize("chip", PLAIN)
def test_a_plain_chip_takes_any_set_up_and_count_for_a_latch(chip):
    for set_up in SET_UPS.values():
        for count in (0, 3):
            hand = Hand(chip, rext=1000)
            write(hand, set_up)
            show(hand, PICTURE, count)
            assert hand.lit() == LIT and not hand.broken


def test_one_latch_shows_at_once():
    hand = Hand("GENERIC", oe=None)
    hand.send(PICTURE)
    assert hand.lit() == LIT


@pytest.mark.parametrize("oe_active", [0, 1])
@pytest.mark.parametrize("chip", TWO_LATCHES)
def test_a_second_latch_waits_for_oe_to_fall(chip, oe_active):
    hand, count = ready(chip, oe_active=oe_active)
    hand.oe.value(oe_active)
    hand.send(PICTURE, count)
    assert hand.lit() == []
    hand.oe.value(1 - oe_active)
    assert not any(hand.chain.values())
    hand.oe.value(oe_active)
    assert hand.lit() == LIT and not hand.broken


def test_with_oe_grounded_a_second_latch_never_changes():
    hand = Hand("FM6124", oe=None)
    garbage = hand.lit()
    hand.send(PICTURE)
    assert hand.lit() == garbage != LIT


def test_pwm_on_oe_moves_the_latch_on():
    hand = Hand("ICN2037")
    hand.send(PICTURE)
    hand.oe.pwm(1000, 0.5)
    assert hand.lit() == LIT
    hand.send([2, 0])
    assert hand.lit() == [1]


@pytest.mark.parametrize(("chip", "broken"), [("FM6124", set()), ("GENERIC", {"row-ghosting"})])
def test_only_a_second_latch_can_take_the_next_row_while_this_one_is_lit(chip, broken):
    hand = Hand(chip, 1, rows=BinaryRows(["A"]))
    show(hand, [1])
    hand.send([2])
    hand.oe.value(1)
    hand.bench.pin("A").value(1)
    hand.oe.value(0)
    assert hand.broken == broken
    assert (hand.lit() == [0, 17]) == (not broken)


@pytest.mark.parametrize("is_fast", [False, True])
@pytest.mark.parametrize("chip", ["FM6124", "FM6126A"])
def test_bit_planes_pass_through_the_second_latch(chip, is_fast):
    hand, _ = ready(chip)
    with taken_whole(hand.bench) if is_fast else nullcontext():
        leds = Greys(MBI5026(connect(**hand.chain.bus_pins), 2, oe=hand.oe))
        leds[0], leds[31] = 0x5A, 0xA5
        leds.show()
        assert hand.chain.values() == [0x5A, *[0] * 30, 0xA5]
        leds.brightness = 0.1  # too dim for the low planes to get a pulse
        assert hand.chain.values() == [0x5A, *[0] * 30, 0xA5] and not hand.broken
        leds.brightness = 1
        hand.oe.stick(0)
        leds[5] = 0xFF
        leds.show()
        assert hand.lit() == [31]  # the last plane before OE stuck


@pytest.mark.parametrize(
    ("chip", "counts_that_light"),
    [
        ("FM6126A", {"FM6126A": [0, 1, 3], "FM6127": [0, 1, 3], "DP3246": [3]}),
        ("ICN2038S", {"FM6126A": [0, 3], "FM6127": [0, 3], "DP3246": [3]}),
        ("FM6127", {"FM6126A": [0], "FM6127": [0]}),
        ("DP3246", {"FM6126A": [3], "DP3246": [3]}),
    ],
)
def test_each_set_up_and_count_on_each_chip(chip, counts_that_light):
    found = {}
    for name, words in SET_UPS.items():
        for count in range(5):
            hand = Hand(chip)
            write(hand, words)
            show(hand, PICTURE, count)
            if hand.lit() == LIT:
                found.setdefault(name, []).append(count)
            else:
                assert hand.broken or hand.advised
            assert name != "none" or not hand.chain.ever_lit
    assert found == counts_that_light


@pytest.mark.parametrize("count", [11, 12])
def test_one_register_is_not_enough(count):
    hand = Hand("FM6126A")
    write(hand, {count: SET_UPS["FM6126A"][count]})
    show(hand, PICTURE, 3)
    assert hand.lit() == [] and hand.advised == {"set-up-missing"}


def test_the_set_up_leaves_garbage_until_a_row_is_latched():
    hand = Hand("FM6126A")
    write(hand, SET_UPS["FM6126A"])
    hand.oe.value(0)
    assert hand.lit()


def test_each_chip_keeps_its_own_words():
    hand, _ = ready("FM6127")
    hand.send([0x1234, 0x5678], 11)
    words = [hand.chain.registers(number) for number in (1, 2, 3)]
    assert words == [[0x1234, 0x5678], [0xE062] * 2, [0x5F00] * 2]


def test_a_power_cycle_loses_the_set_up():
    hand, count = ready("FM6126A")
    hand.chain.power_cycle(1)
    show(hand, PICTURE, count)
    assert hand.lit() == [0] and hand.chain.registers(2)[1] != 0x0040
    hand.oe.value(1)
    write(hand, SET_UPS["FM6126A"])
    show(hand, PICTURE, count)
    assert hand.lit() == LIT and not hand.broken


@pytest.mark.parametrize(
    ("chip", "count", "word", "rule"),
    [
        *[("FM6126A", count, 0, "undefined-command") for count in (2, 4, 10, 13)],
        ("ICN2038S", 1, 0, "undefined-command"),
        ("DP3246", 0, 0, "undefined-command"),
        ("DP3246", 11, 0x01FF, "reserved-bits"),
        ("DP3246", 12, 0xFF01, "double-edge"),
    ],
)
def test_a_forbidden_write(chip, count, word, rule):
    hand, _ = ready(chip)
    write(hand, {count: word})
    assert hand.broken == {rule}


def test_a_write_needs_oe_high_and_a_word_for_every_chip():
    hand, _ = ready("FM6126A")
    hand.send([0x7FFF], 11)
    assert hand.broken == {"short-data"}
    hand.oe.value(0)
    write(hand, {11: 0x7FFF})
    assert hand.broken == {"short-data", "write-with-oe"}


def test_currents():
    hand, _ = ready("DP3246", rext=1000)
    write(hand, {11: 0x007F})
    assert hand.chain.current_ma()[0] == pytest.approx(8.8)
    hand = Hand("FM6124", rext=500)
    show(hand, PICTURE)
    assert hand.chain.current_ma()[0] == pytest.approx(35.73)
    assert hand.broken == {"over-current"}
    with pytest.raises(ValueError, match="unknown"):
        Hand("GENERIC", rext=1000).chain.current_ma()


@pytest.mark.parametrize(
    ("chip", "vdd", "shortest_ns"),
    [
        ("FM6124", 5, 30),
        ("FM6126A", 5, 40),
        ("ICN2038S", 5, 40),
        ("DP5125", 5, 40),
        ("ICN2037", 5, 60),
        ("JXI5020", 5, 70),
        ("JXI5020", 3.3, 100),
        ("MBI5124", 5, 65),
        ("MBI5124", 3.3, 70),
    ],
)
def test_the_shortest_oe_pulse(chip, vdd, shortest_ns):
    for ns, broken in ((shortest_ns, set()), (shortest_ns - 1, {"oe-width"})):
        hand = Hand(chip, write_ns=ns, vdd=vdd)
        hand.oe.value(0)
        hand.oe.value(1)
        assert hand.broken == broken


@pytest.mark.parametrize("supply", ["at_5v", "at_3v3"])
def test_the_unnamed_chip_is_as_harsh_as_any_plain_one(supply):
    harshest = vars(getattr(PANEL_CHIPS["GENERIC"], supply))
    for chip in PLAIN:
        for name, limit in vars(getattr(PANEL_CHIPS[chip], supply)).items():
            if limit and name != "current_ma":
                assert limit >= harshest[name] if "mhz" in name else limit <= harshest[name]
