"""MBI5324 and MBI5037."""

import pytest
from sim_hand import Hand

# Made up for these tests: no document gives MBI5037's real counts for these four.
COUNTS = {"thermal": 20, "leakage": 21, "sleep": 22, "wake": 23}
OPEN, SHORT, WRITE, READ = 1, 2, 4, 5
DEFAULT, ZERO_POWER, REXT_CURRENT, BY_OE = 0x4800, 0x2000, 0x0C00, 0x0200
GOOD = [0xFFFF, 0xFFFF]


def mbi5037(config=DEFAULT, **wiring):
    hand = Hand("MBI5037", commands=COUNTS, **wiring)
    hand.send([config] * 2, WRITE)
    return hand


def detect(hand, count, wait_us=0.7):
    hand.command(count)
    hand.bench.wait_us(wait_us)
    return hand.read()


def test_mbi5324_groups_have_their_own_oe_and_rext():
    hand = Hand("MBI5324", 1, oe=("A", "B", "C"), rext=(1000, 2000, 500))
    hand.send([0b100_111])
    hand.chain.oe[0].value(0)
    hand.chain.oe[2].pwm(1000, 0.5)
    assert hand.chain.light()[:6] == [1, 0, 0.5, 0, 0, 0.5]
    assert hand.chain.current_ma()[3:6] == pytest.approx([14.88, 7.44, 29.76])
    assert hand.broken == set()


def test_mbi5324_bit_order_applies_to_data_and_errors():
    hand = Hand("MBI5324", 1, order=range(24))
    hand.send([1])
    assert hand.chain.values() == [0] * 23 + [1]
    hand.chain.inject("open", 0)
    assert detect(hand, OPEN) == [0x7FFFFF]


def test_mbi5324_open_test_leaves_the_latch_alone():
    hand = Hand("MBI5324")
    hand.send([0, 0])
    hand.chain.inject("open", 25)
    assert detect(hand, OPEN) == [0xFFFFFF, 0xFFFFFD]
    assert (any(hand.chain.values()), hand.broken) == (False, set())


@pytest.mark.parametrize(
    ("spoil", "rule"),
    [
        (lambda hand: hand.clock(), "detection-too-short"),
        (lambda hand: hand.sdo.value(), "detection-too-short"),
        (lambda hand: hand.oe.value(0), "detection-oe"),
        (lambda hand: hand.oe.pwm(1000, 0.9), "detection-oe"),
    ],
)
def test_mbi5324_spoilt_test_reports_all_good(spoil, rule):
    hand = Hand("MBI5324")
    hand.chain.inject("open", 25)
    hand.sdi.value(1)
    hand.command(OPEN)
    assert hand.chain.mode == "detection"
    spoil(hand)
    hand.bench.wait_us(1)
    assert (hand.read(), hand.broken) == ([0xFFFFFF] * 2, {rule})


@pytest.mark.parametrize(
    ("chip", "count", "broken"),
    [
        ("MBI5324", 2, {"undefined-command"}),
        ("MBI5324", 3, set()),
        ("MBI5037", 3, {"undefined-command"}),
        ("MBI5030", 14, {"undefined-command"}),
        ("MBI5252", 0, {"undefined-command"}),
    ],
)
def test_counts_that_are_not_commands(chip, count, broken):
    hand = Hand(chip)
    hand.command(count)
    assert hand.broken == broken


def test_mbi5037_powers_on_with_ones_and_its_default_register():
    hand = Hand("MBI5037")
    assert hand.read() == GOOD
    assert detect(hand, READ, 0) == [DEFAULT] * 2


def test_mbi5037_register_differs_by_chip():
    hand = Hand("MBI5037")
    hand.send([0xC000, 0x0C00], WRITE)
    assert detect(hand, READ, 0) == [0xC000, 0x0C00]
    assert hand.chain.register_writes == [(1, [0xC000, 0x0C00])]
    assert hand.chain.fields()[0]["short_threshold"] == 3
    assert hand.broken == set()
    hand.send([0x4801, DEFAULT], WRITE)
    assert hand.broken == {"reserved-bits"}


