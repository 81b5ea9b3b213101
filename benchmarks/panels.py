"""The named panels on MicroPython, with PIO."""

from rigs.pico import Pico

from mbi_drivers.sim import Bench

from .measure import HELPERS, Row, allocated, microseconds

LANES = {"Hacklab88": 6, "DMG1083": 12}
FRAME = "leds.fill(0x5AA5 + i); leds.show()"
OWN_PANEL = """
from mbi_drivers import MBI5153, Panel, connect
bus = connect(sdi=range(6), le=12, clk=13, baudrate=16_000_000)
def locate(x, y):
    red = (y // 32 * 96 + y % 32) * 128 + 127 - x
    return red, red + 4096, red + 8192
leds = Panel(MBI5153(bus, 8, lines=32, gclk=14, address=range(15, 20)), 128, 64, locate)
"""


def source(name, pin="%d", transport="connect", options=""):
    def pins(numbers):
        return "(" + "".join(pin % number + ", " for number in numbers) + ")"

    return (
        f"from mbi_drivers import {transport}\n"
        f"from mbi_drivers.panels import {name}\n"
        f"bus = {transport}(sdi={pins(range(LANES[name]))}, le={pin % 12}, clk={pin % 13}, "
        "baudrate=16_000_000)\n"
        f"leds = {name}(bus, gclk={pin % 14}, address={pins(range(15, 20))}, {options})\n"
    )


def refresh_hz(board):
    """From the fourth address pin, which rises once in a pass on both panels."""
    bench, rises = Bench(), []
    bench.pin(18).add_listener(lambda level: level and rises.append(bench.now))
    board.wire(bench, [18])
    board.run_until(lambda: len(rises) > 3, poll_us=500)
    board.unwire()
    return 1e9 / (rises[3] - rises[2])


def run():
    for name in LANES:
        with Pico() as pico:
            pico.run(HELPERS)
            make = source(name, options="rext=2000")
            pico.run(f"start = now()\n{make}ready = since(now(), start)")
            yield Row(f"{name}: import to ready", pico.eval("ready") / 1e6, "s", at_most=2)
            rate = 1e6 / microseconds(pico, FRAME, 5)
            yield Row(f"{name}: fill and show()", rate, "frames/s", at_least=130)
            yield Row(f"{name}: heap a frame", allocated(pico, FRAME, 2), "bytes", at_most=0)
            free = pico.eval("gc.collect(), gc.mem_free()")[1] / 1024
            yield Row(f"{name}: heap free", free, "KiB", at_least=115)
            yield Row(f"{name}: refresh", refresh_hz(pico), "Hz", at_least=1500)
            pico.run("frame = bytearray(3 * leds.width * leds.height)")
            other = 1e6 / microseconds(pico, "leds.show_rgb(frame)", 5)
            yield Row(f"{name}: show_rgb()", other, "frames/s")
            pico.run("leds.limit_ma = 500")
            other = 1e6 / microseconds(pico, FRAME, 5)
            yield Row(f"{name}: with limit_ma", other, "frames/s", at_least=round(0.85 * rate))
            yield Row(f"{name}: heap for that frame", allocated(pico, FRAME, 2), "bytes", at_most=0)
            pico.run("leds.limit_ma = None\nleds.rotation = 90")
            yield Row(f"{name}: rotated", 1e6 / microseconds(pico, FRAME, 5), "frames/s")
    yield from large_panels()


def large_panels():
    with Pico() as pico:
        pico.run(source("DMG1083", options="tiles=(2, 2)"))
        yield Row("Four DMG1083", 1e6 / microseconds(pico, FRAME, 2), "frames/s", at_least=30)
    with Pico() as pico:
        pico.run(f"{HELPERS}\nstart = now()\n{OWN_PANEL}\nready = since(now(), start)", 20_000)
        yield Row("128 x 64 by locate(): ready", pico.eval("ready") / 1e6, "s", at_most=3)
        yield Row("128 x 64 by locate()", 1e6 / microseconds(pico, FRAME, 3), "frames/s")
