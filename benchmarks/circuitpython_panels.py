"""The named panels on CircuitPython."""

from rigs.circuitpython import CircuitPython

from .measure import Row, microseconds
from .panels import FRAME, LANES, refresh_hz, source


def run():
    for name in LANES:
        with CircuitPython() as board:
            board.run("import board, gc\n" + source(name, "board.GP%d"), timeout_ms=30_000)
            free = board.eval("gc.collect(), gc.mem_free()")[1] / 1024
            yield Row(f"{name}, CircuitPython: heap free", free, "KiB", at_least=60)
            rate = 1e6 / microseconds(board, FRAME, 20)
            yield Row(f"{name}, CircuitPython: fill and show()", rate, "frames/s", at_least=10)
            yield Row(f"{name}, CircuitPython: refresh", refresh_hz(board), "Hz")
            board.run("leds.rotation = 90", timeout_ms=30_000)
            yield Row(
                f"{name}, CircuitPython: rotated", 1e6 / microseconds(board, FRAME, 3), "frames/s"
            )
