"""Chains on CircuitPython, beside Adafruit's drivers for chips of the same kinds."""

from rigs.circuitpython import CircuitPython, library

from .measure import Row, allocated, microseconds

PINS = "sdi=board.GP3, clk=board.GP2, le=board.GP5"
SET_AND_SEND = "for n in range(96): leds[n] = n\n        leds.{}()"


def run():
    with CircuitPython(library("adafruit_74hc595") | library("adafruit_tlc5947")) as board:
        board.run(
            """
            import board, busio, digitalio, adafruit_74hc595, adafruit_tlc5947
            from mbi_drivers import MBI5030, MBI5169, BitBangTransport, connect
            latch, clock, data = map(digitalio.DigitalInOut, (board.GP10, board.GP11, board.GP12))
            leds = adafruit_74hc595.ShiftRegister74HC595(
                latch=latch, clock=clock, data=data, number_of_shift_registers=16
            )
            pattern = bytearray(b"\\x6b" * 16)
            """,
            timeout_ms=20_000,
        )
        theirs = 128 / microseconds(board, "leds.gpio = pattern")
        yield Row("Adafruit 74HC595, bit-banged, 16 chips", theirs, "Mbit/s")
        for name in ("BitBangTransport", "connect"):
            board.run(
                f"leds = MBI5169({name}({PINS}), 16)\nleds[:] = [1, 1, 0, 1, 0, 1, 1, 0] * 16"
            )
            ours = 128 / microseconds(board, "leds.show()")
            yield Row(f"16 MBI5169, {name}", ours, "Mbit/s", at_least=round(theirs, 4))

        board.run("""
            leds = adafruit_tlc5947.TLC5947(
                busio.SPI(board.GP18, board.GP19), latch, auto_write=False, num_drivers=4
            )
        """)
        theirs = microseconds(board, SET_AND_SEND.format("write"), 2) / 1000
        yield Row("Adafruit TLC5947, set and send 96 channels", theirs, "ms")
        board.run(f"leds = MBI5030(connect({PINS}), 6, gclk=board.GP6)")
        ours = microseconds(board, SET_AND_SEND.format("show"), 2) / 1000
        yield Row("6 MBI5030, connect, the same", ours, "ms", at_most=round(theirs, 1))
        yield Row("Heap taken by its show()", allocated(board, "leds.show()"), "bytes", at_most=0)
