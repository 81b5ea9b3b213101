"""Greys on the emulated Pico, by the light that the chip models give."""

import random

import pytest
from kit import build
from rigs.exposure import Exposure
from rigs.pico import DeviceError, Pico, skip_without_firmware

from mbi_drivers import Greys
from mbi_drivers.sim import Bench, BinaryRows, OneHotRows, ShiftRows
from mbi_drivers.sim.panels import Panel, hub75_layout

pytestmark = pytest.mark.xdist_group("greys")

BUS = "mbi.connect(sdi=0, clk=11, le=12, sdo=16, baudrate=10_000_000)"
RAMP = "leds[:] = [(37 * n + 1) % 256 for n in range(len(leds))]\nleds.show()"
OUTPUTS = range(16)
COLOURS = ("red", "green", "blue")


def ramp(count):
    return [(37 * n + 1) % 256 for n in range(count)]


@pytest.fixture(scope="module")
def board():
    skip_without_firmware()
    with Pico() as pico:
        yield pico


@pytest.fixture
def pico(board):
    board.run("import mbi_drivers as mbi")
    yield board
    board.unwire()
    board.soft_reset()


def start(pico, chip, oe=13, options="", **model):
    """Wired before the driver is made, so that the model sees every command."""
    bench = Bench()
    chain = bench.add_chain(chip, 2, sdi=0, clk=11, le=12, sdo=16, oe=oe, **model)
    pico.wire(bench, OUTPUTS, [16])
    pico.run(f"leds = mbi.Greys(mbi.{chip}({BUS}, 2, oe={oe}), {options})\n{RAMP}")
    return bench, chain


def one_pass(pico, bench, chain):
    exposure = Exposure(bench, chain, 13)
    return exposure, exposure.watch(pico).pulses


def seen(pico, bench, chain):
    exposure, pulses = one_pass(pico, bench, chain)
    return [round(each) for each in exposure.greys(pulses)]


@pytest.mark.parametrize(
    ("chip", "oe"), [("MBI5324", 13), ("MBI5324", (13, 14, 15)), ("MBI5037", 13), ("MBI5169", 13)]
)
def test_a_static_chain_shows_greys_before_and_after_an_led_test(pico, chip, oe):
    bench, chain = start(pico, chip, oe)
    assert seen(pico, bench, chain) == ramp(2 * chain.width) == pico.eval("leds[:]")
    chain.inject("open", 9)
    assert pico.eval("leds.open_channels()") == [9]
    assert seen(pico, bench, chain) == ramp(2 * chain.width)
    assert chain.mode == "normal"
    pico.run("leds.deinit()")
    chain.forget_light()
    pico.idle(2)
    assert not chain.ever_lit
    bench.assert_clean()


@pytest.mark.parametrize(
    ("address", "rows"),
    [
        ("(7, 6)", BinaryRows((7, 6))),
        ("mbi.OneHotRows((6, 7, 8))", OneHotRows((6, 7, 8))),
        ("mbi.ShiftRows(clock=6, data=8, blank=7)", ShiftRows(clock=6, data=8, blank=7)),
    ],
)
def test_a_sign_on_each_kind_of_rows(pico, address, rows):
    bench, chain = start(pico, "MBI5169", 13, f"lines=3, address={address}", rows=rows, lines=3)
    assert seen(pico, bench, chain) == ramp(48)
    chain.inject("open", 37)
    assert pico.eval("leds.open_channels()") == [37]
    assert seen(pico, bench, chain) == ramp(48)
    bench.assert_clean()


def test_mbi5169_is_dark_at_every_clock(pico):
    bench, _ = start(pico, "MBI5169")
    levels = []
    bench.pin(11).add_listener(lambda level: level and levels.append(bench.pin(13).duty))
    pico.idle(2)
    assert len(levels) > 128 and set(levels) == {1}


