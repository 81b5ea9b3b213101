"""Walls of panels, from each corner, against the manual's words and by their light."""

from itertools import product

import pytest
from documented_light import RGB565, RGB888, along_the_cable, encoded, noise
from kit import build, slow_except
from lit_panel import BACK_ENDS, LitPanel

from mbi_drivers import connect
from mbi_drivers.panels import HUB75, Panel, feed
from mbi_drivers.sim import Bench

CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")
TURNS = [
    {"serpentine": serpentine, "rotation": rotation, "mirror": mirror}
    for serpentine, rotation, mirror in product((False, True), (0, 90, 180, 270), (False, True))
]
ON_OR_OFF = (1, 1, 1)


def hub75(chip, tiles, start, chain=1, multiplexing=0, **options):
    """The model has the panels in one row, and knows nothing of the wall."""
    bench, same = Bench(timing=False), {"chip": chip, "multiplexing": multiplexing}
    model = bench.add_hub75(16, 4, chain=chain * tiles[0] * tiles[1], **same)
    pins = {"oe": bench.pin("OE"), "address": [bench.pin("A")]}
    wall = {"tiles": tiles, "start": start, "chain": chain}
    return model, HUB75(connect(**model.chain.bus_pins), 16, 4, **pins, **same, **wall, **options)


def lit(rows):
    return [[tuple(part > 0 for part in pixel) for pixel in row] for row in rows]


def seen(model, display, picture, is_rgb=False):
    if is_rgb:
        display.show_rgb(encoded(picture, RGB888))
    else:
        display.buffer[:] = encoded(picture, RGB565)
        display.show()
    display.refresh(2)
    return lit(model.values())


# Each way to the chips: its chip, its arguments, and whether the heap has room for a copy.
OUTPUTS = {
    "bit planes": ("MBI5124", {"bits": 2}, True),
    "one plane": ("MBI5124", {"bits": 1}, True),
    "streamed": ("ICN2053", {}, True),
    "turned map": ("ICN2053", {}, False),
}
QUICK = [("bit planes", "bottom-right", (2, 2)), ("one plane", "top-right", (2, 3))]


@pytest.mark.parametrize(
    "case", slow_except(list(product(OUTPUTS, CORNERS, [(2, 2), (2, 3)])), *QUICK), ids=str
)
def test_every_corner_with_every_turn(case, monkeypatch):
    output, start, tiles = case
    chip, arguments, has_room = OUTPUTS[output]
    monkeypatch.setattr(feed, "heap_is_below", lambda _: not has_room)
    model, display = hub75(chip, tiles, start, **arguments)
    for number, turn in enumerate(TURNS):
        for name, value in turn.items():
            setattr(display, name, value)
        picture = noise(display.width, display.height, ON_OR_OFF, number)
        wanted = along_the_cable(picture, tiles=tiles, start=start, **turn)
        assert seen(model, display, picture, is_rgb=number % 3 == 0) == wanted, turn
    assert display._feed._turns_map != has_room


@pytest.mark.parametrize("start", CORNERS)
def test_chained_and_folded(start):
    wall = {"tiles": (2, 2), "start": start, "serpentine": True, "rotation": 90}
    model, display = hub75("MBI5124", chain=2, multiplexing=11, bits=2, **wall)
    picture = noise(display.width, display.height, ON_OR_OFF)
    assert seen(model, display, picture) == along_the_cable(picture, **wall)


@pytest.mark.parametrize("lanes", [1, 3], ids=["any wiring", "streamed"])
@pytest.mark.parametrize("start", CORNERS)
def test_broken_leds(start, lanes):
    """Each tile is one chip on each lane, with 4 x 4 pixels."""
    wall = {"tiles": (2, 2), "start": start, "serpentine": True, "rotation": 270}
    rig = build("MBI5030", 4, lanes=lanes)

    def locate(x, y):
        return 4 * y + x if lanes == 1 else [16 * lane + 4 * y + x for lane in range(3)]

    display = Panel(rig.leds, 4, 4, locate, **wall)
    places = along_the_cable([[(x, y) for x in range(8)] for y in range(8)], **wall)
    broken = [(tile, tile, 1) for tile in range(4)]
    for tile, x, y in broken:
        rig.chain.inject("open", 16 * tile + 4 * y + x)
    colour = "mono" if lanes == 1 else "red"
    wanted = [(*places[y][4 * (3 - tile) + x], colour) for tile, x, y in broken]
    assert display.broken_leds() == sorted(wanted)


def test_start_is_checked_and_fixed_but_a_program_may_use_its_name():
    leds = build("MBI5030").leds
    with pytest.raises(ValueError, match=r"bottom-right.*not 'right'"):
        Panel(leds, 2, 1, lambda x, y: x, start="right")
    display = Panel(leds, 2, 1, lambda x, y: x)
    assert display.start == "top-left"
    with pytest.raises(AttributeError, match="constructor"):
        display.start = "top-right"
    display.start = 1234
    assert display.start == 1234


# From the nearest panel on: its column, its row, and whether it hangs upside down.
CABLINGS = {
    "top-right": (True, [(1, 0, False), (0, 0, False), (0, 1, True), (1, 1, True)]),
    "bottom-right": (False, [(1, 1, False), (0, 1, False), (1, 0, False), (0, 0, False)]),
}


@pytest.mark.slow
@pytest.mark.xdist_group("panel light")
@pytest.mark.parametrize("start", CABLINGS)
@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_the_usual_cablings_by_their_light(back_end, start):
    (serpentine, cable), pins = CABLINGS[start], BACK_ENDS[back_end]
    picture = noise(32, 8, ON_OR_OFF)
    wanted = [[] for _ in range(4)]
    for column, row, is_upside_down in reversed(cable):
        step = -1 if is_upside_down else 1
        for y, line in enumerate(picture[4 * row : 4 * row + 4][::step]):
            wanted[y] += line[16 * column : 16 * column + 16][::step]
    with pins.boot() as board:
        panel = LitPanel(board, pins, (16, 4), tiles=(2, 2), start=start, serpentine=serpentine)
        for method in "show", "show_rgb":
            panel.show(picture, method)
            assert lit(panel.light().pixels) == wanted
        panel.close()
