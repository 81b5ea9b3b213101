"""The DMA scan, on models of I2S and LCD_CAM that end at the chip models."""

from itertools import count

import pytest
from fake_esp32_dma import DmaEsp32Board
from fake_stage import FakeStage

from mbi_drivers import sim
from mbi_drivers.graphics import canvas

MCUS = pytest.mark.parametrize("mcu", ["esp32", "s3"])
GPIOS = {
    "esp32": (0, 1, 2, 3, 4, 5, *range(12, 20), 21, 22, 23, 25, 26, 32, 33),
    "s3": (*range(1, 19), 21, 39, 40),
}
SDI, SDO, LE, CLK, GCLK, ROWS = 0, 12, 13, 14, 15, (16, 17, 18, 19, 20)
WIRINGS = {
    "binary": (sim.BinaryRows(ROWS[:2]), "(pin(16), pin(17))"),
    "one-hot": (sim.OneHotRows(ROWS[:4], 0), "mbi.OneHotRows([pin(n) for n in range(16, 20)])"),
    "shift": (
        sim.ShiftRows(16, 17, 18),
        "mbi.ShiftRows(clock=pin(16), data=pin(17), blank=pin(18))",
    ),
}


def board(mcu, **options):
    stage = FakeStage(DmaEsp32Board, dict(zip(GPIOS[mcu], range(21))), mcu=mcu, **options)
    stage.board.runtime.modules["framebuf"] = canvas
    return stage


def chip(mcu, keywords="", wiring="binary", **options):
    """One MBI5252 of four lines, with a channel of line 2 lit."""
    stage = board(mcu, **options)
    rows, address = WIRINGS[wiring]
    chain = stage.bench.add_chain(
        "MBI5252", 1, sdi=SDI, le=LE, clk=CLK, sdo=SDO, gclk=GCLK, rows=rows, lines=4
    )
    light(stage, address, keywords)
    return stage, chain


def light(stage, address=WIRINGS["binary"][1], keywords=""):
    stage.run(f"bus = mbi.connect(sdi=pin({SDI}), le=pin({LE}), clk=pin({CLK}), sdo=pin({SDO}))")
    stage.run(f"leds = mbi.MBI5252(bus, lines=4, gclk=pin({GCLK}), address={address}{keywords})")
    stage.run("leds[35] = leds.max_value; leds.show()")


def self_test(stage):
    # The kernels' own check aims their stores at RAM, which these boards do not map.
    stage.board.runtime.load("mbi_drivers.diagnosis.kernels").check = dict
    stage.run("assert mbi.self_test(leds)")


def lights_unattended(stage, chain):
    chain.forget_light()
    stage.board.run_for(1)
    return bool(chain.ever_lit)


@pytest.mark.parametrize("mcu", [pytest.param("esp32", marks=pytest.mark.slow), "s3"])
def test_a_tile_is_scanned_at_1500_hz(mcu, capsys):
    stage = board(mcu)
    panel = stage.bench.add_panel(
        "DMG1083", sdi=range(12), le=LE, clk=CLK, sdo=SDO, gclk=GCLK, address=ROWS
    )
    stage.run(
        "from mbi_drivers.panels import DMG1083\n"
        f"bus = mbi.connect(sdi=[pin(n) for n in range(12)], le=pin({LE}), clk=pin({CLK}))\n"
        f"display = DMG1083(bus, gclk=pin({GCLK}), address=[pin(n) for n in {ROWS}])\n"
        "display.pixel(70, 61, display.rgb(0, 255, 0)); display.show()"
    )
    edges = stage.count_edges(ROWS[-1])
    stage.board.run_for(10)
    assert sum(edges) >= 15
    lit = {(x, y): rgb for y, row in enumerate(panel.pixels()) for x, rgb in enumerate(row)}
    assert {at: rgb for at, rgb in lit.items() if any(rgb)} == {(70, 61): (0, 1, 0)}
    assert not capsys.readouterr().out
    stage.bench.assert_clean()


@MCUS
@pytest.mark.parametrize(("options", "why"), [({"psram": True}, "PSRAM"), ({"dead": True}, "DMA")])
def test_the_cpu_takes_over_and_says_why(mcu, options, why, capsys):
    stage, chain = chip(mcu, **options)
    assert capsys.readouterr().out.count(why) == 1
    assert stage.names["leds"].needs_refresh and chain.ever_lit and not stage.board.dma_running
    self_test(stage)
    assert why in capsys.readouterr().out
    stage.bench.assert_clean()


@MCUS
@pytest.mark.parametrize("lost", [0b001, 0b100], ids=["gclk", "row"])
def test_a_signal_that_misses_its_pad_fails_the_check(mcu, lost, monkeypatch, capsys):
    carry = DmaEsp32Board.carry
    monkeypatch.setattr(DmaEsp32Board, "carry", lambda b, port, bits: carry(b, port, bits & ~lost))
    stage, _ = chip(mcu)
    assert "did not put GCLK and row" in capsys.readouterr().out
    assert stage.names["leds"].needs_refresh and not stage.board.dma_running


