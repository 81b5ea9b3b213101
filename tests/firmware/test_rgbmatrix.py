"""HUB75 through rgbmatrix, on stock CircuitPython: what the chips' models make of the pins."""

from itertools import pairwise

import pytest
from documented_light import along_the_cable, noise, on_the_lanes, plain
from lit_panel import FORMATS, BackEnd, LitPanel
from rigs.circuitpython import AGENT, CircuitPython, DeviceError, skip_without_firmware
from rigs.exposure import Exposure

from mbi_drivers.sim import Bench

PINS = BackEnd(CircuitPython, (0, 1, 2, 3, 4, 5), (6, 7, 8), clk=11, le=12, oe=13)
OUTPUTS = [*PINS.sdi, *PINS.address, PINS.clk, PINS.le, PINS.oe]
PINS_BY_NAME = {name: getattr(PINS, name) for name in ("sdi", "address", "clk", "le", "oe")}
CONNECT = "bus = connect(sdi=range(6), clk=11, le=12, baudrate=16_000_000)\n"
MAKE = "display = HUB75(bus, 16, 8, oe=13, address=(6, 7, 8)%s)\n"
WHITE = "display.fill(0xFFFF)\ndisplay.show()\n"
OTHER_DISPLAY = """
import board, displayio, framebufferio, rgbmatrix
pins = [getattr(board, "GP%%d" %% n) for n in %r]
other = rgbmatrix.RGBMatrix(
    width=16, bit_depth=1, rgb_pins=pins[:6], addr_pins=pins[6:8], clock_pin=pins[8],
    latch_pin=pins[9], output_enable_pin=pins[10])
framebufferio.FramebufferDisplay(other, auto_refresh=False)
"""
LONGEST_PULSE_NS = 550_000  # the top bit's, on 4 lines at 250 Hz
slow = pytest.mark.slow


@pytest.fixture
def board():
    skip_without_firmware()
    # The usual agent would survive a reload.
    agent = AGENT.read_text().replace("except BaseException", "except Exception")
    with CircuitPython({"code.py": agent}) as board:
        board.run("import gc\nfrom mbi_drivers import HUB75, connect", 20_000)
        yield board


class Lit:
    """A small panel. Edges are slow to model: unless `is_watched`, only light() sees them."""

    def __init__(self, board, size=(16, 8), is_watched=False, **arguments):
        arguments = {"chip": "FM6124", "is_watched": is_watched} | arguments
        self._is_watched = is_watched
        self.panel = LitPanel(board, PINS, size, baudrate=16_000_000, **arguments)
        self.board, self.chain, self.bench = board, self.panel.chain, self.panel.bench
        self.exposure = Exposure(self.bench, self.chain, PINS.oe)
        self.bits = board.eval("display.bits")

    def passes(self):
        """Whole ones. An interrupt's pulses jitter, so a pass is known by its change of row."""
        pulses, size = self.exposure.pulses, self.bits * self.chain.lines
        starts = [at for at in range(1, len(pulses)) if pulses[at][2] < pulses[at - 1][2]]
        return [pulses[at:end] for at, end in pairwise(starts) if end - at == size]

    def greys(self, pulses):
        light, model = self.exposure.greys(pulses, (1 << self.bits) - 1), self.panel.model
        return [
            light[model.channel(x, y, lane)]
            for y in range(model.height)
            for x in range(model.width)
            for lane in range(3)
        ]

    def light(self):
        if not self._is_watched:
            self.panel._join_the_scan()
        self.exposure.pulses.clear()
        self.board.run_until(self.passes, 50, poll_us=1000)
        if not self._is_watched:
            self.board.unwire()
        self.bench.assert_clean()
        return self.greys(self.passes()[-1])

    def check(self, picture):
        """Red and blue have only every second level of six bits."""
        settings, top = self.panel.settings, (1 << self.bits) - 1
        lanes = on_the_lanes(along_the_cable(picture, **settings), **settings)
        wanted = [top * part for row in lanes for pixel in row for part in pixel]
        green = settings.get("colours", "RGB").index("G")
        for at, (found, grey) in enumerate(zip(self.light(), wanted, strict=True)):
            assert abs(found - grey) < (0.75 if at % 3 == green or self.bits < 6 else 1.65), at

    def show(self, method="show"):
        picture = noise(*self.panel.size, FORMATS["show"])
        self.panel.show(picture, method)
        self.check(picture)
        return picture

    def longest_light_ns(self):
        return max(ns for _, ns, _, words in self.exposure.pulses if any(words))


def test_a_plain_panel_has_six_bits_and_needs_no_cpu(board):
    lit = Lit(board, chip="GENERIC")
    assert lit.bits == 6 and not any(lit.light())
    board.run("display.background = True\ndisplay.refresh()")
    assert board.eval("display.background") is True
    lit.show()


