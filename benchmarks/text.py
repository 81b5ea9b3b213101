"""Text and colours on a 64 x 32 HUB75 panel, on MicroPython."""

from rigs.pico import Pico

from .hub75 import start
from .measure import Row, allocated, heap_used, microseconds

_NEWS = "Zürich 21 °C, São Paulo 28 °C, Malmö 9 °C. The quick brown fox pays €4.50 for a café. "
MESSAGE = (3 * _NEWS)[:200]
TICKER = "leds.fill(0); leds.text(message, -300 - i, 12, 0xFD20, fonts.regular); leds.show()"
LOAD = """
from mbi_drivers.graphics import fonts
leds.text("12:34", 0, 0, 1, fonts.small)
leds.text("12:34", 0, 0, 1, fonts.regular)
"""
CALLS = (
    "leds.text('12:34', 0, 0, 1, fonts.regular, 2)",
    "leds.text('12:34', 0, 0, 1)",
    "leds.measure(message, fonts.regular)",
    "leds.rgb(i, 128, 64)",
    "hsv(i, 1, 0.5)",
)
EVERY_PIXEL = "for x in range(64): leds.pixel(x, i, {})"


def prepare(pico):
    """Returns the heap's bytes for the code and both fonts, and then for the ticker's glyphs."""
    start(pico, 64, 32)
    pico.run(f"message = {MESSAGE!a}; leds.fill(0); leds.show()")
    return heap_used(pico, LOAD), heap_used(pico, "leds.measure(message, fonts.regular)")


def run():
    with Pico() as pico:
        code, glyphs = prepare(pico)
        yield Row("Heap for the text code and both fonts", code / 1024, "KiB", at_most=10)
        yield Row("Heap for the ticker's glyphs", glyphs / 1024, "KiB")
        name = "A ticker of 200 characters"
        rate = 1e6 / microseconds(pico, TICKER, 8)
        yield Row(f"{name}: fill, text and show()", rate, "frames/s", at_least=100)
        yield Row(f"{name}: heap a frame", allocated(pico, TICKER), "bytes", at_most=0)
        pico.run("from mbi_drivers.graphics import hsv")
        for call in CALLS:
            yield Row(call, microseconds(pico, call, 20), "us")
        for colour in ("x", "leds.rgb(x, i, 64)"):
            ms = 32 * microseconds(pico, EVERY_PIXEL.format(colour), 4) / 1000
            yield Row(f"Every pixel set to {colour}", ms, "ms")
