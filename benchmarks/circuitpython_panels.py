"""The named panels and HUB75 on CircuitPython."""

from rigs.circuitpython import CircuitPython

from mbi_drivers.sim import Bench

from .measure import Row, microseconds
from .panels import FRAME, LANES, refresh_hz, source


def hub75(clk, address):
    """rgbmatrix's planes take a byte a clock if CLK is in the data's byte of the port, else two."""
    name = f"64 x 32 HUB75 with CLK on GP{clk}, CircuitPython"
    with CircuitPython() as board:
        board.run(
            "import gc\nfrom mbi_drivers import HUB75, connect\n"
            f"bus = connect(sdi=range(6), clk={clk}, le=12, baudrate=16_000_000)\n"
            f"leds = HUB75(bus, 64, 32, oe=13, address={address})\nleds.show()",
            30_000,
        )
        yield Row(f"{name}: depth", board.eval("leds.bits"), "bits", at_least=6)
        free = board.eval("gc.collect(), gc.mem_free()")[1] / 1024
        yield Row(f"{name}: heap free", free, "KiB", at_least=70)
        yield Row(f"{name}: show()", microseconds(board, "leds.show()") / 1000, "ms", at_most=30)
        board.run("frame = bytearray(3 * 64 * 32)")
        yield Row(f"{name}: show_rgb()", microseconds(board, "leds.show_rgb(frame)") / 1000, "ms")
        bench, rises = Bench(), []
        bench.pin(address[-1]).add_listener(lambda level: level and rises.append(bench.now))
        board.wire(bench, address[-1:])
        board.run_until(lambda: len(rises) > 2, poll_us=500)
        yield Row(f"{name}: refresh", 1e9 / (rises[2] - rises[1]), "Hz")


def run():
    yield from hub75(11, (6, 7, 8, 9))
    yield from hub75(6, (7, 8, 9, 10))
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