@slow
@pytest.mark.parametrize(
    ("size", "settings"),
    [
        ((16, 8), {"gamma": 1, "brightness": 0.6, "colours": "GBR"}),
        ((16, 8), {"chip": "MBI5026", "white_balance": (1, 0.5, 0.8), "bits": 4, "chain": 2}),
        ((16, 16), {"multiplexing": 11, "rotation": 90, "mirror": True}),
        ((16, 8), {"tiles": (2, 2), "serpentine": True, "start": "bottom-right"}),
    ],
)
def test_the_options(board, size, settings):
    lit = Lit(board, size, **settings)
    lit.show()
    lit.panel.change(brightness=0.3, colours="BRG")
    lit.show("show_rgb")


@slow
def test_a_build_without_ulab(board):
    board.run("import sys\nsys.modules['mbi_drivers.panels.packers.frame_circuitpython'] = sys")
    lit = Lit(board, (16, 16), multiplexing=3)
    assert board.eval("'mbi_drivers.panels.packers.frame_plain' in sys.modules")
    lit.show()
    lit.show("show_rgb")


@slow
def test_the_current_limit(board):
    lit = Lit(board, rext=1000, limit_ma=500)
    board.run(WHITE, 20_000)
    assert board.eval("display.estimate_ma()") > 1500
    milliamps = sum(lit.light()) / 63 / lit.chain.lines * max(lit.chain.current_ma())
    assert 400 < milliamps <= 500


@slow
def test_no_frame_is_torn(board):
    lit = Lit(board, is_watched=True)
    board.run("for n in range(6):\n display.fill(0xFFFF * (n & 1))\n display.show()", 20_000)
    seen = [{round(grey / 63) for grey in lit.greys(each)} for each in lit.passes()]
    assert {0} in seen and {1} in seen and {0, 1} not in seen


@slow
def test_what_a_new_matrix_sends_before_its_picture(board):
    """FM6126A's set-up, of which one row is lit for a pulse; and none of the memory's old bytes."""
    first = "import mbi_drivers.panels.outputs.matrix_frame\n"
    board.run(first + OTHER_DISPLAY % [*range(14, 23), 26, 27], 20_000)
    board.run("for n in range(128): memoryview(other)[n] = 0xFFFF\ndisplayio.release_displays()")
    bench, counts = Bench(), []
    model = bench.add_hub75(16, 8, chip="MBI5026", **PINS_BY_NAME)
    exposure = Exposure(bench, model.chain, PINS.oe)
    bench.pin(PINS.le).add_listener(lambda level: level and counts.append(0))
    bench.pin(PINS.clk).add_listener(
        lambda level: level and bench.pin(PINS.le).level and counts.append(counts.pop() + 1)
    )
    board.wire(bench, OUTPUTS)
    board.run(CONNECT + MAKE % "", 20_000)
    assert [count for count in counts if count] == [11, 12, 11, 12]
    lit = sum(ns * sum(map(int.bit_count, words)) for _, ns, _, words in exposure.pulses)
    assert lit < 0.06 * 6 * 16 * sum(ns for _, ns, _, _ in exposure.pulses)


@slow
def test_the_driver_and_its_commands(board):
    lit = Lit(board, is_watched=True, chip="FM6126A", gamma=1)
    picture = lit.show()
    lit.chain.power_cycle()
    board.run("display.recover()", 20_000)
    lit.bench.violations.clear()  # the scan ran on while the chips had no set-up
    lit.check(picture)
    board.unwire()  # loading code is slow while the edges are modelled
    board.run("from mbi_drivers import self_test\nleds = display.driver", 20_000)
    board.run("import mbi_drivers.diagnosis.selftest\ndark = display.dark()", 20_000)
    lit.panel._join_the_scan()
    board.run("dark.__enter__()", 20_000)
    lit.exposure.pulses.clear()
    board.run("display.show()")
    assert not lit.exposure.pulses and lit.bench.pin(PINS.oe).level
    board.run("dark.__exit__()\ndisplay.recover()", 20_000)
    assert "ok    Pins" in board.run("self_test(display)", 20_000)
    lit.check(picture)

    green = lit.panel.model.channel(3, 5, 1)
    assert board.eval(f"leds[{green}], leds.max_value") == (round(63 * picture[5][3][1]), 63)
    board.run(f"leds.fill(0)\nleds[{green}] = 40\nleds.show()", 20_000)
    alone = plain(16, 8, (0, 0, 0))
    alone[5][3] = (0, 40 / 63, 0)
    lit.check(alone)
    board.run("leds.brightness = 0.5", 20_000)
    assert max(lit.light()) == pytest.approx(20, abs=0.3)
    with pytest.raises(DeviceError, match="has no gain"):
        board.run("display.gain = 0.5")

    board.run(CONNECT + MAKE % ", chip='FM6126A', gamma=1", 20_000)
    lit.show()
    assert lit.longest_light_ns() < 3 * LONGEST_PULSE_NS


