"""What `mbi install --drive` wrote, run by stock CircuitPython on the emulated Pico."""

import pytest
from rigs.circuitpython import CircuitPython, DeviceError, skip_without_firmware

from mbi_drivers.cli.main import main
from mbi_drivers.sim import Bench


def installed(drive, name):
    skip_without_firmware()
    assert main(["install", "--drive", str(drive), "--board", name]) == 0
    # The emulator is too slow for a tile's full clock rates. Nothing else is edited.
    wiring = drive / "wiring.py"
    slowed = wiring.read_text().replace("baudrate=16_000_000", "baudrate=2_000_000")
    wiring.write_text(slowed.replace("DMG1083(bus,", "DMG1083(bus, gclk_hz=500_000,"))
    paths = (path for path in drive.rglob("*") if path.is_file())
    files = {path.relative_to(drive).as_posix(): path.read_bytes() for path in paths}
    return CircuitPython(files, package=None)


def test_a_chain_on_gpio_numbers(tmp_path):
    bench = Bench()
    chain = bench.add_chain("MBI5030", chips=2, sdi=3, clk=2, le=5, sdo=4, gclk=6)
    with installed(tmp_path, "pico_chain") as board:
        board.wire(bench, outputs=(2, 3, 5, 6), inputs=(4,))
        board.run("from wiring import *\nleds[17] = leds.max_value\nleds.show()", 20_000)
        assert [index for index, light in enumerate(chain.light()) if light] == [17]
        with pytest.raises(DeviceError, match="ValueError: sdi: this board has no GPIO 30"):
            board.run("connect(sdi=30, clk=8, le=9)")
    bench.assert_clean()


@pytest.mark.slow
def test_a_tile_on_gpio_numbers(tmp_path):
    bench = Bench()
    panel = bench.add_panel(
        "DMG1083", sdi=range(12), le=12, clk=13, gclk=14, address=range(16, 21), sdo=21
    )
    with installed(tmp_path, "pico_dmg1083") as board:
        board.wire(bench, outputs=(*range(15), *range(16, 21)), inputs=(21,))
        board.run("from wiring import display", timeout_ms=20_000)
        assert not panel.chain.ever_lit
        board.run("display.pixel(70, 61, display.rgb(0, 255, 0))\ndisplay.show()")
        board.idle(30)
    rows = enumerate(panel.pixels())
    lit = {(x, y): pixel for y, row in rows for x, pixel in enumerate(row) if any(pixel)}
    assert lit == {(70, 61): (0, 1, 0)} and panel.chain.ever_lit
    bench.assert_clean()
