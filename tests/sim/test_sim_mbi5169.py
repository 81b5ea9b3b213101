"""The transparent latch, the mode switch and both detections."""

import pytest
from sim_hand import Hand


def switch(hand, le=(0, 0, 0, 1, 0), oe=(1, 0, 1, 1, 1)):
    for oe_level, le_level in zip(oe, le):
        hand.oe.value(oe_level)
        hand.le.value(le_level)
        hand.clock()
    hand.le.value(0)


def detect(hand, words=(0xFF, 0xFF), wait_us=2, clocks=3):
    switch(hand)
    hand.send(words)
    hand.oe.value(0)
    hand.clock(clocks - 1)
    hand.bench.wait_us(wait_us)
    hand.clock()
    hand.oe.value(1)
    return hand.read()


def test_light_follows_the_latch_oe_and_faults():
    hand = Hand("MBI5169", rext=744)
    hand.send([0x01, 0xC0])
    assert not hand.chain.ever_lit
    hand.oe.pwm(1000, 0.75)
    hand.chain.inject("open", 14)
    assert hand.chain.light() == [0.25] + [0] * 14 + [0.25]
    hand.oe.value(1)
    assert hand.chain.ever_lit
    hand.chain.forget_light()
    assert not hand.chain.ever_lit
    assert hand.chain.current_ma() == pytest.approx([25.26] * 16, abs=0.01)
    assert (hand.chain.frames, hand.broken) == (1, set())


def test_data_shows_while_le_is_high():
    hand = Hand("MBI5169", oe=None)
    hand.send([0, 0])
    hand.le.value(1)
    hand.sdi.value(1)
    hand.clock(2)
    assert hand.lit() == [0, 1]


def test_a_latch_after_each_chip_is_reported_but_a_repeated_latch_is_not():
    hand = Hand("MBI5169")
    hand.send([1, 2])
    hand.command(0)
    assert hand.broken == set()
    hand.send([3])
    assert hand.broken == {"short-data"}


def test_switching_modes_does_not_latch():
    hand = Hand("MBI5169")
    hand.send([0x12, 0x34])
    picture = hand.chain.values()
    switch(hand)
    assert (hand.chain.mode, hand.chain.values()) == ("detection", picture)
    switch(hand, le=[0] * 5)
    assert (hand.chain.mode, hand.broken) == ("normal", set())


@pytest.mark.parametrize(
    "levels", [{"le": (0, 0, 1, 1, 0)}, {"le": (0, 0, 0, 1, 1)}, {"oe": (1, 0, 1, 1, 0)}]
)
def test_a_malformed_switch_is_reported(levels):
    hand = Hand("MBI5169")
    switch(hand, **levels)
    assert "mode-switch" in hand.broken


def test_pwm_on_oe_can_switch_modes():
    hand = Hand("MBI5169")
    hand.oe.pwm(1000, 0.5)
    hand.clock(8)
    assert hand.broken == {"oe-pwm-while-shifting"}
    hand.oe.pwm(1_250_000, 0.5)
    hand.clock(8)
    assert "accidental-mode-switch" in hand.broken


def test_open_and_dark_channels_read_zero():
    hand = Hand("MBI5169", rext=372)
    hand.chain.inject("open", 9)
    hand.chain.inject("short", 1)
    assert detect(hand, [0x7F, 0xFF]) == [0x7F, 0xFD]
    assert hand.broken == hand.advised == set()


def test_only_shorts_read_one_with_the_supply_lowered():
    hand = Hand("MBI5169")
    hand.chain.inject("short", 9)
    hand.chain.lower_supply(True)
    assert detect(hand) == [0, 2]
    assert not hand.chain.ever_lit


@pytest.mark.parametrize(
    ("haste", "rule"),
    [({"wait_us": 0}, "detection-too-short"), ({"clocks": 2}, "detection-clocks")],
)
def test_a_hasty_test_misses_the_fault(haste, rule):
    hand = Hand("MBI5169")
    hand.chain.inject("open", 9)
    assert detect(hand, **haste) == [0xFF, 0xFF]
    assert hand.broken == {rule}


def test_data_cannot_be_sent_during_a_test():
    hand = Hand("MBI5169")
    switch(hand)
    hand.oe.value(0)
    hand.send([1, 2])
    assert "latch-during-detection" in hand.broken


@pytest.mark.parametrize(
    ("rext", "broken", "advised"),
    [
        (150, {"over-current"}, set()),
        (1000, set(), {"detection-current-low"}),
        (5000, set(), {"detection-current-low", "under-current"}),
    ],
)
def test_current_limits(rext, broken, advised):
    hand = Hand("MBI5169", rext=rext)
    detect(hand)
    assert (hand.broken, hand.advised) == (broken, advised)
