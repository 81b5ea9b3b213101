"""Pictures drawn on real runtimes, found pixel by pixel in the chip models."""

import pytest
from rigs import circuitpython, pico2
from rigs.device import DeviceError
from rigs.pico import Pico, skip_without_firmware
from stage import on

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.graphics.canvas import RGB565, FrameBuffer
from mbi_drivers.sim import Bench

LANES = {"Hacklab88": 6, "DMG1083": 12}
LE, CLK, GCLK, ADDRESS = 12, 13, 14, (15, 16, 17, 18, 19)
DRAWING = """
for y in range(88):
    display.hline(0, y, 88, y * 2311 & 65535)
for x in range(0, 88, 3):
    display.vline(x, x // 2, 40, x * 9001 & 65535)
display.text("Hello", 3, 60, 0xFC00)
display.line(1, 2, 70, 50, 0x07FF)
"""


def make(name):
    return f"""
        bus = connect(sdi=range({LANES[name]}), le={LE}, clk={CLK}, baudrate=16_000_000)
        display = panels.{name}(bus, gclk={GCLK}, address={ADDRESS}, gamma=1, gclk_hz=4_000_000)
    """


def linear(low, high):
    colour = low | high << 8
    parts = ((colour >> 11, 31), (colour >> 5 & 63, 63), (colour & 31, 31))
    return [16383 * level / top for level, top in parts]


def wire(board, name):
    bench = Bench()
    lanes = tuple(range(LANES[name]))
    address = ADDRESS if name == "DMG1083" else ADDRESS[:4]
    panel = bench.add_panel(name, sdi=lanes, le=LE, clk=CLK, gclk=GCLK, address=address)
    board.wire(bench, [*lanes, LE, CLK, GCLK, *ADDRESS])
    return bench, panel


def assert_shows(panel, picture):
    expected = [part for pair in zip(picture[::2], picture[1::2]) for part in linear(*pair)]
    light = [16383 * part for row in panel.pixels() for pixel in row for part in pixel]
    assert max(abs(a - b) for a, b in zip(light, expected, strict=True)) < 2


@pytest.mark.parametrize(
    ("board", "name"),
    [
        (Pico, "DMG1083"),
        pytest.param(Pico, "Hacklab88", marks=pytest.mark.slow),
        pytest.param(pico2.Pico2, "DMG1083", marks=pytest.mark.slow),
    ],
)
def test_a_picture_on_a_pico_arrives_whole_and_untorn(board, name):
    (skip_without_firmware if board is Pico else pico2.skip_without_firmware)()
    with board() as pico:
        bench, panel = wire(pico, name)
        pico.run("from mbi_drivers import connect, panels")
        pico.run(make(name))
        assert not panel.chain.ever_lit
        frames = []
        panel.chain.on_frame = lambda chain: frames.append(chain.values())
        pico.run(f"{DRAWING}display.show()")
        pico.idle(2)
        pico.unwire()
        halves = (f"display.buffer[{part}].hex()" for part in (":8000", "8000:"))
        picture = bytes.fromhex("".join(pico.run(f"print({half})") for half in halves))
    assert_shows(panel, picture)
    assert frames == [panel.chain.values()], "one swap, of the whole frame"
    bench.assert_clean()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "side"), [("DMG1083", 78), ("Hacklab88", 88)])
def test_circuitpython_has_heap_and_stack_for_a_whole_tile(name, side):
    circuitpython.skip_without_firmware()
    with circuitpython.CircuitPython() as board:
        bench, panel = wire(board, name)
        board.run(
            f"""
            import board
            from mbi_drivers import connect, panels
            def pin(number):
                return getattr(board, "GP%d" % number)
            def make():
                lanes, address = [pin(n) for n in range({LANES[name]})], [pin(n) for n in {ADDRESS}]
                bus = connect(sdi=lanes, le=pin({LE}), clk=pin({CLK}), baudrate=2_000_000)
                return panels.{name}(
                    bus, gclk=pin({GCLK}), address=address, gamma=1, gclk_hz=500_000
                )
            def main():
                return make()
            display = main()
            """,
            timeout_ms=15_000,
        )
        assert not panel.chain.ever_lit
        board.run(f"{DRAWING}display.gain = 0.5\ndisplay.show()")
        assert board.eval("display.gain") == pytest.approx(0.5, abs=0.02)
        board.idle(30)
    picture = bytearray(2 * side * side)
    exec(DRAWING, {"display": FrameBuffer(picture, side, side, RGB565)})
    assert_shows(panel, picture)
    bench.assert_clean()


