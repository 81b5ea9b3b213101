"""The ESP32's DMA scans under real MicroPython, whose collector the fake boards lack."""

import re
from itertools import cycle, pairwise

import pytest
from kit import slow_except
from rigs.esp32_on_pico import Esp32OnPico
from rigs.exposure import Exposure
from rigs.pico import DeviceError, skip_without_firmware

from mbi_drivers.sim import BinaryRows

MCUS = ["esp32", "s3"]
SDI, CLK, LE, GCLK = (0, 1, 2, 3, 4, 5, 12, 13, 14, 15, 16, 17), 18, 19, 21
ROWS = {"esp32": (22, 23, 25, 32, 33), "s3": (6, 7, 8, 39, 40)}


@pytest.fixture
def board(mcu):
    skip_without_firmware()
    with Esp32OnPico(mcu, {gpio: gpio for gpio in range(49)}) as board:
        board.run("import gc, micropython\nimport mbi_drivers as mbi")
        yield board
        board.bench.assert_clean()


def make_tile(board, mcu, gclk_hz):
    """Returns what that printed."""
    return board.run(
        "from mbi_drivers.panels import DMG1083\n"
        f"bus = mbi.connect(sdi={SDI}, clk={CLK}, le={LE}, baudrate=2_000_000)\n"
        f"display = DMG1083(bus, gclk={GCLK}, address={ROWS[mcu]}, gclk_hz={gclk_hz})",
        60_000,
    )


@pytest.mark.parametrize("mcu", slow_except(MCUS, "s3"))
def test_dma_scans_a_tile(board, mcu):
    panel = board.bench.add_panel("DMG1083", sdi=SDI, le=LE, clk=CLK, gclk=GCLK, address=ROWS[mcu])
    assert make_tile(board, mcu, 500_000) == ""
    assert board.eval("display.driver.needs_refresh") is False
    board.run("display.pixel(70, 61, display.rgb(0, 255, 0)); display.show()")
    board.idle(50)
    lit = {(x, y): rgb for y, row in enumerate(panel.pixels()) for x, rgb in enumerate(row)}
    assert {at: rgb for at, rgb in lit.items() if any(rgb)} == {(70, 61): (0, 1, 0)}


@pytest.mark.parametrize("mcu", MCUS)
@pytest.mark.parametrize("times", slow_except([2, 100], 2))
def test_the_start_up_check_passes_with_a_tile_in_the_heap(board, mcu, times):
    """It runs as in the constructor, which collects after every 12,000 bytes."""
    assert make_tile(board, mcu, 500_000) == ""
    board.run("""
        from mbi_drivers.ports import Compactly
        scan, taken = display.driver._scan, []
        prove = scan._prove
        def measured():
            gc.collect()  # or the call's own frame might be what passes the threshold
            bytearray(64)  # garbage, whose going would show a collection
            before = gc.mem_alloc()
            prove()
            after = gc.mem_alloc()
            taken.append(after - before)
        scan._prove = measured
        display.driver.reset()
    """)
    for _ in range(times):
        board.run("with Compactly(): scan.start()", 20_000)
    assert board.eval("taken") == [0] * times


@pytest.mark.parametrize("mcu", MCUS)
def test_a_soft_reset_stops_dma_in_the_dark_and_it_starts_again(board, mcu):
    rows = ROWS[mcu][:2]
    chain = board.bench.add_chain(
        "MBI5252", 1, sdi=0, le=LE, clk=CLK, gclk=GCLK, rows=BinaryRows(rows), lines=4
    )
    for _ in range(3):
        assert not board.run(f"""
            import mbi_drivers as mbi
            bus = mbi.connect(sdi=0, clk={CLK}, le={LE}, baudrate=2_000_000)
            leds = mbi.MBI5252(bus, lines=4, gclk={GCLK}, address={rows}, gclk_hz=500_000)
            leds.fill(leds.max_value); leds.show()
        """)
        board.model.join_wifi()
        board.idle(10)
        assert board.model.dma_running and min(chain.light()) > 0.99
        board.soft_reset()
        assert not board.model.dma_running and not chain.row_lit


# Bit planes.

LANES, OE = SDI[:6], GCLK
# Every chip of a panel that counts the clocks under LE.
COUNTING = ["MBI5034", "MBI5037", "MBI5039", "MBI5124", "FM6126A", "ICN2038S", "FM6127", "DP3246"]


