"""A HUB75 panel of plain chips runs with no driver, and gets one when it is asked for it."""

import pytest
from lit_panel import BACK_ENDS, LitPanel
from rigs.device import DeviceError

from mbi_drivers.cli.common.bundled import folder

pytestmark = pytest.mark.xdist_group("stand-in")

PINS = BACK_ENDS["pico"]
LOADED = "[name for name in __import__('sys').modules if name.endswith('.driver')]"


@pytest.fixture
def board():
    with PINS.boot() as board:
        yield board


@pytest.fixture
def lit(board):
    lit = LitPanel(board, PINS, (16, 4), is_watched=True, gamma=1)
    board.run("display.fill((255, 130, 0)); display.pixel(1, 2, (0, 0, 255)); display.show()")
    return lit


def test_the_board_file_loads_no_driver(board):
    board.run((folder("boards") / "pico_hub75.py").read_text().split('"""')[2])
    board.run("""
        import mbi_drivers
        display.text("Hi", 0, 0); display.brightness = 0.5; display.show()
        display.recover(); display.refresh(); repr(display)
    """)
    assert board.eval(LOADED) == []
    board.run("display.driver")
    assert board.eval(LOADED)


@pytest.mark.parametrize("setting", ["", "display.driver", "display.limit_ma = 100"])
def test_a_frame_takes_no_heap(board, setting):
    LitPanel(board, PINS, (16, 4), rext=2000)
    board.run(f"""
        import micropython
        {setting}
        def frames():
            for colour in range(0, 0xFFFF, 0x3333):
                display.fill(colour); display.pixel(1, 1, 7); display.show()
        frames()
        micropython.heap_lock(); frames(); micropython.heap_unlock()
    """)
    assert board.eval("display.pixel(1, 1)") == 7


def test_the_driver_takes_over_without_a_pause(board, lit):
    before, pulses = lit.light(), []
    lit.bench.pin(PINS.oe).add_listener(lambda _: pulses.append(lit.bench.now))
    board.run("leds = display.driver")
    assert max(b - a for a, b in zip(pulses, pulses[1:])) < 500_000
    assert lit.light().pixels == before.pixels
    blue = lit.model.channel(1, 2, 2)
    assert board.eval(f"leds[{blue}], leds.bits, type(leds.driver).__name__") == (255, 8, "MBI5124")

    board.run(f"leds.driver.configure(colour='red'); leds[{blue}] = 0; leds.show()")
    assert lit.light().pixels[2][1] == [0, 0, 0] and set(lit.chain.registers()) == {0x7D6B}
    board.run("display.show(); leds.show()")
    assert lit.light().pixels == before.pixels


def test_with_no_room_for_the_driver_the_panel_runs_on(board, lit):
    before = lit.light()
    board.run("""
        hoard = [None] * 60
        try:
            for at in range(60):
                hoard[at] = bytearray(4000)
        except MemoryError:
            hoard[0] = hoard[1] = None
    """)
    with pytest.raises(DeviceError, match="MemoryError"):
        board.run("display.driver")
    board.run("del hoard; display.show()")
    assert lit.light().pixels == before.pixels
    board.run("display.deinit()")
    assert not lit.chain.row_lit


@pytest.mark.parametrize("has_driver", [False, True])
@pytest.mark.parametrize("end", ["display.deinit()", "bus.deinit()", "soft reset", "again"])
def test_it_ends_in_the_dark_and_gives_everything_back(board, lit, has_driver, end):
    board.run("display.driver" * has_driver)
    if end == "soft reset":
        board.soft_reset()
    else:
        again = f"connect(sdi={PINS.sdi}, clk={PINS.clk}, le={PINS.le}).deinit()"
        board.run(again if end == "again" else end)
        assert board.eval("__import__('mbi_drivers').ports.owners") == {}
        with pytest.raises(DeviceError, match="shut down or replaced"):
            board.run("display.show()")
    lit.chain.forget_light()
    board.idle(5)
    assert not lit.chain.ever_lit
