"""The compiled engine gives the reference engine's results, to the nanosecond."""

import pytest

from rigs.pico import Pico, skip_without_firmware
from rigs.recorder import Recorder
from rigs.rp2040 import library

PINS = range(2, 8)
WORKLOAD = """
    import rp2, time
    from machine import Pin, Timer

    @rp2.asm_pio(out_init=rp2.PIO.OUT_LOW, sideset_init=rp2.PIO.OUT_LOW, autopull=True)
    def serial():
        out(pins, 1).side(0)
        nop().side(1)

    ticks, banged, timed = [], Pin(4, Pin.OUT), Pin(5, Pin.OUT)
    timer = Timer(freq=3000, callback=lambda _: timed.toggle())
    sm = rp2.StateMachine(0, serial, 24_000_000, out_base=Pin(3), sideset_base=Pin(2))
    sm.active(1)
    data, dma = bytes(range(128)), rp2.DMA()
    dma.irq(lambda _: ticks.append(time.ticks_us()))
    ctrl = dma.pack_ctrl(size=2, inc_write=False, bswap=True, treq_sel=0, irq_quiet=False)
    dma.config(read=data, write=sm, count=32, ctrl=ctrl, trigger=True)
    for n in range(1, 30):
        banged(n * 7919 // 13 & 1)
        ticks.append((time.ticks_us(), -(3 ** n) // n, n ** 0.5))
    time.sleep_ms(1)
    timer.deinit()
"""


def observe():
    bench = Recorder()
    with Pico(package=None) as pico:
        pico.wire(bench, outputs=PINS)
        pico.run(WORKLOAD)
        edges = [bench.pin(n).edges for n in PINS]
        return pico.eval("ticks"), pico.now_ns, edges, bytes(pico.mcu.sram)


def test_both_engines_give_the_same_times_edges_and_memory(monkeypatch):
    skip_without_firmware()
    if not library.available():
        pytest.skip("the compiled engine is not in use")
    compiled = observe()
    monkeypatch.setenv(library.REFERENCE_VARIABLE, "1")
    assert compiled == observe()
    assert all(compiled[2][:4])
