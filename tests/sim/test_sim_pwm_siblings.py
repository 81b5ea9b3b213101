"""Hand-made waveforms for the siblings of MBI5030 and MBI5252."""

import pytest
from sim_hand import Hand

from mbi_drivers.sim import BinaryRows

RAMP = [0x1004 * n for n in range(16)]


def write(hand, count, word, unlock=14):
    hand.command(unlock)
    hand.send([word], count)


def pulse(hand, times):
    for _ in range(times):
        hand.gclk.value(1)
        hand.gclk.value(0)


def load(hand, lines=1, pulses=0):
    for word in RAMP[::-1] * lines:
        pulse(hand, pulses)
        hand.send([word], 1)


def scan_chip(chip, **wiring):
    return Hand(chip, 1, write_ns=1500, rows=BinaryRows(["A"]), lines=2, **wiring)


def scan(hand, pulses):
    for row in (0, 1):
        hand.bench.pin("A").value(row)
        pulse(hand, pulses)


def icn2053(chip="ICN2053"):
    hand = scan_chip(chip, rext=10)
    for count in (14, 12, 3):
        hand.command(count)
    for count, word in {4: 0x0170, 6: 0x6707, 8: 0x40F7, 10: 0x0040, 2: 0x0008}.items():
        write(hand, count, word)
    load(hand, 2)
    hand.command(3)
    return hand


@pytest.mark.parametrize("chip", ["ICN2053", "ICND2153", "FM6353"])
def test_icn2053_shows_whole_words(chip):
    hand = icn2053(chip)
    scan(hand, 138)
    assert [hand.chain.registers(n) for n in (2, 4, 5)] == [[0x6707], [0x0040], [0x0008]]
    assert hand.chain.values() == RAMP * 2
    assert hand.chain.light() == [word / 0xFFFF for word in RAMP * 2]
    assert not hand.broken
    with pytest.raises(ValueError, match="unknown"):
        hand.chain.current_ma()


@pytest.mark.parametrize(
    ("pulses", "rule"), [(137, "row-change-outside-dead-time"), (139, "wrong-row")]
)
def test_icn2053_has_exactly_138_pulses_in_a_line(pulses, rule):
    hand = icn2053()
    scan(hand, pulses)
    assert rule in hand.broken


def test_icn2053_outputs_come_on_only_after_pre_active():
    hand = icn2053()
    hand.command(13)
    hand.command(12)
    scan(hand, 138)
    assert (hand.lit(), hand.broken) == ([], {"pre-active-missing"})
    hand.command(14)
    hand.command(12)
    scan(hand, 138)
    assert len(hand.lit()) == 30


@pytest.mark.parametrize(("chip", "second"), [("MBI5151", 0x6C15), ("MBI5152", 0x7414)])
@pytest.mark.parametrize(
    ("mode", "pulses", "shift"), [(0, 1025, 0), (0x40, 513, 0), (0x80, 513, 2), (0xC0, 257, 2)]
)
def test_sixteen_bit_scan_chips(chip, second, mode, pulses, shift):
    hand = scan_chip(chip)
    write(hand, 4, 0xC12B | mode)
    write(hand, 8, second)
    load(hand, 2, pulses=4)
    pulse(hand, 50)
    hand.command(2)
    scan(hand, pulses)
    assert hand.chain.values() == [word >> shift for word in RAMP * 2]
    assert (len(hand.lit()), hand.broken) == (30, set())
    write(hand, 4, 0x112B)
    assert hand.broken == {"reserved-bits"}


@pytest.mark.parametrize(
    ("chip", "broken"), [("MBI5153", set()), ("MBI5252", {"reserved-bits", "undefined-command"})]
)
def test_only_mbi5153_takes_its_recommended_words(chip, broken):
    hand = Hand(chip, 1)
    for count, word in ((4, 0xDF2B), (8, 0x4600), (8, 0x6600), (8, 0x901E), (16, 0xC003)):
        write(hand, count, word)
    hand.command(17)
    assert (hand.read() == [0xC003], hand.broken) == (not broken, broken)


def test_cross_elimination_holds_open_leds_while_bit_b_is_set():
    hand = scan_chip("MBI5153")
    hand.chain.inject("open", 19)
    hand.command(10)
    write(hand, 4, 0x012B)
    write(hand, 8, 0x1810)
    for row in (0, 1):
        hand.bench.pin("A").value(row)
        hand.command(7)
        hand.bench.wait_us(200)
        hand.command(1)
    assert (hand.chain.eliminated_channels(), hand.broken) == ([19], set())
    write(hand, 8, 0x1010)
    assert hand.chain.eliminated_channels() == []


@pytest.mark.parametrize(("chip", "word"), [("MBI5043", 0x42B1), ("MBI5042", 0x86B0)])
def test_static_chips_need_an_unlock(chip, word):
    hand = Hand(chip, 1, gclk=None, rext=1403)
    write(hand, 11, word, unlock=15)
    load(hand)
    hand.command(3)
    assert (hand.chain.values(), len(hand.lit()), hand.broken) == (RAMP, 15, set())
    assert hand.chain.current_ma()[0] == pytest.approx(10 * 66 / 65)
    hand.send([0x02B0], 11)
    hand.command(5)
    assert (hand.read(), hand.broken) == ([word], {"pre-active-missing"})


def test_mbi5043_is_dark_until_enabled_and_halves_gclk_on_both_edges():
    hand = Hand("MBI5043", 1)
    hand.gclk.pwm(20e6, 0.5)
    load(hand)
    hand.command(3)
    assert (hand.chain.ever_lit, hand.broken) == (False, set())
    write(hand, 11, 0x02B9, unlock=15)
    assert (hand.chain.ever_lit, hand.broken) == (True, {"gclk-rate"})
