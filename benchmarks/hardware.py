"""PIO, SPI and the PIO scan on MicroPython."""

from rigs.pico import Pico

from mbi_drivers.sim import Bench, BinaryRows

from .chains import PINS
from .measure import Row, allocated, microseconds


def transports(pico):
    pico.run(f"""
        from mbi_drivers import MBI5030, MBI5324, PIOTransport, SPITransport
        leds = MBI5030(PIOTransport({PINS}, baudrate=25_000_000), chips=64, gclk=6)
    """)
    rate = 64 * 256 / microseconds(pico, "leds.show()")
    yield Row("show(), 64 MBI5030, PIO at 25 MHz", rate, "Mbit/s", at_least=19.6)
    yield Row("Heap taken by that show()", allocated(pico, "leds.show()"), "bytes", at_most=0)
    pico.run(f"leds = MBI5324(SPITransport({PINS}, baudrate=4_000_000), chips=64, oe=6)")
    share = 100 * 64 * 24 / 4 / microseconds(pico, "leds.show()", 50)
    yield Row("show(), 64 MBI5324, SPI at 4 MHz", share, "% of that rate", at_least=66.5)


def scan(pico):
    pico.run(f"""
        import gc
        from mbi_drivers import MBI5252, connect
        bus = connect({PINS})
        leds = MBI5252(bus, lines=11, gclk=6, address=(7, 8, 9, 10))
        litter = [[n] for n in range(500)]
    """)
    bench, rows = Bench(), BinaryRows((7, 8, 9, 10))
    chain = bench.add_chain("MBI5252", sdi=3, clk=2, le=5, sdo=4, gclk=6, lines=11, rows=rows)
    pico.run("leds.deinit()")
    pico.wire(bench, [2, 3, 5, 6, 7, 8, 9, 10], [4])
    pico.run("""
        leds = MBI5252(bus, lines=11, gclk=6, address=(7, 8, 9, 10))
        leds.fill(1000)
        leds.show()
    """)
    passes = []
    bench.pin(10).add_listener(lambda level: level and passes.append(bench.now))
    pico.run("for _ in range(3): gc.collect()")
    periods = [b - a for a, b in zip(passes, passes[1:])]
    assert len(periods) > 10 and all(chain.light())
    yield Row("Refresh of 11 lines, default GCLK", 1e9 / max(periods), "Hz", at_least=1500)
    spread = (max(periods) - min(periods)) / 1000
    yield Row("Spread of its period during gc.collect()", spread, "us", at_most=1)
    yield Row("Rules broken", len(bench.violations), "", at_most=0)


def run():
    for measure in (transports, scan):
        with Pico() as pico:
            yield from measure(pico)