@pytest.mark.parametrize(
    ("mcu", "user"),
    [
        ("esp32", {0x3FF000C0: 0xF9E1E06F}),
        ("s3", {0x600C001C: 0x740, 0x600C0024: 0xBE, 0x6003F000 + 0xC0 + 0xA8: 5}),
        ("s3", {0x600C001C: 0x740, 0x600C0024: 0xBE, 0x6003F000 + 0xC0 + 0x48: 5}),
    ],
    ids=["I2S1", "a display", "a camera"],
)
def test_a_peripheral_in_use_is_left_alone(mcu, user, capsys):
    stage, _ = chip(mcu, ", cpu_scan=True")
    assert stage.names["leds"].needs_refresh and not capsys.readouterr().out
    assert not any(port.samples_sent for port in stage.board.ports)
    stage.board.join_wifi()
    for address, value in user.items():
        stage.board.machine.mem32[address] = value
    resets = []
    for port in stage.board.ports:
        port.reset = lambda: resets.append(1)
    stage.run(f"leds = mbi.MBI5252(bus, lines=2, gclk=pin({GCLK}), address=(pin(16),))")
    assert "is in use" in capsys.readouterr().out
    assert not resets


@MCUS
@pytest.mark.parametrize("wiring", WIRINGS)
def test_each_row_wiring_through_a_self_test_and_a_new_line_length(mcu, wiring):
    stage, chain = chip(mcu, wiring=wiring)
    assert not stage.names["leds"].needs_refresh
    self_test(stage)
    stage.run("leds.double_refresh = True\nleds.show()")
    assert lights_unattended(stage, chain)
    assert chain.light() == pytest.approx([int(at == 35) for at in range(64)], abs=1e-3)
    stage.bench.assert_clean()


@MCUS
@pytest.mark.parametrize("ending", ["leds.deinit()", "bus._end_program(True)"])
def test_dma_stops_before_its_memory_is_reused(mcu, ending):
    stage, chain = chip(mcu)
    assert lights_unattended(stage, chain)
    stage.run(ending)
    stage.board.free_heap()
    assert not lights_unattended(stage, chain)
    stage.run(f"bus = mbi.connect(sdi=pin({SDI}), le=pin({LE}), clk=pin({CLK}))")
    stage.run(f"leds = mbi.MBI5252(bus, lines=4, gclk=pin({GCLK}), address=(pin(16), pin(17)))")
    assert not stage.names["leds"].needs_refresh


def shows_its_channel(stage, chain):
    is_scanned = lights_unattended(stage, chain) and not stage.names["leds"].needs_refresh
    return is_scanned and chain.light() == pytest.approx(
        [int(at == 35) for at in range(64)], abs=1e-3
    )


@pytest.mark.parametrize("user", ["Wi-Fi", "SPI"])
def test_a_later_user_of_gdma_does_not_stop_the_scan(user):
    stage, chain = chip("s3")
    machine = stage.board.machine
    if user == "SPI":
        spi = machine.SPI(2, sck=machine.Pin(41), mosi=machine.Pin(42))
        spi.init(baudrate=2_000_000)
        spi.deinit()
    else:
        stage.board.join_wifi()
    stage.board.run_for(1)
    assert shows_its_channel(stage, chain)
    stage.bench.assert_clean()


def test_without_cryptolib_the_cpu_scans(capsys):
    stage, _ = chip("s3", ", cpu_scan=True")
    del stage.board.runtime.modules["cryptolib"]
    stage.run(f"leds = mbi.MBI5252(bus, lines=2, gclk=pin({GCLK}), address=(pin(16),))")
    assert "cryptolib" in capsys.readouterr().out and stage.names["leds"].needs_refresh


@MCUS
def test_a_restart_in_the_dark_stays_dark_and_dma_scans_again(mcu, capsys):
    stage, chain = chip(mcu)
    stage.run("leds.dark().__enter__()")
    stage.board.restart()
    assert not lights_unattended(stage, chain)
    stage.run("import mbi_drivers as mbi")
    light(stage)
    assert shows_its_channel(stage, chain) and not capsys.readouterr().out
    stage.bench.assert_clean()


@MCUS
def test_pauses_do_not_fail_the_start_up_check(mcu, monkeypatch):
    """Each is longer than a slow line, and one comes in every pass."""
    sleep_us, sleeps = DmaEsp32Board.sleep_us, count(1)
    pause_us = 8000 if mcu == "esp32" else 2000
    monkeypatch.setattr(
        DmaEsp32Board,
        "sleep_us",
        lambda b, us: sleep_us(b, us + pause_us * (next(sleeps) % 70 == 0)),
    )
    assert not chip(mcu)[0].names["leds"].needs_refresh


def test_recover_mends_a_scan_that_other_code_stopped():
    stage, chain = chip("s3")
    stage.board.gdma.reset()
    with pytest.raises(OSError, match="recover"):
        stage.run("leds.show()")
    assert not lights_unattended(stage, chain)
    stage.run("leds.recover()")
    assert lights_unattended(stage, chain)
