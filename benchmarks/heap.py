"""What one static chip or a HUB75 panel costs in heap, from .mpy files."""

from rigs.pico import Pico

from mbi_drivers.cli.common.bundled import folder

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
    board_file = (folder("boards") / "pico_hub75.py").read_text().split('"""')[2]
    for name, more, most in (("", "", 112), (", with its driver", "display.driver", None)):
        with Pico() as pico:
            used = heap_used(pico, f"{board_file}display.fill(1); display.show(); {more}")
        yield Row(f"Heap for a 64 x 32 HUB75 panel{name}", used / 1024, "KiB", at_most=most)