@slow
@pytest.mark.parametrize(
    "ending", ["display.deinit()", "raise SystemExit", "import supervisor\nsupervisor.reload()"]
)
def test_no_row_stays_lit(board, ending):
    lit = Lit(board, is_watched=True, chip="MBI5026")
    board.run(WHITE + "gc.collect()", 20_000)
    with pytest.raises(DeviceError, match="a frame is"):
        board.run("display.show_rgb(b'')")
    assert min(lit.light()) > 62
    board.run("gc.collect()\ndisplayio = __import__('displayio')\ndisplayio.release_displays()")
    assert not any(lit.chain._latched)
    board.run("display.show()", 20_000)
    assert min(lit.light()) > 62
    board.releases.clear()
    board.start(ending + "\nwhile True: pass")
    board.run_until(lambda: [each.gpio for each in board.releases].count(PINS.oe) > 1, 2000, 1000)
    board.idle(5)
    assert not any(lit.chain._latched), "OE floats now"
    assert lit.longest_light_ns() < 3 * LONGEST_PULSE_NS


@slow
def test_what_it_does_not_suit_is_refused_before_a_pin_moves(board):
    board.run(CONNECT + "slow = connect(sdi=range(14, 20), clk=20, le=21)", 20_000)
    bench = Bench()
    board.wire(bench, OUTPUTS)
    edges = []
    for number in OUTPUTS:
        bench.pin(number).add_listener(edges.append)
    for more, message in [
        *((f"chip={chip!r}", f"wrong for {chip}") for chip in ("MBI5124", "MBI5039", "DP3246")),
        ("row_driver='shift'", "binary address"),
        ("chain=128", "at most 127"),
    ]:
        with pytest.raises(DeviceError, match=message):
            board.run(MAKE % f", bits=6, {more}", 20_000)
    with pytest.raises(DeviceError, match="13888888 Hz: give connect"):
        board.run((MAKE % ", bits=6").replace("bus", "slow"))
    with pytest.raises(DeviceError, match=r"bits.*6"):
        board.run(MAKE % ", bits=8", 20_000)
    assert not edges
    board.unwire()
    assert not board.run(2 * (MAKE % ", chip='MBI5124'"), 20_000)
    assert board.eval("display.bits, display.background") == (1, False)


@slow
def test_the_clock_is_as_fast_as_the_rules_suppose(board):
    lit, rises = Lit(board, is_watched=True), []
    lit.bench.pin(PINS.clk).add_listener(lambda level: level and rises.append(lit.bench.now))
    lit.light()
    assert min(later - earlier for earlier, later in pairwise(rises)) == 9 * 8


@slow
def test_other_displays_are_left_alone(board):
    board.run(OTHER_DISPLAY % [*range(6), 6, 7, 11, 12, 13], 20_000)
    with pytest.raises(DeviceError, match=r"in use.*displayio.release_displays\(\)"):
        board.run(CONNECT, 20_000)
    board.run("displayio.release_displays()" + OTHER_DISPLAY % [*range(14, 23), 26, 27], 20_000)
    assert "release_displays" in board.run(CONNECT + MAKE % "", 20_000)
    assert board.eval("display.bits, other.width") == (1, 16)
    board.run("display.deinit()\ndisplayio.release_displays()")
    board.run("import pwmio\ntimer = pwmio.PWMOut(board.GP16)")  # the slice of R1
    assert "No timer" in board.run(MAKE % "", 20_000)
    board.run("display.deinit()\ntimer.deinit()" + OTHER_DISPLAY % [*range(14, 23), 26, 27], 20_000)


@slow
def test_the_cpu_scans_if_python_has_taken_all_memory(board):
    board.run(
        "kept = []\ntry:\n while True: kept.append(bytearray(200))\n"
        "except MemoryError:\n for n in range(len(kept)): kept[n] = n % 100 == 0 and kept[n]",
        20_000,
    )
    assert "before large imports" in board.run(CONNECT + MAKE % "", 20_000)
    assert board.eval("display.bits") == 1


@slow
def test_a_full_size_panel_can_be_made_again(board):
    make = "display = HUB75(bus, 64, 32, oe=13, address=range(6, 11))\n"
    board.run(2 * (CONNECT + make + WHITE) + make, 20_000)
    assert board.eval("display.bits") == 6


@slow
def test_a_panel_that_does_not_fit_leaves_no_display_behind(board):
    with pytest.raises(DeviceError, match="no room for this panel"):
        board.run(CONNECT + "HUB75(bus, 128, 64, oe=13, address=range(6, 11))", 20_000)
    board.run(OTHER_DISPLAY % [*range(6), 6, 7, 11, 12, 13], 20_000)


@slow
def test_a_full_size_panel_has_room_for_a_current_limit(board):
    limited = "chip='FM6124', rext=1000, limit_ma=2000"
    make = f"display = HUB75(bus, 64, 32, oe=13, address=range(6, 11), {limited})\n"
    board.run(CONNECT + make + WHITE, 20_000)
    assert board.eval("gc.collect(), gc.mem_free()")[1] > 25_000