def test_no_pass_mixes_two_frames(pico):
    bench, chain = start(pico, "MBI5324", 13, "lines=2, address=(6,)", rows=BinaryRows((6,)))
    pico.run("leds.fill(85); leds.show(); leds.show()")
    exposure = Exposure(bench, chain, 13)
    pico.run("for value in (170, 85, 170, 85): leds.fill(value); leds.show(); leds.show()")
    frames = {frozenset(map(round, exposure.greys(each))) for each in exposure.passes()}
    assert frames == {frozenset({85}), frozenset({170})}


def test_brightness_shortens_the_light_and_a_soft_reset_ends_it(pico):
    bench, chain = start(pico, "MBI5324")
    full = sum(pulse[1] for pulse in one_pass(pico, bench, chain)[1])
    pico.run("leds.brightness = 0.25")
    exposure, pulses = one_pass(pico, bench, chain)
    assert sum(pulse[1] for pulse in pulses) == pytest.approx(full / 4, rel=0.01)
    assert exposure.greys(pulses) == pytest.approx(ramp(48), abs=0.5)
    pico.soft_reset()
    assert b"Error" not in pico._serial.received
    chain.forget_light()
    pico.idle(2)
    assert not chain.ever_lit
    assert not pico.eval(
        "any(__import__('machine').mem32[0x50000010 + 64 * n] >> 24 & 1 for n in range(12))"
    )


def test_self_test_and_strip(pico):
    bench, chain = start(pico, "MBI5324")
    assert pico.eval("mbi.self_test(leds)", 20_000)
    pico.run("mbi.Strip(leds).fill((200, 3, 64))")
    pico.idle(2)
    assert seen(pico, bench, chain) == [200, 3, 64] * 16


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"mbi.MBI5324({BUS}, oe=(13, 14, 17))", "oe pins consecutive"),
        (f"mbi.MBI5324({BUS}, oe=13), lines=4, address=(6, 8)", "address pins consecutive"),
        (f"mbi.MBI5324({BUS}, 256, oe=13), lines=8, address=(6, 7, 8)", "or use bits=3"),
        (f"mbi.MBI5324({BUS}, 200, oe=13), lines=4, address=(6, 7)", r"bits=\d may fit"),
    ],
)
def test_a_refusal_says_what_would_do(pico, arguments, message):
    with pytest.raises(DeviceError, match=message):
        pico.run(f"mbi.Greys({arguments})", 20_000)


def test_elsewhere_it_says_what_is_possible():
    with pytest.raises(ValueError, match=r"RP2350, ESP32 or ESP32-S3.*Multiplexed"):
        Greys(build("MBI5324", bench=Bench(board="circuitpython")).leds)


def test_a_hub75_panels_channels_and_broken_leds(pico):
    """Its light is in test_panel_light.py. These need the way back, from a channel to its pixel."""
    bench, sdo = Bench(), (16, 17, 18, 19, 20, 21)
    wires = {"sdi": tuple(range(6)), "clk": 11, "le": 12, "sdo": sdo}
    chain = bench.add_chain("MBI5039", 2, oe=13, rows=BinaryRows((6,)), **wires)
    panel = Panel("HUB75", hub75_layout("MBI5039", 16, 8, multiplexing=4), chain)
    pico.wire(bench, OUTPUTS, sdo)
    pico.run(
        f"bus = mbi.connect(**{wires}, baudrate=10_000_000)\n"
        "leds = mbi.HUB75(bus, 16, 8, chip='MBI5039', oe=13, address=(6,), multiplexing=4)",
        20_000,
    )
    broken = [(0, 0, "red"), (1, 1, "green"), (9, 6, "red"), (15, 7, "blue")]
    channels = [panel.channel(x, y, COLOURS.index(colour)) for x, y, colour in broken]
    for channel in channels:
        chain.inject("open", channel)
    assert pico.eval("leds.broken_leds()", 20_000) == broken
    bench.assert_clean()
    pico.unwire()
    rgb = random.Random(1).randbytes(3 * 16 * 8)
    pico.run(f"leds.gamma = 1\nleds.show_rgb({rgb})")
    wanted = [rgb[3 * (16 * y + x) + COLOURS.index(colour)] for x, y, colour in broken]
    assert pico.eval(f"[leds.driver[at] for at in {channels}]") == wanted
