"""The pixel maps of the named panels."""

from itertools import product

import pytest

from mbi_drivers.sim import Bench

DATA, VSYNC, WRITE1, PRE_ACTIVE = 1, 2, 4, 14


def send(chain, lanes, count):
    """Send one list of words to each lane, farthest chip first, with GCLK running."""
    pins = chain.bus_pins
    for remaining in reversed(range(16 * len(lanes[0]))):
        for pin, words in zip(pins["sdi"], lanes):
            pin.value(words[-1 - remaining // 16] >> remaining % 16 & 1)
        pins["le"].value(remaining < count)
        for pin, level in product((pins["clk"], chain.gclk), (1, 0)):
            pin.value(level)
    pins["le"].value(0)


def pulse(chain, times):
    for _ in range(times):
        chain.gclk.value(1)
        chain.gclk.wait_us(0.2)
        chain.gclk.value(0)
    chain.gclk.wait_us(2)


def show(chain, lit):
    """Load and scan a frame whose only light is `lit`: {(lane, line, latch, word): value}."""
    lanes, words = range(chain.lanes), range(chain.chips)
    send(chain, [[0]] * chain.lanes, PRE_ACTIVE)
    send(chain, [[chain.lines - 1 << 8 | 0x2B] * chain.chips] * chain.lanes, WRITE1)
    for line, latch in product(range(chain.lines), range(16)):
        send(chain, [[lit.get((n, line, latch, w), 0) << 2 for w in words] for n in lanes], DATA)
    pulse(chain, 50)
    pins = chain.bus_pins
    pins["le"].value(1)
    for level in (1, 0) * VSYNC:
        pins["clk"].value(level)
    pins["le"].value(0)
    chain.gclk.wait_us(2)
    for line in range(chain.lines):
        for bit, pin in enumerate(chain.row_pins):
            pin.value(line >> bit & 1)
        pulse(chain, 513)


def not_black(rows):
    return {(x, y): rgb for y, row in enumerate(rows) for x, rgb in enumerate(row) if any(rgb)}


def test_dmg1083_tiles():
    bench = Bench()
    panel = bench.add_panel("DMG1083", tiles=2)
    # The far tile's words go first. Latch 1 of a tile's first word has no LED.
    show(panel.chain, {(0, 0, 2, 5): 7, (11, 17, 15, 9): 9, (4, 1, 0, 1): 16383, (0, 0, 1, 0): 5})
    assert not_black(panel.values()) == {(0, 0): (7, 0, 0), (77, 77): (0, 0, 9)}
    assert not_black(panel.pixels(1)) == {(14, 21): (0, 1, 0)}
    panel.chain.inject("open", panel.channel(14, 21, 1, tile=1))
    assert not_black(panel.pixels(1)) == {}
    bench.assert_clean()


def test_hacklab88():
    bench = Bench()
    panel = bench.add_panel("Hacklab88", sdi=range(6), le=6, clk=7, gclk=8, address=range(9, 13))
    show(panel.chain, {(0, 0, 8, 11): 1, (1, 2, 0, 12): 2, (5, 10, 0, 10): 3, (3, 0, 9, 0): 4})
    assert not_black(panel.values()) == {
        (0, 0): (1, 0, 0),
        (15, 13): (0, 2, 0),
        (87, 87): (0, 0, 3),
        (1, 66): (4, 0, 0),
    }
    assert panel.pixels()[87][87] == (0, 0, 3 / 16383)
    bench.assert_clean()


@pytest.mark.parametrize(("name", "size"), [("DMG1083", 78), ("Hacklab88", 88)])
def test_every_led_has_a_channel_of_its_own(name, size):
    panel = Bench().add_panel(name, tiles=2)
    leds = list(product(range(size), range(size), range(3), range(2)))
    channels = {panel.channel(*led) for led in leds}
    assert (panel.width, panel.height, len(channels)) == (size, size, len(leds))
    assert channels <= set(range(len(panel.chain.values())))


@pytest.mark.parametrize(
    ("name", "wiring", "message"),
    [
        ("DMG9999", {}, "no model"),
        ("DMG1083", {"tiles": 0}, "tiles"),
        ("DMG1083", {"sdi": range(6)}, "R1 G1 B1"),
        ("Hacklab88", {"address": range(5)}, "A0 A1"),
    ],
)
def test_bad_wiring_is_refused(name, wiring, message):
    with pytest.raises(ValueError, match=message):
        Bench().add_panel(name, **wiring)


@pytest.mark.parametrize("led", [(78, 0, 0), (0, -1, 0), (0, 0, 3), (0, 0, 0, 1)])
def test_an_led_off_the_panel_is_refused(led):
    with pytest.raises(IndexError):
        Bench().add_panel("DMG1083").channel(*led)
