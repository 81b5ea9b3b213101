"""The emulated PIO and DMA behave as the silicon does wherever the drivers lean on them."""

import pytest

from rigs.pico import Pico, skip_without_firmware
from rigs.recorder import Recorder, bits_of

CLK, DATA = 2, 3
PRELUDE = """
    import rp2, time
    from machine import Pin, mem32
    FDEBUG, TXSTALL, CHAN_ABORT = 0x50200008, 1 << 24, 0x50000444

    def machine(program, freq=125_000_000, number=0, clk=2):
        return rp2.StateMachine(number, program, freq, out_base=Pin(3), sideset_base=Pin(clk))

    def stalled():
        mem32[FDEBUG] = TXSTALL
        return bool(mem32[FDEBUG] & TXSTALL)

    def feed(sm, data):
        dma = rp2.DMA()
        ctrl = dma.pack_ctrl(size=2, inc_write=False, bswap=True, treq_sel=0)
        dma.config(read=data, write=sm, count=len(data) // 4, ctrl=ctrl, trigger=True)
        return dma

    @rp2.asm_pio(out_init=rp2.PIO.OUT_LOW, sideset_init=rp2.PIO.OUT_LOW, autopull=True)
    def serial():
        out(pins, 1).side(0)
        nop().side(1)

    @rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW)
    def square():
        nop().side(0)
        nop().side(1)
"""


@pytest.fixture
def bench():
    return Recorder()


@pytest.fixture
def pico(bench):
    skip_without_firmware()
    with Pico(package=None) as pico:
        pico.run(PRELUDE)
        pico.wire(bench, outputs=[CLK, DATA, 5])
        yield pico


def test_swapped_dma_streams_bytes_in_order_at_full_speed(pico, bench):
    bits = bench.sample(DATA, CLK)
    pico.run("data = bytes(range(256)); sm = machine(serial); sm.active(1); dma = feed(sm, data)")
    assert bits == bits_of(range(256))
    assert set(bench.pin(CLK).periods) == {16}
    assert pico.eval("dma.active(), stalled(), stalled()") == (False, True, True)


def test_data_leads_the_clock_after_a_stall(pico, bench):
    pico.run("sm = machine(serial, 1_000_000); sm.active(1); time.sleep_us(50); sm.put(1 << 31)")
    assert bench.pin(CLK).rises[0] - bench.pin(DATA).rises[0] == 1000


def test_autopull_shifts_left_in_any_width(pico):
    pico.run("""
        @rp2.asm_pio(autopull=True, autopush=True)
        def split():
            for width in (8, 16, 1, 7):
                out(x, width)
                in_(x, 32)
        sm = rp2.StateMachine(0, split); sm.active(1); sm.put(0x123456F8); sm.put(0xAB000000)
    """)
    assert pico.eval("[sm.get() for _ in range(5)]") == [0x12, 0x3456, 1, 0x78, 0xAB]


def test_fractional_dividers_hold_in_both_blocks_while_the_cpu_sleeps(pico, bench):
    pico.run("machine(square, 24_000_000).active(1); machine(square, 1_000_000, 4, 5).active(1)")
    pico.idle(1)
    periods = bench.pin(CLK).periods
    assert set(periods) == {80, 88}
    assert 1e9 * len(periods) / sum(periods) == pytest.approx(12e6, rel=1e-3)
    assert set(bench.pin(5).periods) == {2000}


def test_pull_noblock_copies_x_without_a_stall(pico):
    pico.run("""
        @rp2.asm_pio()
        def echo():
            set(x, 21)
            pull(noblock)
            mov(isr, osr)
            push()
        sm = rp2.StateMachine(0, echo); sm.put(7); sm.active(1)
    """)
    assert pico.eval("sm.get(), sm.get(), stalled()") == (7, 21, False)


def test_pull_ifempty_keeps_a_part_used_word(pico):
    pico.run("""
        @rp2.asm_pio()
        def halves():
            pull(ifempty)
            out(isr, 16)
            push()
        sm = rp2.StateMachine(0, halves); sm.put(0x10002); sm.put(0x30004); sm.active(1)
    """)
    assert pico.eval("sm.rx_fifo(), [sm.get() for _ in range(4)]") == (4, [1, 2, 3, 4])


def test_exec_while_stalled_on_pull(pico, bench):
    pico.run("""
        @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
        def answer():
            pull()
            mov(isr, y)
            push()
        sm = rp2.StateMachine(0, answer, set_base=Pin(2)); sm.active(1)
        sm.exec("set(y, 9)"); sm.exec("set(pins, 1)")
    """)
    assert bench.pin(CLK).level == 1
    assert pico.eval("stalled(), sm.rx_fifo()") == (True, 0)
    pico.run("sm.exec(30)")  # A jump past the pull: programs load at the top of memory.
    assert pico.eval("sm.rx_fifo(), sm.get(), stalled()") == (1, 9, True)
    pico.run("sm.exec('pull()'); sm.put(0)")
    assert pico.eval("sm.rx_fifo(), sm.tx_fifo()") == (0, 0)
    pico.run("sm.active(0); sm.put(0)")
    assert pico.eval("sm.tx_fifo(), stalled()") == (1, False)


def test_dma_abort_and_joined_fifo(pico):
    pico.run("""
        @rp2.asm_pio(fifo_join=rp2.PIO.JOIN_TX)
        def drain():
            pull()
        data = bytes(400); sm = rp2.StateMachine(0, drain); dma = feed(sm, data)
    """)
    assert pico.eval("dma.active(), dma.count, sm.tx_fifo()") == (True, 92, 8)
    pico.run("dma.active(0); sm.active(1)")
    assert pico.eval("dma.active(), mem32[CHAN_ABORT], sm.tx_fifo()") == (False, 0, 0)


def test_wait_sees_a_pin_that_the_cpu_drives(pico):
    pico.run("""
        @rp2.asm_pio()
        def watch():
            wait(1, gpio, 7)
            push()
            wait(0, gpio, 7)
        pin = Pin(7, Pin.OUT, value=0); sm = rp2.StateMachine(0, watch); sm.active(1)
    """)
    assert pico.eval("sm.rx_fifo(), pin.on(), sm.rx_fifo()") == (0, None, 1)
