"""What sets each sibling chip apart from its family."""

import pytest
from sim_hand import Hand

OPEN, SHORT, THERMAL, WRITE, READ, PRE_ACTIVE = 1, 2, 3, 4, 5, 14
DEFAULT = 0x716B


def ask(hand, count):
    hand.command(count)
    hand.bench.wait_us(0.7)
    return hand.read()


@pytest.mark.parametrize(
    ("chip", "width", "ma"),
    [
        ("MBI5039", 16, 14.246),
        ("MBI5034", 16, 14.246),
        ("MBI5124", 16, 18.45),
        ("MBI5026", 16, 18.9),
        ("MBI5168", 8, 18.795),
    ],
)
def test_on_off_siblings_latch_and_light(chip, width, ma):
    hand = Hand(chip, rext=1000)
    hand.send([0b100, 0b1])
    assert hand.lit() == []
    hand.oe.value(0)
    assert (hand.lit(), hand.broken) == ([2, width], set())
    assert hand.chain.current_ma() == pytest.approx([ma] * 2 * width, abs=0.001)


@pytest.mark.parametrize(("chip", "broken"), [("MBI5153", set()), ("MBI5252", {"reserved-bits"})])
def test_only_mbi5153_has_a_fifth_line_bit(chip, broken):
    hand = Hand(chip)
    hand.command(PRE_ACTIVE)
    hand.send([0x1F2B] * 2, WRITE)
    assert (hand.chain.lines, hand.broken) == (16 if broken else 32, broken)


def test_mbi5039_reports_open_short_and_heat():
    hand = Hand("MBI5039")
    for fault, index in [("open", 0), ("short", 17), ("overheat", 1)]:
        hand.chain.inject(fault, index)
    assert ask(hand, OPEN) == [0xFFFE, 0xFFFF]
    assert ask(hand, SHORT) == [0xFFFF, 0xFFFD]
    assert ask(hand, THERMAL) == [0xFFFF, 0x7FFF]
    assert hand.broken == set()


def test_mbi5039_drops_a_write_with_wrong_check_bits():
    hand = Hand("MBI5039")
    hand.send([0x9D70, 0x7030], WRITE)
    assert (ask(hand, READ), hand.broken) == ([0x9D70, DEFAULT], {"reserved-bits"})
    assert hand.chain.fields()[0] == {
        "short_threshold": 2,
        "in_message_trigger": 1,
        "in_message_enable": 3,
        "gain": 0x30,
    }


@pytest.mark.parametrize("word", [0xF16B, 0x516B, 0x756B, 0x702B])
def test_mbi5034_guards_its_fixed_bits(word):
    hand = Hand("MBI5034")
    hand.send([word] * 2, WRITE)
    assert hand.broken == {"reserved-bits"}


def test_mbi5034_can_test_until_oe_rises():
    hand = Hand("MBI5034")
    hand.send([0x616B] * 2, WRITE)
    hand.chain.inject("open", 3)
    hand.command(OPEN)
    hand.oe.value(0)
    hand.bench.wait_us(5)
    assert hand.chain.mode == "detection"
    hand.oe.value(1)
    assert (hand.read(), hand.broken) == ([0xFFF7, 0xFFFF], set())


def test_mbi5124_has_no_known_default_and_keeps_any_word():
    hand = Hand("MBI5124")
    assert hand.chain.registers() != Hand("MBI5124", seed=1).chain.registers()
    hand.send([0x7D6B, 0x1234], WRITE)
    hand.send([1, 0], 1)
    assert (ask(hand, READ), hand.chain.fields()) == ([0x7D6B, 0x1234], [{}, {}])
    assert (hand.chain.values(), hand.broken) == ([1] + [0] * 31, set())


@pytest.mark.parametrize(("chip", "count"), [("MBI5034", 2), ("MBI5039", 6), ("MBI5124", 2)])
def test_a_count_that_a_sibling_lacks_is_reported(chip, count):
    hand = Hand(chip)
    hand.command(count)
    assert hand.broken == {"undefined-command"}


@pytest.mark.parametrize("chip", ["MBI5026", "MBI5168"])
def test_plain_chips_are_transparent_and_have_no_mode_to_switch(chip):
    hand = Hand(chip, 1)
    hand.shift([0])
    hand.sdi.value(1)
    for oe, le in [(1, 0), (0, 0), (1, 0), (1, 1)]:
        hand.oe.value(oe)
        hand.le.value(le)
        hand.clock()
    assert hand.chain.values()[:5] == [1, 1, 1, 1, 0]
    assert (hand.chain.mode, hand.broken) == ("normal", set())
