"""HUB75 panels on MicroPython, with PIO."""

from rigs.pico import Pico

from mbi_drivers.sim import Bench

from .measure import HELPERS, Row, allocated, microseconds
from .panels import FRAME

OE, TOP_ADDRESS = 13, 10
PLANES, LINES = 8, 32


def start(pico, width, chip, baudrate):
    """Returns the seconds from import to ready."""
    pico.run(
        f"{HELPERS}\nstart = now()\n"
        "from mbi_drivers import HUB75, connect\n"
        f"bus = connect(sdi=range(6), clk=11, le=12, baudrate={baudrate})\n"
        f"leds = HUB75(bus, {width}, 64, chip={chip!r}, oe={OE}, address=range(6, 11))\n"
        "ready = since(now(), start)",
        20_000,
    )
    return pico.eval("ready") / 1e6


def one_pass(pico, pins):
    """Its length in ns, by the top address pin, and the length of each low pulse on OE in it."""
    bench, rises, edges = Bench(), [], []
    bench.pin(TOP_ADDRESS).add_listener(lambda level: level and rises.append(bench.now))
    bench.pin(OE).add_listener(lambda level: edges.append(bench.now))
    pico.wire(bench, pins)
    pico.run_until(lambda: len(rises) > 2, poll_us=500)
    pico.unwire()
    edges = [ns for ns in edges if rises[1] < ns < rises[2]]
    return rises[2] - rises[1], [
        up - down for down, up in zip(edges[::2], edges[1::2], strict=True)
    ]


def worst_error(pulses):
    """Of any grey on any line, as a share of what that grey should be."""
    assert len(pulses) == PLANES * LINES
    step = sum(pulses) / LINES / 255
    return max(
        abs(sum(pulses[first + bit] for bit in range(PLANES) if grey >> bit & 1) / step / grey - 1)
        for first in range(0, len(pulses), PLANES)
        for grey in range(1, 256)
    )


def frames(pico, name, at_least):
    yield Row(f"{name}: fill and show()", 1e6 / microseconds(pico, FRAME, 8), "frames/s", at_least)
    yield Row(f"{name}: heap a frame", allocated(pico, FRAME, 2), "bytes", at_most=0)
    yield Row(f"{name}: heap free", pico.eval("gc.collect(), gc.mem_free()")[1] / 1024, "KiB")


def on_off():
    name = "64 x 64 MBI5124"
    with Pico() as pico:
        yield Row(f"{name}: import to ready", start(pico, 64, "MBI5124", 21_000_000), "s")
        yield from frames(pico, name, 180)
        pico.run("from framebuf import *\nraw = FrameBuffer(leds.buffer, 64, 64, RGB565)")
        for call in ("raw.pixel(1, 2, 3)", "leds.pixel(1, 2, 3)", "leds.pixel(1, 2, (9, 9, 9))"):
            yield Row(f"{name}: {call}", microseconds(pico, call, 200), "us")
        pico.run("frame = bytearray(3 * 64 * 64)")
        rate = 1e6 / microseconds(pico, "leds.show_rgb(frame)", 8)
        yield Row(f"{name}: show_rgb()", rate, "frames/s", at_least=180)
        ns, pulses = one_pass(pico, [TOP_ADDRESS, OE])
        yield Row(f"{name}: refresh", 1e9 / ns, "Hz", at_least=450)
        yield Row(f"{name}: lit", 100 * sum(pulses) / ns, "%", at_least=70)
        yield Row(f"{name}: worst grey's error", 100 * worst_error(pulses), "%", at_most=2)


def scan_chips():
    for chip in ("MBI5153", "ICN2053"):
        name = f"128 x 64 {chip}"
        with Pico() as pico:
            yield Row(
                f"{name}: import to ready", start(pico, 128, chip, 21_000_000), "s", at_most=2
            )
            yield from frames(pico, name, 100)
            yield Row(
                f"{name}: refresh", 1e9 / one_pass(pico, [TOP_ADDRESS])[0], "Hz", at_least=1500
            )


def run():
    yield from on_off()
    yield from scan_chips()
