"""PIO, DMA and SPI are shared with other code, and given back."""

import pytest
from rigs.device import DeviceError
from rigs.pico import Pico, skip_without_firmware
from stage import CLK, GCLK, LE, OE, OUTPUTS, ROWS, SDI, SDO, on

from mbi_drivers.sim import Bench, BinaryRows

PINS = f"sdi={SDI}, clk={CLK}, le={LE}, sdo={SDO}"
SLOW = "gclk_hz=800_000"  # each GCLK edge costs the emulator time
SCAN = f"lines=2, gclk={GCLK}, address=({ROWS[0]},), {SLOW}"
PANEL = f"mbi.MBI5252(mbi.connect({PINS}), {SCAN})"
FREE = """
    import machine, rp2
    def free():
        '''Running state machines, instructions that can be loaded, and DMA channels.'''
        running = [machine.mem32[0x50200000 + 0x100000 * block] & 15 for block in (0, 1)]
        whole = rp2.PIOASMEmit().prog
        whole[0] = array("H", bytes(64))
        empty = 0
        for block in (rp2.PIO(0), rp2.PIO(1)):
            try:
                block.add_program(whole)
                block.remove_program(whole)
                empty += 1
            except OSError:
                pass
        channel = rp2.DMA()
        first = channel.channel
        channel.close()
        return running, empty, first
"""
BLINKER = """
    @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
    def blink():
        set(pins, 1)
        set(pins, 0)
"""


@pytest.fixture
def fresh():
    skip_without_firmware()
    with Pico() as pico:
        pico.run("import mbi_drivers as mbi\nfrom array import array")
        pico.run(FREE)
        yield pico


def test_other_users_keep_their_machines_and_ours_go_back(fresh):
    fresh.run(BLINKER)
    fresh.run("""
        running = rp2.StateMachine(7, blink, freq=20_000, set_base=machine.Pin(14))
        running.active(1)
        waiting = rp2.StateMachine(6, blink, freq=20_000, set_base=machine.Pin(15))
    """)
    before = fresh.eval("free()")
    fresh.run(f"leds = {PANEL}")
    assert fresh.eval("free(), leds.needs_refresh") == (([8, 10], 0, 1), False)
    fresh.run("leds.deinit(); waiting.active(1)")
    bench, edges = Bench(), {14: [], 15: []}
    for number, log in edges.items():
        bench.pin(number).add_listener(log.append)
    fresh.wire(bench, list(edges))
    fresh.idle(1)
    assert [len(log) for log in edges.values()] == [pytest.approx(20, abs=2)] * 2
    assert fresh.eval("waiting.active(0), free()")[1] == before

    # With every machine in use, connect() and the scan fall back to the CPU.
    fresh.run("for n in range(8): rp2.StateMachine(n, blink, set_base=machine.Pin(15))")
    with pytest.raises(DeviceError, match="no PIO state machine is free"):
        fresh.run(f"mbi.PIOTransport({PINS})")
    fresh.run(f"leds = {PANEL}")
    assert fresh.eval("leds.needs_refresh, type(leds._bus).__name__") == (True, "BitBangTransport")
    assert "SPITransport" in fresh.eval(f"repr(mbi.connect({PINS}, baudrate=20_000_000))")

    # A soft reset frees them all, though their registers still look used.
    fresh.soft_reset()
    fresh.run("import mbi_drivers as mbi")
    assert "PIOTransport" in fresh.eval(f"repr(mbi.connect({PINS}))")


@pytest.mark.parametrize("times", [2, pytest.param(100, marks=pytest.mark.slow)])
def test_the_same_line_again_takes_the_pins_over(fresh, times):
    fresh.run(f"import gc\ndef again():\n    return {PANEL}\nfirst = again()\nleds = again()")
    before = fresh.eval("gc.collect(), free(), gc.mem_free()")
    fresh.run(f"for _ in range({times}): leds = again()", timeout_ms=60_000)
    after = fresh.eval("gc.collect(), free(), gc.mem_free()")
    assert after[1] == before[1]
    assert after[2] > before[2] - 500
    with pytest.raises(DeviceError, match="shut down or replaced"):
        fresh.run("first.show()")


@pytest.mark.parametrize("times", [1, pytest.param(100, marks=pytest.mark.slow)])
def test_after_a_soft_reset_with_the_scan_running(times):
    skip_without_firmware()
    bench = Bench()
    rows = BinaryRows(ROWS[:1])
    chain = bench.add_chain(
        "MBI5252", sdi=SDI, clk=CLK, le=LE, sdo=SDO, gclk=GCLK, lines=2, rows=rows
    )
    with Pico() as pico:
        for turn in range(times + 1):
            if turn == times:
                pico.wire(bench, OUTPUTS, [SDO])
            pico.soft_reset()
            pico.run(f"import mbi_drivers as mbi\nleds = {PANEL}\nleds[20] = 16383\nleds.show()")
        pico.idle(3)
        assert pico.eval("leds.needs_refresh") is False
    assert chain.light() == [0] * 20 + [1] + [0] * 11
    bench.assert_clean()


@pytest.mark.parametrize("runtime", [on("pico")])
def test_machine_spi_shared_with_another_device(stage, runtime):
    chain = stage.wire("MBI5030", 2)
    stage.run(f"""
        from machine import SPI, Pin
        spi = SPI(0, 1_000_000, sck=Pin({CLK}), mosi=Pin({SDI}), miso=Pin({SDO}))
        bus = mbi.SPITransport({PINS}, spi=spi)
        leds = mbi.MBI5030(bus, 2, gclk={GCLK})
    """)
    for value in (1234, 54321):
        stage.run(f"spi.init(baudrate=2_000_000); spi.write(b'other'); leds.fill({value})")
        stage.run("spi.init(phase=1); leds.show()")
        assert set(chain.values()) == {value}
    assert stage.eval("leds.read_config()") == [0x02AC] * 2
    edges = []
    stage.run("leds.deinit()")
    stage.bench.pin(CLK).add_listener(edges.append)
    stage.run("spi.write(b'x')")
    assert sum(edges) == 8, "the bus still belongs to its other users"


@pytest.mark.parametrize(
    ("runtime", "transport", "chip"),
    [on("circuitpython", "SPITransport", chip) for chip in ("MBI5169", "MBI5324")],
)
def test_busio_serves_chips_that_need_no_counts(stage, runtime, transport, chip):
    chain = stage.build(chip, sdo=None)
    values = [n % 3 & 1 for n in range(len(chain.values()))]
    stage.show(values)
    assert chain.light() == values
    with pytest.raises(DeviceError, match=r"cannot lend its clock.*BitBangTransport"):
        stage.run(f"mbi.MBI5037(bus, oe=pin({OE}))")
