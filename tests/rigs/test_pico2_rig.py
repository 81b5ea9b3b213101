"""The emulated Pico 2 behaves as the chip does, where rp2350js alone does not."""

from itertools import pairwise

import pytest

from mbi_drivers.sim import Bench
from rigs import pico2

pytestmark = pytest.mark.xdist_group("pico2")

SOURCES = {
    "SIO": "pin = Pin(2, Pin.OUT); move = pin.toggle",
    "PWM": "PWM(Pin(2), freq=20_000, duty_u16=32768); move = int",
    "PIO": "sm = rp2.StateMachine(0, square, freq=40_000, set_base=Pin(2)); sm.active(1)\n"
    "move = int",
    # Straight into SPI0's data register, as spi.write() would wait for the last bit.
    "SPI": "SPI(0, 50_000, sck=Pin(2), mosi=Pin(3))\ndef move(): mem32[0x40080008] = 0",
}


@pytest.fixture(scope="module")
def booted():
    pico2.skip_without_firmware()
    with pico2.Pico2(package=None) as board:
        yield board


@pytest.fixture
def board(booted):
    booted.unwire()
    booted.soft_reset()
    booted.run("""
        import rp2
        from machine import PWM, SPI, Pin, mem32
        @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
        def square():
            set(pins, 1)
            set(pins, 0)
    """)
    return booted


@pytest.mark.parametrize("source", SOURCES)
def test_gpio_in_follows_the_pads_own_output(board, source):
    board.run(SOURCES[source])
    assert board.eval("{(move(), mem32[0xD0000004] >> 2 & 1)[1] for _ in range(50)}") == {0, 1}


def test_pwm_reads_back_and_reaches_the_bench(board):
    bench = Bench()
    board.wire(bench, [7])
    board.run("pwm = PWM(Pin(7), freq=4000, duty_u16=16384)")
    board.idle(1)
    assert board.eval("pwm.freq(), pwm.duty_u16()") == pytest.approx((4000, 16384), abs=1)
    assert (bench.pin(7).wave.hz, bench.pin(7).duty) == pytest.approx((4000, 0.25), rel=1e-3)
    board.run("Pin(7, Pin.IN, Pin.PULL_UP)")
    assert (bench.pin(7).wave, board.releases[-1].state) == (None, "pull-up")


def test_pio_edges_fall_on_their_own_cycles(board):
    bench, times = Bench(), []
    board.run("sm = rp2.StateMachine(0, square, freq=10_000_000, set_base=Pin(2)); sm.active(1)")
    board.wire(bench, [2])
    bench.pin(2).add_listener(lambda _: times.append(bench.now))
    board.idle(0.1)
    assert len(times) == pytest.approx(1000, abs=1)
    assert {later - earlier for earlier, later in pairwise(times)} == {100}


def test_an_input_reads_the_bench_or_else_its_pull(board):
    bench = Bench()
    board.wire(bench, inputs=[4])
    for level in (1, 0):
        bench.pin(4).value(level)
        assert board.eval("Pin(4, Pin.IN, Pin.PULL_UP)(), Pin(9, Pin.IN, Pin.PULL_UP)()") == (
            level,
            1,
        )


# `stuck` has filled the FIFO of a stopped machine, and waits. `counter` moves a byte each time that
# it is triggered.
CHANNELS = """
    counter, stuck, other = rp2.DMA(), rp2.DMA(), rp2.DMA()
    source, sink = bytearray(256), bytearray(256)
    def control(channel, chain_to, **fields):
        return channel.pack_ctrl(size=0, chain_to=chain_to.channel, ring_size=0, **fields)
    def abort(*channels):
        mem32[0x50000464] = sum(1 << each.channel for each in channels)
    counter.config(read=source, write=sink, count=1, ctrl=control(counter, counter))
    other.config(read=source, write=sink, count=1, ctrl=control(other, other))
    rp2.StateMachine(0, square)
    paced = control(stuck, counter, inc_write=False, treq_sel=0)
    stuck.config(read=source, write=0x50200010, count=100, ctrl=paced, trigger=True)
    before = counter.read
"""
THROUGH_OTHER = (
    "stuck.ctrl = control(stuck, other, treq_sel=0)\nother.ctrl = control(other, counter"
)
ABORTS = {
    "a busy channel": ("stuck.active(0)", 1),
    "with CTRL cleared, so that it names channel 0": ("stuck.ctrl = 0; abort(stuck)", 1),
    "twice": ("abort(stuck); abort(stuck)", 1),
    "chained to itself": ("stuck.ctrl = control(stuck, stuck, enable=False); abort(stuck)", 0),
    "chained to a disabled channel": ("counter.ctrl &= ~1; abort(stuck)", 0),
    "after another channel's write": ("other.active(1); abort(stuck)", 0),
    "an idle channel": ("other.active(1); other.ctrl = 0; abort(other)", 0),
    "with its enabled successor": (THROUGH_OTHER + "); abort(stuck, other)", 1),
    "with its disabled successor": (THROUGH_OTHER + ", enable=False); abort(stuck, other)", 0),
}


@pytest.mark.parametrize("case", ABORTS)
def test_an_abort_chains_as_erratum_e5_says(board, case):
    code, triggers = ABORTS[case]
    board.run(CHANNELS)
    assert board.eval("counter.channel, stuck.active(), stuck.count < 100") == (0, True, True)
    board.run(code)
    found = board.eval("counter.read - before")
    board.run("stuck.ctrl = control(stuck, stuck, enable=False); abort(stuck)")
    assert found == triggers
