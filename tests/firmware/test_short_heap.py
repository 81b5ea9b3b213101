"""What a large panel does, and says, on a Pico whose heap is short."""

import re

import pytest
from rigs.pico import DeviceError, Pico, skip_without_firmware

PANEL = "display = HUB75(bus, 128, 64, oe=13, address=range(6, 11), %s)"
RECEIVER = """
from mbi_drivers.receive import Receiver
class Socket:
    setblocking = bind = recvfrom = close = lambda *_: None
receiver = Receiver(display, socket=Socket())
"""
# Leaves plenty free, in pieces of at most that many bytes.
BREAK_UP = """
pieces = []
try:
    while True:
        pieces.append(bytearray(%d))
except MemoryError:
    for at in range(len(pieces)):
        pieces[at] = None if at %% 8 else pieces[at]
"""


@pytest.fixture
def pico():
    skip_without_firmware()
    with Pico() as board:
        board.run("from mbi_drivers import HUB75, connect\nimport gc", 20_000)
        board.run("bus = connect(sdi=range(6), clk=11, le=12, baudrate=16_000_000)")
        yield board


@pytest.mark.slow
@pytest.mark.parametrize("chip", ["MBI5124", "MBI5039"])
def test_the_first_error_names_a_depth_that_fits(pico, chip):
    with pytest.raises(DeviceError, match=r"MemoryError: .* bits=\d fits") as error:
        pico.run(PANEL % f"chip={chip!r}, chain=2", 60_000)
    bits = re.search(r"bits=\d", str(error.value))[0]
    pico.run(
        PANEL % f"chip={chip!r}, chain=2, {bits}" + "\ndisplay.fill(1); display.show()", 60_000
    )


@pytest.mark.slow
def test_where_no_depth_fits_it_says_so(pico):
    with pytest.raises(DeviceError, match=r"MemoryError: .* fewer or smaller panels"):
        pico.run(PANEL % "chain=6, bits=2", 60_000)


def test_a_receiver_takes_its_heap_when_it_is_made(pico):
    pico.run(PANEL % "chip='MBI5124'" + RECEIVER, 60_000)
    pico.run("gc.collect(); before = gc.mem_free(); receiver._frame.show(); gc.collect()")
    assert pico.eval("before - gc.mem_free()") < 512


@pytest.mark.slow
def test_24_bit_frames_that_cannot_fit_name_the_cure(pico):
    pico.run(PANEL % "chip='MBI5124'" + "\nframe = bytearray(3 * 128 * 64)", 60_000)
    pico.run("from mbi_drivers.receive import Receiver" + BREAK_UP % 400)
    for code in ("display.show_rgb(frame)", RECEIVER):
        with pytest.raises(DeviceError, match=r"MemoryError: .* fewer bits="):
            pico.run(code, 20_000)
    pico.run("display.show()")


@pytest.mark.slow
def test_show_rgb_goes_without_a_copy_that_finds_no_gap(pico):
    pico.run(PANEL % "chip='MBI5153'" + "\nframe = bytearray(3 * 128 * 64)", 60_000)
    pico.run(BREAK_UP.replace("8", "16") % 1500)
    assert pico.eval("gc.collect(), gc.mem_free()")[1] > 3 * 128 * 64 + 32_000 + 2000
    pico.run("frame[0] = 255; display.show_rgb(frame)", 20_000)
    assert pico.eval("display._feed._keeps_copy") is False
