"""Bit-banged chains on MicroPython, beside the two ways a user would try first."""

from rigs.pico import Pico

from .measure import Row, allocated, microseconds

PINS = "sdi=3, clk=2, le=5, sdo=4"
BITS = 16 * 16 * 16


def baselines(pico):
    pico.run("""
        from machine import Pin, SoftSPI
        data = bytes(range(64))
        sdi, clk = Pin(3, Pin.OUT), Pin(2, Pin.OUT)
        def by_hand(data=data, sdi=sdi, clk=clk):
            for byte in data:
                for shift in range(7, -1, -1):
                    sdi.value(byte >> shift & 1)
                    clk.value(1)
                    clk.value(0)
        soft = SoftSPI(baudrate=25_000_000, sck=clk, mosi=sdi, miso=Pin(4))
    """)
    yield Row("Pin.value loop", 512 / microseconds(pico, "by_hand()", 1), "Mbit/s")
    yield Row("SoftSPI", 512 / microseconds(pico, "soft.write(data)"), "Mbit/s")


def bit_banged(pico):
    pico.run(f"""
        from array import array
        from mbi_drivers import MBI5030, MBI5169, BitBangTransport
        bus = BitBangTransport({PINS}, baudrate=25_000_000)
        leds = MBI5030(bus, chips=16, gclk=6)
        values = array("H", range(0, 65536, 256))
    """)
    yield Row("Set one channel, MBI5030", microseconds(pico, "leds[i] = i", 256), "us", at_most=49)
    per_slice = microseconds(pico, "leds[:] = values")
    yield Row("Set 256 channels from an array", per_slice / 256, "us a channel", at_most=2.7)
    rate = BITS / microseconds(pico, "leds.show()")
    yield Row("show(), 16 MBI5030, Thumb kernel", rate, "Mbit/s", at_least=9)
    yield Row("Heap taken by that show()", allocated(pico, "leds.show()"), "bytes", at_most=0)
    pico.run("leds = MBI5169(bus, chips=32, oe=6)")
    yield Row("Set one channel, MBI5169", microseconds(pico, "leds[i] = 1", 256), "us", at_most=49)


def viper(pico):
    pico.run(f"""
        import os
        os.remove("lib/mbi_drivers/native/shift_thumb.mpy")
        from mbi_drivers import MBI5030, BitBangTransport
        leds = MBI5030(BitBangTransport({PINS}, baudrate=25_000_000), chips=16, gclk=6)
    """)
    rate = BITS / microseconds(pico, "leds.show()")
    yield Row("show(), 16 MBI5030, viper kernel", rate, "Mbit/s", at_least=3.5)


def run():
    for measure in (baselines, bit_banged, viper):
        with Pico() as pico:
            yield from measure(pico)