def test_mbi5037_detections():
    hand = mbi5037()
    for fault, index in [("open", 0), ("leak", 1), ("short", 18), ("overheat", 1)]:
        hand.chain.inject(fault, index)
    assert detect(hand, OPEN) == [0xFFFC, 0xFFFF]
    assert detect(hand, COUNTS["leakage"]) == [0xFFFD, 0xFFFF]
    assert detect(hand, SHORT) == [0xFFFF, 0xFFFB]
    assert detect(hand, COUNTS["thermal"], 0) == [0xFFFF, 0x7FFF]
    hand.chain.clear_faults()
    assert (detect(hand, OPEN), hand.broken) == (GOOD, set())


@pytest.mark.parametrize(
    ("config", "word", "broken"),
    [
        (REXT_CURRENT, 0xFFFE, set()),
        (DEFAULT, 0xFFFF, {"detection-oe"}),
        (REXT_CURRENT | BY_OE, 0xFFFF, {"detection-oe"}),
    ],
)
def test_mbi5037_with_oe_grounded(config, word, broken):
    hand = mbi5037(config, oe=None)
    hand.chain.inject("open", 0)
    assert (detect(hand, OPEN)[0], hand.broken) == (word, broken)


@pytest.mark.parametrize(
    ("wait_us", "end_level", "word", "broken"),
    [
        (5, 1, 0xFFFE, set()),
        (0, 1, 0xFFFF, {"detection-too-short"}),
        (5, 0, 0xFFFF, {"detection-too-short"}),
    ],
)
def test_mbi5037_test_timed_by_oe(wait_us, end_level, word, broken):
    hand = mbi5037(DEFAULT | BY_OE)
    hand.chain.inject("open", 0)
    hand.command(OPEN)
    hand.oe.value(0)
    hand.bench.wait_us(wait_us)
    hand.oe.value(end_level)
    assert (hand.read()[0], hand.broken) == (word, broken)


def test_mbi5037_sleep_loses_the_picture_and_ignores_data():
    hand = mbi5037(oe=None)
    hand.send([1, 1])
    hand.command(COUNTS["sleep"])
    hand.send(GOOD)
    assert (hand.chain.mode, hand.lit(), hand.read()) == ("sleep", [], [0, 0])
    assert hand.broken == {"command-while-asleep"}


@pytest.mark.parametrize(
    ("wait_us", "lit", "broken"), [(1000, [1], set()), (900, [], {"wake-too-soon"})]
)
def test_mbi5037_takes_a_millisecond_to_wake(wait_us, lit, broken):
    hand = mbi5037(oe=None)
    hand.command(COUNTS["sleep"])
    hand.command(COUNTS["wake"])
    hand.bench.wait_us(wait_us)
    hand.send([2, 0])
    hand.bench.wait_us(1000)
    assert (hand.chain.mode, hand.lit(), hand.broken) == ("normal", lit, broken)


def test_mbi5037_chips_enter_zero_power_one_by_one():
    hand = mbi5037(DEFAULT | ZERO_POWER)
    hand.chain.inject("open", 0)
    hand.chain.inject("open", 16)
    hand.send([1, 0])
    assert hand.chain.mode == "zero-power"
    assert detect(hand, OPEN) == [0xFFFE, 0xFFFF]
    hand.send([DEFAULT] * 2, WRITE)
    assert hand.chain.registers() == [DEFAULT, DEFAULT | ZERO_POWER]
    assert hand.broken == {"command-in-zero-power"}


@pytest.mark.parametrize(
    ("oe", "wait_us", "broken"),
    [(1, 1000, set()), (1, 900, {"wake-too-soon"}), (0, 1000, {"zero-power-exit-oe"})],
)
def test_mbi5037_leaving_zero_power(oe, wait_us, broken):
    hand = mbi5037(DEFAULT | ZERO_POWER)
    hand.send([0, 0])
    hand.oe.value(oe)
    hand.send([1, 1])
    hand.bench.wait_us(wait_us)
    hand.oe.value(0)
    hand.bench.wait_us(1000)
    assert (hand.chain.mode, hand.lit(), hand.broken) == ("normal", [0, 16], broken)
