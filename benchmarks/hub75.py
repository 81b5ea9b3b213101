"""HUB75 panels on MicroPython, with PIO."""

import re

from rigs.pico import Pico

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.sim import Bench

from .measure import HELPERS, Row, allocated, microseconds
from .panels import FRAME

OE, TOP_ADDRESS = 13, 10
BOARD_FILE = (folder("boards") / "pico_hub75.py").read_text()
BAUDRATE = int(re.search(r"baudrate=([\d_]+)", BOARD_FILE)[1])


def start(pico, width, height=64, **arguments):
    """Returns the seconds from import to ready."""
    pico.run(
        f"{HELPERS}\nstart = now()\n"
        "from mbi_drivers import HUB75, connect\n"
        f"bus = connect(sdi=range(6), clk=11, le=12, baudrate={BAUDRATE})\n"
        f"leds = HUB75(bus, {width}, {height}, oe={OE}, address=range(6, 11), **{arguments})\n"
        "ready = since(now(), start)",
        20_000,
    )
    return pico.eval("ready") / 1e6


def one_pass(pico, top_address=TOP_ADDRESS, has_pulses=True):
    """Its length in ns, by the top address pin, and the length of each low pulse on OE in it."""
    bench, rises, edges = Bench(), [], []
    bench.pin(top_address).add_listener(lambda level: level and rises.append(bench.now))
    bench.pin(OE).add_listener(lambda level: edges.append(bench.now))
    pico.wire(bench, [top_address] + [OE] * has_pulses)
    pico.run_until(lambda: len(rises) > 2, poll_us=500)
    pico.unwire()
    edges = [ns for ns in edges if rises[1] < ns < rises[2]]
    return rises[2] - rises[1], [
        up - down for down, up in zip(edges[::2], edges[1::2], strict=True)
    ]


def worst_error(pulses, bits, lines=32):
    """Of any grey on any line, as a share of what that grey should be."""
    assert len(pulses) == bits * lines
    step = sum(pulses) / lines / (2**bits - 1)
    return max(
        abs(sum(pulses[first + bit] for bit in range(bits) if grey >> bit & 1) / step / grey - 1)
        for first in range(0, len(pulses), bits)
        for grey in range(1, 2**bits)
    )


def frames(pico, name, at_least):
    yield Row(f"{name}: fill and show()", 1e6 / microseconds(pico, FRAME, 8), "frames/s", at_least)
    yield Row(f"{name}: heap a frame", allocated(pico, FRAME, 2), "bytes", at_most=0)
    yield Row(f"{name}: heap free", pico.eval("gc.collect(), gc.mem_free()")[1] / 1024, "KiB")


def greys(pico, name, bits, frames_a_second, hz):
    yield from frames(pico, name, frames_a_second)
    pico.run("frame = bytearray(3 * 64 * 64)")
    rate = 1e6 / microseconds(pico, "leds.show_rgb(frame)", 8)
    yield Row(f"{name}: show_rgb()", rate, "frames/s", at_least=210)
    ns, pulses = one_pass(pico)
    yield Row(f"{name}: refresh", 1e9 / ns, "Hz", at_least=hz)
    yield Row(f"{name}: lit", 100 * sum(pulses) / ns, "%", at_least=70)
    yield Row(f"{name}: worst grey's error", 100 * worst_error(pulses, bits), "%", at_most=2)


def on_off():
    for chip, bits, frames_a_second, hz in (
        ("MBI5124", 8, 283, 650),
        (None, 8, None, None),
        ("FM6124", 10, 200, 340),
    ):
        name = f"64 x 64 {chip or 'with no chip named'}, {bits} bits"
        with Pico() as pico:
            yield Row(f"{name}: import to ready", start(pico, 64, chip=chip, bits=bits), "s")
            yield from greys(pico, name, bits, frames_a_second, hz)


def pixels():
    with Pico() as pico:
        start(pico, 64)
        pico.run("from framebuf import *\nraw = FrameBuffer(leds.buffer, 64, 64, RGB565)")
        for call in ("raw.pixel(1, 2, 3)", "leds.pixel(1, 2, 3)", "leds.pixel(1, 2, (9, 9, 9))"):
            yield Row(call, microseconds(pico, call, 200), "us")


def dimmed():
    for chip in ("MBI5124", None):
        name = f"64 x 32 {chip or 'with no chip named'} at brightness=0.05"
        with Pico() as pico:
            start(pico, 64, 32, chip=chip, brightness=0.05)
            pico.run("leds.fill(0xFFFF); leds.show()")
            ns, pulses = one_pass(pico, TOP_ADDRESS - 1)
            assert worst_error(pulses, 8, 16) < 0.1
            yield Row(f"{name}: white's level", pico.eval("leds.driver[0]"), "", at_least=100)
            yield Row(f"{name}: refresh", 1e9 / ns, "Hz", at_least=200)


def scan_chips():
    for chip in ("MBI5153", "ICN2053"):
        name = f"128 x 64 {chip}"
        with Pico() as pico:
            yield Row(f"{name}: import to ready", start(pico, 128, chip=chip), "s", at_most=2)
            yield from frames(pico, name, 100)
            yield Row(
                f"{name}: refresh", 1e9 / one_pass(pico, has_pulses=False)[0], "Hz", at_least=1500
            )


def run():
    yield from on_off()
    yield from pixels()
    yield from dimmed()
    yield from scan_chips()
