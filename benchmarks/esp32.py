"""HUB75 panels by an ESP32's DMA: real MicroPython on the models of its peripherals.

The CPU is the emulated Pico's, so its times are left out. instructions.py has the Xtensa's work.
"""

import re

from rigs.esp32_on_pico import Esp32OnPico

from mbi_drivers.cli.common.bundled import folder

from .hub75 import OE, one_pass
from .measure import Row, allocated, heap_used
from .panels import FRAME

BOARD_FILES = {"esp32": "esp32_trinity", "s3": "matrixportal_s3"}
ADDRESS = (16, 17, 18, 19, 21)


def start(board, mcu, height, **arguments):
    """Returns the heap that it takes."""
    source = (folder("boards") / f"{BOARD_FILES[mcu]}.py").read_text()
    baudrate = int(re.search(r"baudrate=([\d_]+)", source)[1])
    board.unwire()
    return heap_used(
        board,
        "from mbi_drivers import HUB75, connect\n"
        f"bus = connect(sdi=range(6), clk=14, le=12, {baudrate=})\n"
        f"leds = HUB75(bus, 64, {height}, oe={OE}, address={ADDRESS}, **{arguments})\n"
        "leds.fill(0xFFFF); leds.show()",
    )


def panel(mcu, height, hz=None, heap=None, **arguments):
    with Esp32OnPico(mcu, {}) as board:
        used = start(board, mcu, height, **arguments)
        name = f"{mcu.upper()}, 64 x {height}, {board.eval('leds.bits')} bits"
        name += "".join(f", {key}={arguments[key]}" for key in arguments if key != "bits")
        ns, pulses = one_pass(board, ADDRESS[2 + height // 32])
        yield Row(f"{name}: refresh", 1e9 / ns, "Hz", at_least=hz)
        if "brightness" in arguments:
            yield Row(f"{name}: white's level", board.eval("leds.driver[0]"), "")
            return
        yield Row(f"{name}: lit", 100 * sum(pulses) / ns, "%")
        yield Row(f"{name}: heap", used / 1024, "KiB", at_most=heap)
        yield Row(f"{name}: heap a frame", allocated(board, FRAME, 2), "bytes", at_most=0)


def run():
    for mcu in BOARD_FILES:
        yield from panel(mcu, 32, 800, 108)
        yield from panel(mcu, 64, 400)
        yield from panel(mcu, 32, bits=8)
        yield from panel(mcu, 64, bits=8)
        yield from panel(mcu, 32, 200, brightness=0.05)
