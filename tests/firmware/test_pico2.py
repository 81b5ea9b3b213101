"""What is particular to the Pico 2: three PIO blocks, other addresses, and firmware faults."""

import re

import pytest
from kit import slow_except
from rigs.device import DeviceError
from rigs.exposure import Exposure
from rigs.package import ROOT
from rigs.pico2 import Pico2, skip_without_firmware
from stage import CLK, GCLK, LE, OUTPUTS, SDI, SDO, on

from mbi_drivers.sim import Bench

CHAIN_SAMPLE, PANEL_SAMPLE = re.findall(
    r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL
)[:2]
DRAWN = "{(x, y) for y in range(8) for x in range(40) if display.pixel(x, y)}"
PINS = f"sdi={SDI}, clk={CLK}, le={LE}"
# The addresses are from pico-sdk's regs/addressmap.h and regs/pio.h.
HELPERS = """
    import machine, rp2
    import mbi_drivers as mbi
    from array import array
    def running():
        enabled = [machine.mem32[base] for base in (0x50200000, 0x50300000, 0x50400000)]
        return [n for n in range(12) if enabled[n >> 2] >> (n & 3) & 1]
    def fill(block):
        program = rp2.PIOASMEmit().prog
        program[0] = array("H", bytes(64))
        rp2.PIO(block).add_program(program)
        return program
    def held():
        '''Running machines, blocks with a program, and the first free DMA channel.'''
        loaded = []
        for block in (0, 1):
            try:
                rp2.PIO(block).remove_program(fill(block))
            except OSError:
                loaded.append(block)
        channel = rp2.DMA()
        first = channel.channel
        channel.close()
        return running(), loaded, first
    @rp2.asm_pio()
    def another_users():
        pull()
"""
NOTHING_HELD = ([], [], 0)


@pytest.fixture
def fresh():
    skip_without_firmware()
    with Pico2() as board:
        board.run(HELPERS)
        yield board


def choice(board, baudrate):
    board.run(f"bus = mbi.connect({PINS}, baudrate={baudrate})")
    return board.eval("type(bus).__name__")


@pytest.mark.parametrize("package", ["mpy", pytest.param("py", marks=pytest.mark.slow)])
def test_the_readmes_chain(package):
    skip_without_firmware()
    bench = Bench()
    chain = bench.add_chain("MBI5030", 2, sdi=3, clk=2, le=5, sdo=4, gclk=6)
    chain.inject("open", 21)
    with Pico2(package=package) as board:
        board.wire(bench, [3, 2, 5, 6], [4])
        assert board.run(CHAIN_SAMPLE) == "[21]\n"
        assert board.eval("type(bus).__name__") == "PIOTransport"
        board.idle(1)
        assert chain.light() == pytest.approx([1] + [0] * 31, abs=1e-3)
    bench.assert_clean()


@pytest.mark.slow
def test_the_readmes_hub75_panel():
    skip_without_firmware()
    bench = Bench()
    lanes, address = tuple(range(6)), (6, 7, 8, 9, 10)
    panel = bench.add_hub75(
        64, 32, chip="MBI5124", sdi=lanes, clk=11, le=12, oe=13, address=address
    )
    with Pico2({"wiring.py": (ROOT / "boards" / "pico_hub75.py").read_bytes()}) as board:
        board.run(PANEL_SAMPLE, timeout_ms=20_000)
        text = board.eval(DRAWN)
        board.wire(bench, [*lanes, *address, 11, 12, 13])
        board.idle(0.5)
        exposure = Exposure(bench, panel.chain, 13)
        board.idle(5)
        board.unwire()
    greys = exposure.greys(exposure.passes()[0])
    pixels = {
        (x, y): [greys[panel.channel(x, y, part)] for part in range(3)]
        for y in range(32)
        for x in range(64)
    }
    lit = {at: rgb for at, rgb in pixels.items() if any(rgb)}
    assert lit.keys() == text and len(text) > 50
    assert all(red > green > blue == 0 for red, green, blue in lit.values()), "orange"


