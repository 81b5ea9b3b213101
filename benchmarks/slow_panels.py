"""The named panels where the CPU makes the scan, and on CircuitPython; and how cost scales."""

from rigs.circuitpython import CircuitPython
from rigs.pico import Pico

from .measure import Row, allocated, heap_used, microseconds
from .panels import FRAME, LANES, refresh_hz, source


def scaling():
    """A panel of six lanes and two lines, at three widths."""
    for chips in (4, 8, 16):
        with Pico() as pico:
            pico.run("""
                from mbi_drivers import MBI5252, connect
                from mbi_drivers.panels import Panel
                def make(chips):
                    bus = connect(sdi=range(6), le=12, clk=13, baudrate=16_000_000)
                    leds = MBI5252(bus, chips, lines=2, gclk=14, address=(15,))
                    row = 16 * chips
                    def locate(x, y):
                        red = (y // 2 * 6 + y % 2) * row + x
                        return red, red + 2 * row, red + 4 * row
                    return Panel(leds, row, 4, locate)
                make(1).deinit()
            """)
            used = heap_used(pico, f"leds = make({chips}); leds.show()")
            yield Row(f"{64 * chips} pixels: fill and show()", microseconds(pico, FRAME), "us")
            yield Row(f"{64 * chips} pixels: heap", used, "bytes")


def run():
    yield from scaling()
    for name in LANES:
        with Pico() as pico:
            pico.run(source(name, transport="BitBangTransport", options="cpu_scan=True"))
            rate = 1e6 / microseconds(pico, FRAME, 1)
            yield Row(f"{name}, CPU-paced: fill and show()", rate, "frames/s")
            rate = 1e6 / microseconds(pico, "leds.refresh()", 3)
            yield Row(f"{name}, CPU-paced: refresh", rate, "Hz")
    for name in LANES:
        with CircuitPython() as board:
            board.run("import board, gc\n" + source(name, "board.GP%d"), timeout_ms=30_000)
            free = board.eval("gc.collect(), gc.mem_free()")[1] / 1024
            yield Row(f"{name}, CircuitPython: heap free", free, "KiB")
            rate = 1e6 / microseconds(board, FRAME, 1)
            target = 5 if name == "Hacklab88" else None
            yield Row(f"{name}, CircuitPython: fill and show()", rate, "frames/s", at_least=target)
            yield Row(f"{name}, CircuitPython: heap a frame", allocated(board, FRAME, 1), "bytes")
            yield Row(f"{name}, CircuitPython: refresh", refresh_hz(board), "Hz")
