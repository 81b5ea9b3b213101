"""Panels that a user describes with a pixel-address function."""

import itertools

import pytest
from kit import build

from mbi_drivers import MBI5037, MBI5039, Multiplexed, OneHotRows, connect, sim
from mbi_drivers.panels import Panel

RED, GREEN, BLUE, WHITE = 0xF800, 0x07E0, 0x001F, 0xFFFF


def lit(chain):
    return {channel: value for channel, value in enumerate(chain.values()) if value}


def interleaved(x, y):
    first = 3 * (4 * y + x)
    return first, first + 1, first + 2


def strip(make, **options):
    """4 x 2 RGB pixels on two MBI5030."""
    rig = make("MBI5030", 2, rext=700)
    rig.display = Panel(rig.leds, 4, 2, interleaved, **{"gamma": 1} | options)
    return rig


@pytest.mark.parametrize(
    ("rotation", "mirror", "led"),
    [
        (0, False, (1, 0)),
        (90, False, (3, 1)),
        (180, False, (2, 1)),
        (270, False, (0, 0)),
        (0, True, (2, 0)),
        (90, True, (3, 0)),
    ],
)
def test_rotation_and_mirroring(make, rotation, mirror, led):
    rig = strip(make, rotation=rotation, mirror=mirror)
    assert rig.display.width == (2 if rotation % 180 else 4)
    rig.display.pixel(1, 0, GREEN)
    rig.display.show()
    assert lit(rig.chain) == {interleaved(*led)[1]: 65535}


def test_gamma_brightness_and_white_balance(make):
    rig = strip(make, gamma=2, white_balance=(1, 0.5, 0.25))
    rig.display.pixel(0, 0, WHITE)
    rig.display.pixel(1, 0, 1 << 11)
    rig.display.brightness = 0.5
    rig.display.show()
    assert lit(rig.chain) == {0: 32768, 1: 16384, 2: 8192, 3: 34}
    rig.display.brightness, rig.display.white_balance = 1, (0, 1, 1)
    rig.display.show_rgb(bytes([255, 255, 1]) + bytes(21))
    assert lit(rig.chain) == {1: 65535, 2: 1}


def test_it_starts_at_a_low_gain_unless_one_was_chosen(make):
    assert strip(make).leds.gain == pytest.approx(0.24, abs=0.002)
    assert strip(make, gain=1.25).display.gain == 1.25
    leds = make("MBI5030", 2, driver={"gain": 0.5}).leds
    assert Panel(leds, 4, 2, interleaved).gain == 0.5