@pytest.mark.slow
@pytest.mark.parametrize("package", ["mpy", "py"])
def test_the_readmes_tile(package):
    skip_without_firmware()
    bench = Bench()
    lanes, address = tuple(range(12)), (16, 17, 18, 19, 20)
    panel = bench.add_panel("DMG1083", sdi=lanes, le=12, clk=13, gclk=14, address=address)
    wiring = (ROOT / "boards" / "pico_dmg1083.py").read_bytes()
    with Pico2({"wiring.py": wiring}, package) as board:
        board.wire(bench, [*lanes, 12, 13, 14, *address])
        board.run(PANEL_SAMPLE, timeout_ms=20_000)
        board.idle(2)
        board.unwire()
        text = board.eval(DRAWN)
    pixels = {(x, y): rgb for y, row in enumerate(panel.pixels()) for x, rgb in enumerate(row)}
    lit = {at: rgb for at, rgb in pixels.items() if any(rgb)}
    assert lit.keys() == text and len(text) > 50
    assert all(red > green > blue == 0 for red, green, blue in lit.values()), "orange"
    bench.assert_clean()


@pytest.mark.slow
def test_every_machine_that_is_chosen_sends_and_then_connect_falls_back(fresh):
    """This firmware corrupts a program as it loads it into PIO2, so eight machines are fit."""
    bench = Bench()
    chain = bench.add_chain("MBI5324", sdi=SDI, clk=CLK, le=LE)
    fresh.wire(bench, OUTPUTS)
    taken = set()
    for turn in range(8):
        assert choice(fresh, 12_500_000) == "PIOTransport"
        assert fresh.eval("bus.baudrate") == 12_500_000
        fresh.run(f"leds = mbi.MBI5324(bus); leds[{turn}] = 1; leds.show()")
        assert chain.values() == [n == turn for n in range(len(chain.values()))]
        (ours,) = set(fresh.eval("running()")) - taken
        fresh.run(f"leds.deinit(); rp2.StateMachine({ours}, another_users).active(1)")
        taken.add(ours)
    assert taken == set(range(8))
    with pytest.raises(DeviceError, match="no PIO state machine is free"):
        fresh.run(f"mbi.PIOTransport({PINS})")
    assert choice(fresh, 16_000_000) == "SPITransport"
    assert fresh.eval("running()") == sorted(taken)
    bench.assert_clean()


@pytest.mark.slow
def test_blocks_that_are_full_or_moved_to_the_upper_pins_are_passed_over(fresh):
    fresh.run("machine.mem32[0x50300168] = 16")  # PIO1's GPIOBASE
    assert choice(fresh, 4_000_000) == "PIOTransport"
    assert fresh.eval("held()") == ([3], [0], 1)

    fresh.run("bus.deinit(); fill(0)")
    assert choice(fresh, 8_000_000) == "BitBangTransport"
    assert choice(fresh, 16_000_000) == "SPITransport"
    assert choice(fresh, 16_000_000) == "SPITransport", "its own use of the block is no obstacle"
    fresh.run("bus.deinit(); machine.SPI(0, sck=machine.Pin(18), mosi=machine.Pin(19))")
    assert choice(fresh, 16_000_000) == "BitBangTransport", "another user has the SPI block"


@pytest.mark.slow
def test_more_connections_than_there_are_machines_hold_one(fresh):
    fresh.run(f"for _ in range(13): bus = mbi.connect({PINS})", timeout_ms=60_000)
    assert fresh.eval("held()") == ([7], [1], 1)
    fresh.run("bus.deinit()")
    assert fresh.eval("held()") == NOTHING_HELD


@pytest.mark.slow
def test_a_constructor_that_fails_gives_back_machine_program_and_channel(fresh):
    fresh.run("channels = [rp2.DMA() for _ in range(16)]")
    with pytest.raises(DeviceError, match="OSError"):
        fresh.run(f"mbi.PIOTransport({PINS})")
    fresh.run("for channel in channels: channel.close()")
    assert fresh.eval("held()") == NOTHING_HELD

    fresh.run("""
        class Failing:
            '''A real state machine, but for one method.'''
            real = rp2.StateMachine
            def __init__(self, index):
                self.machine = self.real(index)
            def __getattr__(self, name):
                if name == self.method:
                    Failing.method = None
                    raise self.error
                return getattr(self.machine, name)
        rp2.StateMachine = Failing
    """)
    for method in ("init", "active"):
        for error in ("MemoryError", "KeyboardInterrupt"):
            fresh.run(f"Failing.method, Failing.error = {method!r}, {error}")
            with pytest.raises(DeviceError, match=error):
                fresh.run(f"mbi.PIOTransport({PINS})")
            assert fresh.eval("held()") == NOTHING_HELD, (method, error)


