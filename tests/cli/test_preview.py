"""The fast mode, the network, and what else scripts ask of a board's firmware."""

import socket
import threading
import time

import pytest
from captured import mbi

from mbi_drivers.cli import run
from mbi_drivers.cli.runner import Fault, RealPanel, run_source

HEAD = "import random, time\nfrom mbi_drivers import *\nrandom = random.Random(1)\n"
ONE = "bus = connect(sdi=3, clk=2, le=5, sdo=4)\n"
SIX = "bus = connect(sdi=tuple(range(6)), clk=11, le=12)\n"
TWELVE = "bus = connect(sdi=tuple(range(12)), clk=13, le=12, sdo=21)\n"
PICTURES = """
d.buffer[:] = random.randbytes(len(d.buffer))
d.show()
d.brightness = 0.5
d.show_rgb(random.randbytes(3 * d.width * d.height))
"""
CHANNELS = """
for _ in range(2):
    for n in range(len(d)):
        d[n] = random.randint(0, d.max_value)
    d.show()
"""
HUB = SIX + "d = HUB75(bus, 32, 16, chip=%r, oe=13, address=(6, 7, 8))" + PICTURES
SCRIPTS = {
    "DMG1083": TWELVE + "d = DMG1083(bus, gclk=14, address=(16, 17, 18, 19, 20))" + PICTURES,
    "Hacklab88": SIX + "d = Hacklab88(bus, gclk=13, address=(6, 7, 8, 9), rotation=90)" + PICTURES,
    "HUB75": HUB % "MBI5124",
    "HUB75 with PWM": HUB % "MBI5153",
    "CircuitPython": "from board import GP2, GP3, GP5, GP6, GP7\n"
    "d = MBI5252(connect(sdi=GP3, clk=GP2, le=GP5), lines=2, gclk=GP6, address=[GP7])" + CHANNELS,
    "MBI5030": ONE + "d = MBI5030(bus, 3, gclk=6)" + CHANNELS,
    "MBI5169": ONE + "d = MBI5169(bus, 3, oe=6)" + CHANNELS,
    "MBI5026": ONE + "d = MBI5026(bus, 3, oe=6)" + CHANNELS,
    "MBI5252": ONE + "d = MBI5252(bus, 2, lines=4, gclk=6, address=(7, 8))" + CHANNELS,
}


def both_modes(source, **options):
    found = []
    for fast in (False, True):
        frames = []
        result = run_source(HEAD + source, fast=fast, on_frame=frames.append, **options)
        found.append(([each.picture for each in frames], result.bench.writes))
    return found


@pytest.mark.parametrize("name", SCRIPTS)
def test_both_modes_give_the_same_pictures(name):
    (exact, edges), (fast, fewer) = both_modes(SCRIPTS[name], faults=[Fault("open", 5)])
    assert fast == exact
    assert exact[-1].lit() and exact[-1] != exact[-2]
    assert fewer < edges / 2 or name == "MBI5169"  # whose every clock may switch its mode


def test_a_wrong_panel_looks_as_wrong_in_both_modes():
    panel = RealPanel.parse("32x16,chip=MBI5124,multiplexing=4")
    (exact, _), (fast, _) = both_modes(SCRIPTS["HUB75"], panel=panel)
    assert fast == exact != both_modes(SCRIPTS["HUB75"])[1][0]


@pytest.fixture
def script(tmp_path):
    def write(source):
        (tmp_path / "main.py").write_text(HEAD + source)
        return tmp_path / "main.py"

    return write


def test_fast_says_that_it_checks_nothing(script, tmp_path):
    path = script(SCRIPTS["MBI5030"])
    code, out, _ = mbi("run", path, "--fast")
    assert code == 0 and "none are checked" in out and "Broken rules" not in out
    code, _, error = mbi("run", path, "--fast", "--vcd", tmp_path / "a.vcd")
    assert code == 2 and "leave one of them out" in error


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


LISTEN = (
    ONE
    + """
import network, select, socket
d = MBI5030(bus, gclk=6)
wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.connect("name", "key")
assert wlan.isconnected()
with socket.socket(type=socket.SOCK_DGRAM) as s:
    s.bind((wlan.ifconfig()[0], %d))
    while not select.select([s], [], [], %s)[0]:
        time.sleep_ms(10)
    print(s.recv(9))
d.show()
"""
)


