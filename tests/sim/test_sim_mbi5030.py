"""Loading, GCLK, gain, heat and detection on MBI5030."""

import pytest
from sim_hand import Hand

DATA, GLOBAL, READ, START, ERRORS, WRITE, RESET = 1, 3, 5, 7, 9, 11, 13
DEFAULT = 0x02AC
RAMP = list(range(1, 33))


def mbi5030(config=DEFAULT, running=True, **options):
    hand = Hand("MBI5030", **options)
    hand.send([config] * 2, WRITE)
    if running:
        hand.gclk.pwm(10e6, 0.5)
    return hand


def load(hand, values, last=GLOBAL):
    for output in reversed(range(16)):
        hand.send(values[output::16], DATA if output else last)


def test_both_loading_modes_show_a_frame_only_at_the_global_latch():
    hand = mbi5030()
    shown = []
    hand.chain.on_frame = lambda chain: shown.append(chain.values())
    load(hand, RAMP)
    hand.send([DEFAULT | 0x8000] * 2, WRITE)
    load(hand, RAMP[::-1], last=DATA)
    assert hand.chain.raw_words() == [[[RAMP[:16]], [RAMP[16:]]]]
    hand.command(GLOBAL)
    assert (shown, hand.broken) == ([RAMP, RAMP[::-1]], set())


def test_the_wrong_loading_mode_is_reported():
    hand = mbi5030(DEFAULT | 0x8000)
    load(hand, RAMP)
    assert hand.broken == {"latch-count"}


def test_twelve_bit_values_are_right_aligned():
    hand = mbi5030(DEFAULT | 0x2000)
    load(hand, [0xFFF] * 32)
    assert (hand.chain.light(), hand.broken) == ([1] * 32, set())
    load(hand, [0xFFF0] * 32)
    assert (hand.chain.values()[0], hand.broken) == (0xFF0, {"data-alignment"})


@pytest.mark.parametrize("dark_frame_first", [True, False])
def test_power_on_garbage_shows_when_gclk_starts(dark_frame_first):
    hand = mbi5030(running=False)
    if dark_frame_first:
        load(hand, [0] * 32)
    assert not hand.chain.ever_lit
    hand.gclk.value(1)
    load(hand, [0] * 32)
    assert hand.chain.ever_lit != dark_frame_first


def test_time_out_needs_gclk_and_then_new_data_to_end():
    hand = mbi5030()
    hand.send([DEFAULT, DEFAULT | 1], WRITE)
    load(hand, RAMP)
    hand.bench.wait_us(2e6)
    hand.gclk.value(0)
    hand.bench.wait_us(0.9e6)
    assert len(hand.lit()) == 32
    hand.bench.wait_us(0.2e6)
    load(hand, RAMP)
    hand.gclk.pwm(10e6, 0.5)
    assert hand.lit() == list(range(16, 32))
    load(hand, RAMP)
    assert (len(hand.lit()), hand.broken, hand.advised) == (32, set(), set())


def test_an_outside_gclk_never_times_out():
    hand = mbi5030(running=False, gclk=None)
    load(hand, RAMP)
    hand.bench.wait_us(5e6)
    assert len(hand.lit()) == 32


def test_stopping_gclk_straight_after_a_frame_is_advised_against():
    hand = mbi5030()
    load(hand, RAMP)
    hand.gclk.value(0)
    assert hand.advised == {"gclk-stopped-before-sync"}


@pytest.mark.parametrize(("code", "gain"), [(0xC0, 1.25), (0x00, 0.125), (0x80, 0.5)])
def test_gain(code, gain):
    hand = mbi5030(code << 2, rext=700)
    assert hand.chain.current_ma() == pytest.approx([20.304 * gain] * 32, rel=1e-4)


@pytest.mark.parametrize(("vdd", "broken"), [(5.0, set()), (3.3, {"over-current"})])
def test_the_current_limit_depends_on_vdd(vdd, broken):
    assert mbi5030(0xC0 << 2, rext=230, vdd=vdd).broken == broken


def test_overheating_sets_the_flag_and_protection_dims():
    hand = mbi5030(DEFAULT | 2)
    load(hand, [0xFFFF] * 32)
    hand.chain.inject("overheat", 1)
    hand.command(READ)
    assert hand.read() == [0x02AE, 0x42AE]
    assert (hand.chain.light(), hand.broken) == ([1] * 16 + [0.25] * 16, set())
    hand.send([0x02AE, 0x42AE], WRITE)
    assert (hand.chain.registers(), hand.broken) == ([0x02AE] * 2, {"reserved-bits"})


@pytest.mark.parametrize(
    ("write_ns", "running", "word", "broken", "advised"),
    [
        (25, True, 0xFFFD, set(), set()),
        (200, True, 0xFFFD, set(), {"detection-too-long"}),
        (20, True, 0xFFFF, {"detection-too-short"}, set()),
        (25, False, 0xFFFF, {"detection-without-gclk"}, set()),
    ],
)
def test_open_detection(write_ns, running, word, broken, advised):
    hand = mbi5030(running=running, write_ns=write_ns)
    hand.chain.inject("open", 17)
    hand.command(START)
    assert hand.chain.mode == "detection"
    hand.command(ERRORS)
    hand.bench.wait_us(1)
    assert (hand.read(), hand.broken, hand.advised) == ([0xFFFF, word], broken, advised)


def test_detection_commands_come_in_pairs():
    hand = mbi5030()
    hand.command(ERRORS)
    hand.command(START)
    hand.command(READ)
    assert (hand.advised, hand.broken) == ({"read-without-detection"}, {"command-during-detection"})


def test_counter_reset_needs_its_bit():
    hand = mbi5030()
    hand.command(RESET)
    assert hand.broken == {"counter-reset-disabled"}


@pytest.mark.parametrize(("reset", "advised"), [(True, set()), (False, {"manual-sync-mid-cycle"})])
def test_manual_sync_wants_frames_at_the_start_of_a_cycle(reset, advised):
    hand = mbi5030(DEFAULT | 0x0C00, running=False)
    hand.gclk.value(1)
    if reset:
        hand.command(RESET)
    load(hand, RAMP)
    assert (hand.advised, hand.broken) == (advised, set())


def test_one_chip_can_lose_power():
    hand = mbi5030(0x0100)
    load(hand, RAMP)
    hand.chain.power_cycle(1)
    assert hand.chain.registers() == [0x0100, DEFAULT]
    assert hand.chain.values()[:16] == RAMP[:16]
    assert hand.chain.values()[16:] != RAMP[16:]
