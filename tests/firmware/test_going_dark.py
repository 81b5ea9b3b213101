"""`with leds.dark():` needs no clock to stay dark, and the picture comes back."""

import pytest
from kit import CHIPS, OTHER_GREY_CHIPS, show, slow_except
from rigs.esp32_on_pico import Esp32OnPico
from rigs.pico import Pico, skip_without_firmware

from mbi_drivers.sim import Bench, BinaryRows

SDI, ADDRESS, CLK, LE, OE = (0, 1, 2, 3, 4, 5), (12, 13), 14, 15, 16
SCAN_CHIP = "chip='MBI5252', gclk_hz=1_000_000"
SCANS = {
    "PIO": ("pico", SCAN_CHIP),
    "CPU": ("pico", "chip='MBI5252', cpu_scan=True"),
    "bit planes": ("pico", "chip='MBI5039'"),
    "bit planes, with no driver": ("pico", "chip='MBI5124'"),
    "multiplexed": ("pico", "chip='MBI5039', bits=1"),
    "I2S": ("esp32", SCAN_CHIP),
    "LCD_CAM": ("s3", SCAN_CHIP),
}


@pytest.mark.parametrize("chip", CHIPS + OTHER_GREY_CHIPS)
def test_every_chip(make, chip):
    rig = make(chip)
    values = show(rig.leds)
    getattr(rig.leds, "refresh", int)(2)
    settings = rig.chain.registers() if hasattr(rig.leds, "configure") else None
    with pytest.raises(ZeroDivisionError), rig.leds.dark():
        rig.chain.forget_light()
        rig.bench.wait_us(50_000)
        assert not rig.chain.row_lit and not rig.chain.ever_lit
        raise ZeroDivisionError
    getattr(rig.leds, "refresh", int)(2)
    assert rig.chain.values() == values and any(rig.chain.light())
    assert settings is None or rig.chain.registers() == settings


def test_a_picture_that_is_shown_in_the_dark_waits_for_its_end(make):
    rig = make("MBI5026")
    show(rig.leds)
    with rig.leds.dark():
        rig.chain.forget_light()
        values = show(rig.leds, seed=2)
        assert not rig.chain.ever_lit
    assert rig.chain.light() == values


@pytest.mark.parametrize(
    "scan", slow_except(SCANS, "PIO", "bit planes, with no driver", "multiplexed")
)
def test_every_scan_stands_still_in_the_dark_and_comes_back(scan):
    """Since no pin moves, it does not matter when a clock stops or a reset comes."""
    skip_without_firmware()
    kind, arguments = SCANS[scan]
    board = Pico() if kind == "pico" else Esp32OnPico(kind, {n: n for n in range(OE + 1)})
    bench, edges = getattr(board, "bench", None) or Bench(), []
    wires = {"sdi": SDI, "clk": CLK, "le": LE, "oe": OE, "gclk": OE}
    chain = bench.add_chain(arguments.split("'")[1], lines=4, rows=BinaryRows(ADDRESS), **wires)
    for number in (*ADDRESS, CLK, LE, OE):
        bench.pin(number).add_listener(edges.append)
    with board:
        if kind == "pico":
            board.wire(bench, range(OE + 1))
        board.run(
            "import machine, mbi_drivers as mbi\n"
            f"bus = mbi.connect(sdi={SDI}, clk={CLK}, le={LE}, baudrate=2_000_000)\n"
            f"display = mbi.HUB75(bus, 16, 8, oe={OE}, address={ADDRESS}, {arguments})\n"
            "display.fill_rect(3, 1, 5, 6, 0xFFFF); display.show()",
            20_000,
        )
        board.idle(30)
        before = [light > 0 for light in chain.light()]
        assert sum(before) == 3 * 5 * 6

        board.run("darkness = display.dark(); darkness.__enter__()")
        edges.clear()
        chain.forget_light()
        board.idle(50)
        assert not edges and not chain.row_lit and not chain.ever_lit
        board.run("darkness.__exit__()")

        if kind == "pico":
            board.run("with display.dark(): machine.lightsleep(20)")
        board.idle(30)
        chain.forget_light()
        board.idle(30)
        assert [light > 0 for light in chain.light()] == before
    bench.assert_clean()