@pytest.mark.parametrize("timeout", [0, 20])
def test_a_script_may_wait_for_packets(script, monkeypatch, timeout):
    monkeypatch.setattr(run, "_UNATTENDED_SECONDS", 0.1)
    monkeypatch.setattr(run, "_UNATTENDED_REAL_SECONDS", 0.3)
    port, done = free_port(), threading.Event()

    def send():
        time.sleep(0.9)
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            while not done.wait(0.05):
                sender.sendto(b"late", ("127.0.0.1", port))

    threading.Thread(target=send, daemon=True).start()
    code, out, error = mbi("run", script(LISTEN % (port, timeout)), "--fast")
    done.set()
    assert (code, error) == (0, "") and "b'late'" in out and "Frames: 1 " in out


def test_seconds_end_a_wait_for_packets(script):
    code, out, error = mbi("run", script(LISTEN % (free_port(), None)), "--seconds", "0.2")
    assert (code, error) == (0, "") and "Frames: 0 " in out


def test_a_glyph_is_drawn_by_address_as_font_libraries_do():
    source = SIX + (
        "import framebuf, sys, uctypes\n"
        "d = HUB75(bus, 32, 16, chip='MBI5124', oe=13, address=(6, 7, 8))\n"
        "assert isinstance(d, framebuf.FrameBuffer) and sys.implementation[1] >= (1, 17, 0)\n"
        "dots = uctypes.bytearray_at(uctypes.addressof(memoryview(b'x\\x80\\x01')[1:]), 2)\n"
        "d.palette.bg(0), d.palette.fg(0xFFFF)\n"
        "d.blit(framebuf.FrameBuffer(dots, 8, 2, framebuf.MONO_HLSB), 1, 1, -1, d.palette)\n"
        "d.show()\n"
    )
    assert run_source(HEAD + source, fast=True).picture.lit() == {(1, 1), (8, 2)}
    with pytest.raises(ValueError, match="no memory outside"):
        run_source("import uctypes\nuctypes.bytearray_at(uctypes.addressof(b'a'), 2)")


def test_the_rest_of_the_firmware():
    names = run_source(
        "import gc, machine, time, urandom\n"
        "free, bits, level = gc.mem_free(), urandom.getrandbits(4), machine.ADC(26).read_u16()\n"
        "machine.RTC().datetime((2024, 2, 28, 0, 23, 59, 0, 0))\n"
        "time.sleep(61)\n"
        "now = machine.RTC().datetime()\n"
    ).names
    assert names["free"] > 0 and names["bits"] < 16 and names["level"] == 0x8000
    assert names["now"] == (2024, 2, 29, 3, 0, 0, 1, 0)


def test_threads_are_refused(script):
    code, _, error = mbi("run", script("import _thread\n_thread.start_new_thread(print, ())"))
    assert code == 2 and "threads are not simulated" in error


def test_a_picture_is_no_script(tmp_path):
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    code, _, error = mbi("run", tmp_path / "picture.png")
    assert code == 2 and "picture.png is not a script" in error


@pytest.mark.parametrize(("gclk", "mentions"), [(None, 2), (6, 0)])
def test_run_and_self_test_mention_a_missing_gclk(script, gclk, mentions):
    _, out, _ = mbi("run", script(f"{ONE}self_test(MBI5030(bus, gclk={gclk}))"))
    assert out.count("GCLK must come from outside") == mentions


@pytest.mark.parametrize("start", ["r.run()", "asyncio.run(r.run_task())"])
def test_a_receiver_ends_at_the_simulated_panel(start):
    port, done = free_port(), threading.Event()
    source = (
        HEAD
        + SIX
        + (
            "import asyncio\nfrom mbi_drivers.receive import Receiver\n"
            "d = HUB75(bus, 16, 8, chip='MBI5153', oe=13, address=(6, 7))\n"
            f"with Receiver(d, host='127.0.0.1', port={port}) as r:\n    {start}\n"
        )
    )
    pixels = bytearray(3 * 16 * 8)
    pixels[3 * (2 * 16 + 5)] = 255
    pushed = b"\x41\0\x0b\1" + bytes(4) + len(pixels).to_bytes(2, "big") + pixels  # DDP

    def send():
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            while not done.wait(0.2):
                sender.sendto(pushed, ("127.0.0.1", port))

    threading.Thread(target=send, daemon=True).start()
    try:
        result = run_source(source, fast=True, frames=1, seconds=5)
    finally:
        done.set()
    assert result.picture.lit() == {(5, 2)}
