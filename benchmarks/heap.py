"""What one static chip costs in heap, from .mpy files."""

from rigs.pico import Pico

from .chains import PINS
from .measure import Row, heap_used


def run():
    for chip, pin in (("MBI5169", "oe"), ("MBI5324", "oe"), ("MBI5037", "oe"), ("MBI5030", "gclk")):
        with Pico() as pico:
            used = heap_used(
                pico,
                f"""
                from mbi_drivers import connect, {chip}
                leds = {chip}(connect({PINS}), {pin}=6, rext=700)
                leds.fill(0)
                leds[0] = 1
                leds.show()
                """,
            )
        yield Row(f"Heap to import and use one {chip}", used / 1024, "KiB", at_most=32)