@pytest.mark.parametrize("chip", ["MBI5030", "MBI5252"])
@pytest.mark.parametrize("lanes", [3, 6, 9])
@pytest.mark.parametrize("colours", ["RGB", "BRG"])
def test_rgb_lanes_in_two_tiles(make, chip, lanes, colours):
    rig = make(chip, 2, lanes=lanes, lines=2)
    lines = rig.leds.lines

    def locate(x, y):
        if (x, y) == (5, 0):
            return None
        return [(3 * (y // lines) + c) * 16 * lines + y % lines * 16 + x for c in range(3)]

    height = lines * lanes // 3
    display = Panel(rig.leds, 16, height, locate, tiles=(2, 1), colours=colours)
    display.pixel(5, 0, WHITE)
    display.pixel(18, height - 1, RED)
    display.show()
    lane = lanes - 3 + colours.index("R")
    channel = ((lane * lines + lines - 1) * 2 + 1) * 16 + 2
    assert lit(rig.chain) == {channel: rig.leds.max_value}
    rig.chain.inject("open", channel)
    assert display.broken_leds() == [(18, height - 1, "red")]


def test_on_off_chips_light_from_half_and_dim_through_oe(make):
    rig = make("MBI5324", 1, oe=("A", "B", "C"), rext=744)
    display = Panel(rig.leds, 4, 2, interleaved, white_balance=(1, 0.5, 1))
    display.pixel(1, 0, display.rgb(127, 128, 255))
    display.show()
    assert rig.chain.light()[3:6] == pytest.approx([0, 0.5, 1], abs=1e-3)
    display.fill(WHITE)
    assert display.estimate_ma() == pytest.approx(8 * 20 * 2.5, rel=0.01)
    display.limit_ma = 100
    display.show()
    assert 90 < 20 * sum(rig.chain.light()) <= 100


def sign(make, chip="MBI5026"):
    bench, names = sim.Bench(), ("R0", "R1", "R2")
    chain = bench.add_chain(chip, 2, lines=3, rows=sim.OneHotRows(names), rext=700)
    rig = make(chip, 2, bench=bench, sdo=None, driver={"rext": 700})
    rig.chain = chain
    rig.rows = Multiplexed(rig.leds, lines=3, address=OneHotRows(chain.row_pins))
    return rig


def test_a_multiplexed_mono_sign(make):
    rig = sign(make)
    display = Panel(rig.rows, 32, 3, lambda x, y: 32 * y + x)
    assert not rig.chain.ever_lit
    display.line(0, 0, 2, 2, BLUE)
    display.brightness = 0.5
    display.show()
    assert lit(rig.chain) == {0: 1, 33: 1, 66: 1}
    assert max(rig.chain.light()) == pytest.approx(0.5, abs=1e-3)
    assert not rig.chain.row_lit
    assert display.estimate_ma() == pytest.approx(27 * 0.5, rel=0.01)
    display.fill(0)
    display.refresh(2)
    assert len(lit(rig.chain)) == 3
    display.deinit()
    with pytest.raises(RuntimeError, match="shut down"):
        rig.rows.show()


def test_a_sign_tests_each_row(mbi_bench):
    chain = mbi_bench.add_chain("MBI5039", 1, lines=4, rows=sim.BinaryRows(("A", "B")))
    driver = MBI5039(connect(**chain.bus_pins), oe=chain.oe)
    rows = Multiplexed(driver, lines=4, address=chain.row_pins)
    rows[16:19] = [1, 0, 1]
    rows.show()
    chain.inject("open", 35)
    chain.inject("short", 63)
    assert Panel(rows, 16, 4, lambda x, y: 16 * y + x).broken_leds() == [(3, 2, "mono")]
    assert rows.short_channels() == [63]
    rows.refresh()
    assert (lit(chain), chain.row_lit) == ({16: 1, 18: 1}, False)


def test_the_test_pattern_tells_miswirings_apart():
    def seen(address, colours="RGB"):
        rig = build("MBI5252", 2, lanes=3, lines=8)
        pins = [rig.chain.row_pins[at] for at in address]
        leds = type(rig.leds)(rig.bus, 2, lines=8, gclk=rig.chain.gclk, address=pins)

        def locate(x, y):
            return [256 * lane + 32 * y + x for lane in range(3)]

        Panel(leds, 32, 8, locate, colours=colours).test_pattern()
        return tuple(rig.chain.light())

    pictures = [seen(order) for order in itertools.permutations(range(3))]
    pictures += [seen((0, 1, 2), colours) for colours in ("GRB", "RBG", "BGR")]
    assert len(set(pictures)) == 9


@pytest.mark.parametrize(
    ("locate", "error", "words"),
    [
        (lambda x, y: 32, ValueError, r"locate\(0, 0\)"),
        (lambda x, y: 0, ValueError, "another pixel"),
        (lambda x, y: (0, 1), ValueError, "or three"),
        (lambda x, y: 0.5, TypeError, "integer"),
        (None, TypeError, "locate"),
    ],
)
def test_a_bad_address_function_is_named(make, locate, error, words):
    rig = make("MBI5030", 2)
    writes = rig.bench.writes
    with pytest.raises(error, match=words):
        Panel(rig.leds, 4, 2, locate)
    assert rig.bench.writes == writes


@pytest.mark.parametrize(
    ("frame", "error"), [(bytes(23), ValueError), (bytes(25), ValueError), ([0] * 24, TypeError)]
)
def test_a_frame_of_the_wrong_size_is_refused(make, frame, error):
    with pytest.raises(error):
        strip(make).display.show_rgb(frame)


def test_a_sign_can_be_made_again_on_its_driver_and_sleeps_dark(mbi_bench):
    counts = {"sleep": 7, "wake": 9}
    chain = mbi_bench.add_chain("MBI5037", lines=2, rows=sim.BinaryRows(("A",)), commands=counts)
    driver = MBI5037(connect(**chain.bus_pins), oe=chain.oe, commands=counts)
    old, rows = (Multiplexed(driver, lines=2, address=chain.row_pins) for _ in range(2))
    old.deinit()
    with pytest.raises(RuntimeError, match="replaced"):
        old.show()
    rows.fill(1)
    rows.show()
    driver.sleep()
    driver.wake()
    assert not chain.row_lit
    rows.refresh()
    assert chain.light() == [1] * 32
