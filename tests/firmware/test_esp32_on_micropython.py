"""The ESP32's DMA scans under real MicroPython, whose collector the fake boards lack."""

import pytest
from kit import slow_except
from rigs.esp32_on_pico import Esp32OnPico
from rigs.pico import skip_without_firmware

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
    """It runs as in the constructor, which collects after every 16,000 bytes."""
    assert make_tile(board, mcu, 500_000) == ""
    board.run("""
        from mbi_drivers.ports import Compactly
        scan, taken = display.driver._scan, []
        prove = scan._prove
        def measured():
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
