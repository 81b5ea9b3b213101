"""The named panels against the simulator's own reading of their pixel maps."""

import random
from types import SimpleNamespace

import pytest
from PIL import Image

from mbi_drivers import connect, panels

NAMES = ("DMG1083", "Hacklab88")
TOP = 16383


@pytest.fixture
def tile(mbi_bench):
    def tile(name, count=1, model=None, **options):
        panel = mbi_bench.add_panel(name, tiles=count, rext=options.get("rext"), **model or {})
        chain = panel.chain
        bus = connect(**chain.bus_pins)
        display = getattr(panels, name)(bus, gclk=chain.gclk, address=chain.row_pins, **options)
        return SimpleNamespace(panel=panel, chain=chain, display=display, bench=mbi_bench)

    return tile


def lit(panel, tile=0):
    rows = enumerate(panel.values(tile))
    return {(x, y): rgb for y, row in rows for x, rgb in enumerate(row) if any(rgb)}


def linear(colour):
    parts = ((colour >> 11, 31), (colour >> 5 & 63, 63), (colour & 31, 31))
    return tuple(int(TOP * level / top + 0.5) for level, top in parts)


@pytest.mark.parametrize("name", NAMES)
def test_every_pixel_reaches_its_leds(tile, name):
    rig = tile(name, gamma=1)
    assert not rig.chain.ever_lit
    display, side = rig.display, rig.panel.width
    assert (display.width, display.height) == (side, side)
    generator = random.Random(3)
    colours = [[generator.getrandbits(16) for _ in range(side)] for _ in range(side)]
    for y, row in enumerate(colours):
        for x, colour in enumerate(row):
            display.pixel(x, y, colour)
    display.show()
    assert [list(row) for row in rig.panel.values()] == [[linear(c) for c in r] for r in colours]
    assert rig.chain.values() == list(display.driver)
    assert rig.panel.pixels()[50][7] == pytest.approx(
        [value / TOP for value in linear(colours[50][7])], abs=1e-3
    )


def test_first_registers(tile):
    assert set(tile("Hacklab88").chain.registers()) == {0x0A40 + 10}


def test_first_registers_against_ghosting(tile):
    rig = tile("DMG1083")
    assert set(rig.chain.registers()) == {0xD300 + 10}
    assert set(rig.chain.registers(2)) == {0x901E}


def test_images_and_24_bit_frames_keep_8_bits_through_gamma(tile):
    rig = tile("DMG1083")
    frame = random.Random(4).randbytes(3 * 78 * 78)
    rig.display.show_rgb(Image.frombytes("RGB", (78, 78), frame).convert("RGBA"))
    shown = [value for row in rig.panel.values() for pixel in row for value in pixel]
    assert shown == [int(TOP * (level / 255) ** 2.2 + 0.5) for level in frame]
    assert not any(rig.display.buffer)


def test_chained_tiles_make_one_display(tile):
    rig = tile("DMG1083", 2, tiles=(1, 2), serpentine=True, rotation=90)
    assert (rig.display.width, rig.display.height) == (156, 78)
    rig.display.pixel(3, 1, rig.display.rgb(255, 0, 0))
    rig.display.pixel(155, 0, rig.display.rgb(0, 0, 255))
    rig.display.show()
    assert lit(rig.panel, 0) == {(76, 3): (TOP, 0, 0)}
    assert lit(rig.panel, 1) == {(0, 0): (0, 0, TOP)}


def test_broken_leds_by_position_and_colour(tile):
    rig = tile("DMG1083", model={"sdo": tuple(f"SDO{lane}" for lane in range(12))}, mirror=True)
    for place in ((0, 0, 2), (70, 45, 0), (77, 77, 1)):
        rig.chain.inject("open", rig.panel.channel(*place))
    rig.chain.inject("open", 4 * 16 + 15)  # an output with no LED on it
    assert rig.display.broken_leds() == [(0, 77, "green"), (7, 45, "red"), (77, 0, "blue")]


def test_current_is_estimated_and_limited(tile):
    rig = tile("DMG1083", rext=2000, gain=1)
    display = rig.display

    def drawn():
        display.show()
        return sum(a * b for a, b in zip(rig.chain.light(), rig.chain.current_ma())) / 20

    display.fill(0xFFFF)
    display.fill_rect(0, 0, 30, 78, display.rgb(200, 90, 0))
    full = drawn()
    assert full <= display.estimate_ma() <= 1.02 * full
    display.limit_ma = 1500
    assert 1350 < drawn() <= 1500 < full / 2
    display.driver.set_gain(1.9, lane=4)
    assert drawn() <= 1500


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"rotation": 45}, ValueError, "0, 90"),
        ({"gamma": float("nan")}, ValueError, "gamma"),
        ({"brightness": 2}, ValueError, "brightness"),
        ({"colours": "RGG"}, ValueError, "colours"),
        ({"tiles": 2}, ValueError, "across"),
        ({"tiles": (4, 4)}, ValueError, "pixels"),
        ({"limit_ma": 500}, ValueError, "rext="),
        ({"white_balance": (1, 1)}, ValueError, "three"),
        ({"gclk_hz": 20_000_000}, ValueError, "multiplier"),
        ({"gama": 1}, TypeError, "gama"),
    ],
)
def test_bad_options_move_no_pin(mbi_bench, options, error, words):
    chain = mbi_bench.add_panel("Hacklab88").chain
    bus = connect(**chain.bus_pins)
    writes = mbi_bench.writes
    with pytest.raises(error, match=words):
        panels.Hacklab88(bus, gclk=chain.gclk, address=chain.row_pins, **options)
    with pytest.raises(ValueError, match="12 sdi pins"):
        panels.DMG1083(bus, gclk=chain.gclk, address=chain.row_pins)
    assert mbi_bench.writes == writes


def test_a_tile_that_replaces_a_lit_one_starts_dark(tile):
    rig = tile("DMG1083")
    rig.display.fill(0xFFFF)
    rig.display.show()
    chain, frames = rig.chain, []
    chain.on_frame = lambda chain: frames.append(any(chain.values()))
    display = panels.DMG1083(connect(**chain.bus_pins), gclk=chain.gclk, address=chain.row_pins)
    assert frames and not any(frames)
    assert not any(display.buffer) and not any(display.driver[:80])


def test_the_pictures_that_were_set_aside_are_the_ones_used(tile, monkeypatch):
    """On a board, one that was freed and made again may find a small object in its gap."""
    picture, copy = bytearray(2 * 78 * 78), bytearray(2 * 78 * 78)
    monkeypatch.setattr(panels.tiles, "_set_aside", lambda size: [picture, copy])
    display = tile("DMG1083").display
    assert display.buffer is picture and display._feed._copies[0] is copy
