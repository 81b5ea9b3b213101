"""How a panel's time and heap grow with its pixels. MBI5030 has no scan to wait for."""

from rigs.pico import Pico

from .measure import Row, heap_used, microseconds
from .panels import FRAME


def run():
    with Pico() as pico:
        pico.run("""
            from mbi_drivers import MBI5030, connect
            from mbi_drivers.panels import Panel
            def make(chips):
                bus = connect(sdi=range(6), le=12, clk=13, baudrate=16_000_000)
                row = 16 * chips
                locate = lambda x, y: [(3 * y + colour) * row + x for colour in range(3)]
                return Panel(MBI5030(bus, chips), row, 2, locate)
            leds = make(1)
            leds.show()
        """)
        for chips in (4, 8, 16):
            pico.run("leds.deinit(); leds = measure = None")
            used = heap_used(pico, f"leds = make({chips}); leds.show()")
            yield Row(f"{32 * chips} pixels: fill and show()", microseconds(pico, FRAME), "us")
            yield Row(f"{32 * chips} pixels: heap", used, "bytes")
