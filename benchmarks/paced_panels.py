"""The named panels where the CPU makes the scan."""

from rigs.pico import Pico

from .measure import Row, microseconds
from .panels import FRAME, LANES, source


def run():
    for name in LANES:
        with Pico() as pico:
            pico.run(source(name, transport="BitBangTransport", options="cpu_scan=True"))
            rate = 1e6 / microseconds(pico, FRAME, 1)
            yield Row(f"{name}, CPU-paced: fill and show()", rate, "frames/s")
            rate = 1e6 / microseconds(pico, "leds.refresh()", 3)
            yield Row(f"{name}, CPU-paced: refresh", rate, "Hz")