@pytest.mark.slow
def test_a_soft_reset_frees_the_machines(fresh):
    fresh.run("for n in range(8): rp2.StateMachine(n, another_users).active(1)")
    fresh.soft_reset()
    bench = Bench()
    chain = bench.add_chain("MBI5324", sdi=SDI, clk=CLK, le=LE)
    fresh.wire(bench, OUTPUTS)
    fresh.run(f"import mbi_drivers as mbi\nleds = mbi.MBI5324(mbi.PIOTransport({PINS}))")
    fresh.run("leds.fill(1); leds.show()")
    assert set(chain.values()) == {1}
    bench.assert_clean()


@pytest.mark.parametrize("runtime", [on("pico2", slow=True)])
def test_machine_spi_shared_with_another_device(stage, runtime):
    chain = stage.wire("MBI5030", 2)
    stage.run(f"""
        from machine import SPI, Pin
        spi = SPI(0, 1_000_000, sck=Pin({CLK}), mosi=Pin({SDI}), miso=Pin({SDO}))
        bus = mbi.SPITransport({PINS}, sdo={SDO}, spi=spi)
        leds = mbi.MBI5030(bus, 2, gclk={GCLK})
    """)
    for polarity, value in ((1, 1234), (0, 54321)):
        stage.run(f"spi.init(baudrate=400_000, polarity={polarity}); spi.write(bytes(5))")
        stage.run(f"leds.fill({value}); leds.show()")
        assert set(chain.values()) == {value}
    assert stage.eval("leds.read_config()") == chain.registers()


# Erratum RP2350-E5: an aborted DMA channel may trigger the one that its CHAIN_TO names.
GREYS = f"""
    driver = mbi.MBI5039(mbi.connect({PINS}), 4, oe={GCLK})
    leds = mbi.Greys(driver)
    leds.fill(9)
    leds.show()
"""
# Another user's channel 0 is ready to move a byte, so its read address counts its triggers.
BYSTANDER = """
    bystander, scratch = rp2.DMA(), bytearray(64)
    control = bystander.pack_ctrl(size=0, inc_write=False, chain_to=0, ring_size=0)
    bystander.config(read=scratch, write=scratch, count=1, ctrl=control)
"""
CHANNEL_0_READ_ADDR = "__import__('machine').mem32[0x50000000]"


@pytest.mark.parametrize("changes", slow_except([3, 12], 3))
def test_every_change_of_gain_under_greys_reaches_the_chips(fresh, changes):
    """Channel 0 is the transport's. Triggered, it would send the heap beyond its last stream."""
    bench = Bench()
    chain = bench.add_chain("MBI5039", 4, sdi=SDI, clk=CLK, le=LE, oe=GCLK)
    fresh.wire(bench, OUTPUTS)
    fresh.run(GREYS, timeout_ms=20_000)
    codes = set()
    for turn in range(changes):
        fresh.idle(0.11 * turn)
        fresh.run(f"driver.gain = {0.2 + 0.1 * turn}")
        code = fresh.eval("driver.gain_code")
        assert [word & 0x3F for word in chain.registers()] == [code] * 4
        codes.add(code)
    assert len(codes) == changes
    bench.assert_clean()


def test_stopping_greys_triggers_no_other_users_dma(fresh):
    fresh.run(BYSTANDER)
    assert fresh.eval("bystander.channel") == 0
    start, triggers = fresh.eval(CHANNEL_0_READ_ADDR), {}
    for ending in ("driver.gain = 0.2", "leds.deinit()", "soft reset"):
        fresh.run(GREYS, timeout_ms=20_000)
        before = fresh.eval(CHANNEL_0_READ_ADDR)
        fresh.soft_reset() if ending == "soft reset" else fresh.run(ending)
        triggers[ending] = fresh.eval(CHANNEL_0_READ_ADDR) - before
    assert triggers == dict.fromkeys(triggers, 0)
    assert fresh.eval(CHANNEL_0_READ_ADDR) == start