class Planes:
    """A panel of 16 x 4. Edges are slow to model, so the clock is."""

    def __init__(self, board, mcu, chip="MBI5124", more=""):
        wires = {"sdi": LANES, "clk": CLK, "le": LE}
        rest = {"chip": chip, "oe": OE, "address": ROWS[mcu][:1]}
        self.board, self.model = board, board.bench.add_hub75(16, 4, **wires, **rest)
        self.chain = self.model.chain
        self.exposure = Exposure(board.bench, self.chain, OE)
        self.source = (
            f"import mbi_drivers as mbi\nbus = mbi.connect(**{wires}, baudrate=400_000)\n"
            f"display = mbi.HUB75(bus, 16, 4, gamma=1, **{rest}{more})"
        )
        assert board.run(self.source, 20_000) == "", "it fell back"

    def greens(self):
        greys = self.exposure.greys(self.exposure.watch(self.board).pulses, 63)
        return [greys[self.model.channel(at % 16, at // 16, 1)] for at in range(64)]


RAMP = "for at in range(64): display.pixel(at % 16, at // 16, at << 5)\ndisplay.show()"


@pytest.mark.slow
@pytest.mark.parametrize(("mcu", "chip"), list(zip(cycle(MCUS), COUNTING)))
def test_each_chip_shows_every_level_through_a_clock_that_never_stops(board, mcu, chip):
    planes = Planes(board, mcu, chip)
    assert not planes.chain.ever_lit
    started = len(planes.chain.commands)
    board.run(RAMP)
    assert planes.greens() == pytest.approx(range(64), abs=0.01)
    assert len({each.name for each in planes.chain.commands[started:]}) == 1, "only latches"
    board.run("display.recover()")
    assert planes.greens() == pytest.approx(range(64), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("mcu", ["s3"])  # whose addresses are objects
def test_frames_are_whole_and_need_no_heap(board, mcu):
    """The limit dims one picture and not the other, so OE and the dark change with each."""
    planes = Planes(board, mcu, more=", rext=2000, limit_ma=400")
    board.run("""
        def frames(count, colours=(0xFFFF, 0xF800)):
            for at in range(count):
                display.fill(colours[at & 1])
                display.show()
                time.sleep_us(at * 700)
        import time
        frames(2)
    """)
    board.idle(12)
    planes.exposure.pulses.clear()
    board.run("micropython.heap_lock()\nframes(10)\nmicropython.heap_unlock()")
    passes = [[]]
    for (_, _, before, _), (_, ns, rows, words) in pairwise(planes.exposure.pulses):
        passes += [[]] * (rows < before)
        passes[-1] = passes[-1] + [(ns, words)]
    whole = {tuple(each) for each in passes[1:-1]}
    assert sorted(len({words for _, words in each}) for each in whole) == [1, 1]
    red, white = sorted(whole, key=lambda each: sum(each[0][1]))
    assert sum(ns for ns, _ in white) < 0.6 * sum(ns for ns, _ in red)


@pytest.mark.slow
@pytest.mark.parametrize("mcu", MCUS)
def test_the_planes_check_allocates_nothing_and_a_soft_reset_ends_in_the_dark(board, mcu):
    board.run("""
        from mbi_drivers.ports.esp32.dma_engine import DmaEngine
        watch, answers = DmaEngine._first_still, []
        def without_heap(engine, pins):
            micropython.heap_lock()
            still = watch(engine, pins)
            micropython.heap_unlock()
            answers.append(still)
            return still
        DmaEngine._first_still = without_heap
    """)
    planes = Planes(board, mcu, "FM6126A")
    assert board.eval("answers") == [None, None]
    board.run(RAMP + "\nfrom mbi_drivers.diagnosis import kernels")
    answers = board.eval("kernels.check()")
    assert answers["planes_viper"] and answers["controls"]
    assert board.eval(f"display.driver[{planes.model.channel(6, 2, 1)}]") == 38
    board.model.join_wifi()
    board.soft_reset()
    assert not board.model.dma_running and not planes.chain.row_lit
    assert board.run(planes.source + "\n" + RAMP, 20_000) == ""
    assert planes.greens() == pytest.approx(range(64), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("mcu", ["esp32"])
def test_planes_that_do_not_fit_name_a_depth_that_does(board, mcu):
    board.unwire()
    board.run(f"bus = mbi.connect(sdi={LANES}, clk={CLK}, le={LE}, baudrate=20_000_000)")
    make = f"display = mbi.HUB75(bus, 128, 64, oe={OE}, address={ROWS[mcu]}, bits=%s)"
    with pytest.raises(DeviceError, match=r"MemoryError.*bits=\d fits") as error:
        board.run(make % 8, 60_000)
    assert not board.model.dma_running
    assert board.run(make % re.search(r"bits=(\d)", str(error.value))[1], 20_000) == ""


@pytest.mark.slow
@pytest.mark.parametrize("mcu", ["esp32"])
def test_the_planes_check_keeps_step_with_no_size_of_panel(board, mcu):
    board.unwire()
    assert not board.run(
        f"""
        bus = mbi.connect(sdi={LANES}, clk={CLK}, le={LE}, baudrate=16_000_000)
        for n in range(12):
            size = 64 + 16 * (n % 3), 8 << n % 4
            mbi.HUB75(bus, *size, oe={OE}, address={ROWS[mcu]}, bits=2).deinit()
        """,
        60_000,
    )
