"""The compiled engine gives the reference engine's results, to the nanosecond."""

import pytest

from rigs.pico import Pico, skip_without_firmware
from rigs.recorder import Recorder
from rigs.rp2040 import library

PINS = range(2, 8)
WORKLOAD = """
    import rp2, time
    from array import array
    from machine import Pin, Timer
    from uctypes import addressof

    @rp2.asm_pio(out_init=rp2.PIO.OUT_LOW, sideset_init=rp2.PIO.OUT_LOW, autopull=True)
    def serial():
        out(pins, 1).side(0)
        nop().side(1)

    # One machine is fed instructions from a DMA ring, and hands over to another.
    @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=16)
    def leader():
        out(exec, 16)
        irq(block, 4)

    @rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW)
    def follower():
        wait(1, irq, 4)
        mov(isr, reverse(x)).side(1)[2]
        push(noblock)
        mov(x, invert(x)).side(0)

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

    lead = rp2.StateMachine(4, leader, 9_000_000, set_base=Pin(6))
    follow = rp2.StateMachine(5, follower, 31_000_000, sideset_base=Pin(7))
    space = bytearray(16)
    ring = -addressof(space) % 8
    space[ring : ring + 8] = b"\\x01\\xe0\\x00\\xe3\\x01\\xe1\\x00\\xe0"  # set(pins, 1 or 0)
    counts, feed, control = array("I", [6, 3, 8, 0]), rp2.DMA(), rp2.DMA()
    ctrl = feed.pack_ctrl(
        size=1, inc_write=False, ring_size=3, treq_sel=8, chain_to=control.channel
    )
    feed.config(read=addressof(space) + ring, write=lead, count=0, ctrl=ctrl)
    count_trigger = 0x5000001C + 0x40 * feed.channel
    ctrl = control.pack_ctrl(inc_write=False)
    control.config(read=counts, write=count_trigger, count=1, ctrl=ctrl, trigger=True)
    follow.active(1)
    lead.active(1)
    ticks.append([follow.get() for _ in range(4)])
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
    assert all(compiled[2])
    assert len(compiled[2][-1]) == 2 * (6 + 3 + 8)


def test_an_error_in_a_listener_of_a_pio_pin_reaches_the_test():
    skip_without_firmware()
    bench = Recorder()
    bench.pin(2).add_listener(lambda _level: 1 / 0)
    with Pico(package=None) as pico:
        pico.wire(bench, outputs=[2])
        with pytest.raises(ZeroDivisionError):
            pico.run(WORKLOAD)