@pytest.mark.slow
def test_on_circuitpython_the_largest_tile_can_be_turned():
    circuitpython.skip_without_firmware()
    with circuitpython.CircuitPython() as board:
        bench, panel = wire(board, "Hacklab88")
        board.run("from mbi_drivers import connect, panels")
        slowly = make("Hacklab88").replace("16_000_", "2_000_").replace("4_000_", "500_")
        board.run(slowly, timeout_ms=20_000)
        board.run(f"display.rotation = 90{DRAWING}display.show()", timeout_ms=20_000)
        board.idle(30)
    drawn = FrameBuffer(bytearray(2 * 88 * 88), 88, 88, RGB565)
    exec(DRAWING, {"display": drawn})
    clockwise = (drawn.pixel(y, 87 - x) for y in range(88) for x in range(88))
    assert_shows(panel, b"".join(colour.to_bytes(2, "little") for colour in clockwise))
    bench.assert_clean()


def test_four_tiles_fit_a_pico():
    skip_without_firmware()
    with Pico() as pico:
        pico.run("from mbi_drivers import connect, panels")
        pico.run(make("DMG1083").replace("gamma=1", "tiles=(2, 2)"), 20_000)
        pico.run("display.fill(0xFFFF)\ndisplay.show()")
        assert pico.eval("display.width, display.pixel(155, 155)") == (156, 0xFFFF)


@pytest.mark.slow
def test_a_large_driver_can_be_made_again():
    """Two such frames do not fit beside each other, and a freed one is soon broken up."""
    skip_without_firmware()
    with Pico() as pico:
        pico.run("from mbi_drivers import MBI5252, connect\nkept = []")
        for new_bus in (True, True, False, True):
            if new_bus:
                pico.run(f"bus = connect(sdi=range(6), le={LE}, clk={CLK}, baudrate=16_000_000)")
            pico.run("kept += [bytearray(500) for _ in range(4)]")
            pico.run(
                f"leds = MBI5252(bus, 28, lines=16, gclk={GCLK}, address={ADDRESS[:4]}, "
                "gclk_hz=4_000_000)\nleds[0] = 1"
            )
        assert pico.eval("sum(map(len, leds._frame.buffer().lines))") > 110_000


@pytest.mark.slow
def test_a_panel_can_be_made_again_while_the_old_one_is_in_a_variable():
    skip_without_firmware()
    with Pico() as pico:
        pico.run("from mbi_drivers import connect, panels")
        for _ in range(3):
            pico.run(make("Hacklab88"))
        assert pico.eval("display.show(), display.driver.needs_refresh") == (None, False)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["scrolling_text", "clock", "plasma", "play_frames"])
def test_an_example_has_room_beside_the_largest_tile(example):
    skip_without_firmware()
    files = {
        "wiring.py": (folder("boards") / "pico_hacklab88.py").read_bytes(),
        "example.py": (folder("examples") / f"{example}.py").read_bytes(),
        "frames.rgb": b"\xff" * (3 * 88 * 88),
    }
    with Pico(files) as pico:
        pico.run("""
            from wiring import display
            def counted(*args, send=display._feed.show, frames=[]):
                send(*args)
                frames.append(1)
                if len(frames) == FRAMES:
                    raise EOFError
            display._feed.show = counted
        """)
        with pytest.raises(DeviceError, match="EOFError"):
            pico.run(f"FRAMES = {1 if example == 'clock' else 3}\nimport example")
        # Channels are in order of lane and line: these are the red LEDs of rows 10, 21, 32 and 43.
        assert pico.eval("any(display.driver[10 * 352 : 11 * 352])")


@pytest.mark.parametrize("runtime", [on("unix")])
def test_it_is_a_framebuf_that_font_libraries_can_blit_to(stage, runtime):
    stage.build("MBI5030", 1, lanes=3)
    stage.run("""
        import framebuf
        from mbi_drivers.panels import Panel
        display = Panel(leds, 8, 2, lambda x, y: [8 * y + x + 16 * c for c in range(3)])
        glyph = framebuf.FrameBuffer(bytearray(b"\\x80"), 8, 1, framebuf.MONO_HLSB)
        display.palette.fg(display.rgb(0, 255, 0))
        display.blit(glyph, 2, 1, -1, display.palette)
        display.show()
    """)
    assert stage.eval("isinstance(display, framebuf.FrameBuffer)")
    assert stage.chain.values() == [0] * 26 + [65535] + [0] * 21


@pytest.mark.slow
@pytest.mark.parametrize("name", ["DMG1083", "Hacklab88"])
def test_a_tile_is_made_again_and_again_in_the_heap_of_a_classic_esp32(name):
    skip_without_firmware()
    with Pico() as pico:
        pico.run("import gc\ngc.collect()\nballast = bytearray(gc.mem_free() - 165_000)")
        assert pico.eval("gc.collect(), gc.mem_free()")[1] <= 165_000
        pico.run("from mbi_drivers import connect, panels")
        for _ in range(5):
            pico.run(make(name), 20_000)
            pico.run("display.fill(0xFFFF)\ndisplay.show()")
        assert pico.eval("display.driver[100]") == 16383
        pico.run("display.deinit()")
        assert pico.eval("display.pixel(70, 70)") == 0xFFFF
