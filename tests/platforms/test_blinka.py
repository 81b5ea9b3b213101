"""Blinka's own digitalio, busio, pwmio and adafruit_bus_device, on a fake Raspberry Pi."""

import sys
from unittest import mock

import fake_pi
import pytest
from fake_pi import Pi
from kit import CORE_CHIPS
from stage import CLK, GCLK, LE, OE, SDI

from mbi_drivers.sim import Bench

SHARED = "spi = busio.SPI(board.SCK, board.MOSI, board.MISO)"
WIRING = f"sdi=board.MOSI, clk=board.SCK, le=pin({LE}), sdo=board.MISO"


def use_digitalio(stage):
    stage.run("board_pin, made = pin, {}")
    stage.run(
        "pin = lambda n: made.get(n) or made.setdefault(n, digitalio.DigitalInOut(board_pin(n)))"
    )


@pytest.mark.parametrize("chip", CORE_CHIPS)
@pytest.mark.parametrize("kind", ["board", "digitalio"])
def test_conformance(pi_stage, kind, chip):
    stage = pi_stage
    stage.transport = "connect"
    if kind == "digitalio":
        use_digitalio(stage)
    if chip == "MBI5030":
        # An oscillator, started late so that power-on garbage is not taken for a flash.
        stage.settle = lambda: stage.bench.pin(GCLK).pwm(4_000_000, 0.5)
        stage.run("given = pin")
        stage.run(f"pin = lambda n: None if n == {GCLK} else given(n)")
    elif kind == "digitalio" and chip != "MBI5252":
        stage.run(f"made[{OE}] = board_pin({OE})")  # the suite dims, which takes a board pin
    stage.check_chip(chip)
    assert stage.eval("type(bus).__name__") == "BitBangTransport"
    assert kind == "digitalio" or not stage.board.held


def test_lanes(pi_stage):
    pi_stage.check_lanes("MBI5324", 3)
    assert pi_stage.eval("bus.lanes") == 3


def test_oe_as_digitalio_starts_without_a_flash_and_cannot_dim(pi_stage):
    use_digitalio(pi_stage)
    assert not pi_stage.build("MBI5169").ever_lit
    pi_stage.check_picture()
    with pytest.raises(pi_stage.eval("mbi.WiringError"), match="has no PWM"):
        pi_stage.run("leds.brightness = 0.5")


def test_gclk_is_refused(pi_stage):
    with pytest.raises(ValueError, match="PWM is too slow for GCLK"):
        pi_stage.build("MBI5030")
    assert not pi_stage.bench.pin(GCLK).driven


def test_background_is_refused(pi_stage):
    pi_stage.build("MBI5252", 1, lines=1)
    with pytest.raises(RuntimeError, match="refresh_task"):
        pi_stage.run("leds.background = True")


def test_two_names_of_one_pin_are_one_pin(raspberry_pi):
    with pytest.raises(ValueError, match="given twice"):
        raspberry_pi.run("mbi.connect(sdi=board.D11, clk=board.SCK, le=board.D25)")
    raspberry_pi.run("old = mbi.connect(sdi=board.D10, clk=board.D11, le=board.D25)")
    raspberry_pi.run("bus = mbi.connect(sdi=board.MOSI, clk=board.SCK, le=board.D24)")
    assert raspberry_pi.board.held == {10, 11, 24}


@pytest.mark.parametrize("transport", ["BitBangTransport", "SPITransport"])
def test_the_same_lines_a_hundred_times(pi_stage, transport):
    pi_stage.transport = transport
    pi_stage.build("MBI5169", 1, sdo=None)
    for _ in range(100):
        pi_stage.run(f"{pi_stage.source}\nleds.brightness = 0.5; leds.show()")
    pi_stage.check_picture(brightness=0.5)
    pi_stage.run("leds.deinit()")
    assert not pi_stage.board.held


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("chip", ["MBI5169", "MBI5324"])
def test_spi_shows_and_dims(pi_stage, chip, shared):
    stage = pi_stage
    stage.transport = "SPITransport"
    if shared:
        stage.share(SHARED)
    chain = stage.build(chip, sdo=None)
    assert not chain.ever_lit
    stage.check_picture(1)
    stage.run("leds.brightness = 0.25")
    stage.check_picture(2, brightness=0.25)
    assert stage.bench.pin(OE).wave.hz == 4000
    assert set(stage.board.transfers) == {(4_000_000, 0, len(chain.values()) // 8)}
    stage.run("leds.deinit()")
    assert not any(chain.light()) and not stage.board.held


def test_a_device_on_the_same_bus_keeps_its_settings_and_the_lock_is_released(pi_stage):
    stage = pi_stage
    stage.share(SHARED)
    chain = stage.build("MBI5324", sdo=None)
    stage.run("from adafruit_bus_device.spi_device import SPIDevice")
    stage.run("other = SPIDevice(spi, baudrate=100_000, polarity=1, phase=1)")
    for seed in (1, 2):
        stage.check_picture(seed)
        shown = chain.values()
        assert stage.eval("spi.try_lock()")
        stage.run("spi.unlock()\nwith other: spi.write(b'other')")
        assert stage.board.transfers[-2:] == [(4_000_000, 0, 6), (100_000, 3, 5)]
        assert chain.values() == shown
    stage.run("leds.deinit()\nwith other: spi.write(b'open')")
    assert stage.board.transfers[-1] == (100_000, 3, 4)


def test_a_bus_left_locked_is_an_error_and_keeps_its_lock(pi_stage):
    pi_stage.share(SHARED)
    pi_stage.build("MBI5324", sdo=None)
    pi_stage.run("spi.try_lock()")
    with pytest.raises(OSError, match="stayed locked"):
        pi_stage.run("leds.show()")
    assert not pi_stage.eval("spi.try_lock()")
    pi_stage.run("spi.unlock()")
    pi_stage.check_picture()


@pytest.mark.parametrize(("chip", "width"), [("MBI5169", 8), ("MBI5030", 16), ("MBI5324", 24)])
def test_count_chips_reads_through_miso(pi_stage, chip, width):
    pi_stage.wire(chip, 3)
    pi_stage.share(SHARED)
    pi_stage.run(f"bus = mbi.Shared({WIRING})")
    assert pi_stage.eval(f"mbi.count_chips(bus, {width})") == 3
    assert pi_stage.eval("spi.try_lock()")


@pytest.mark.parametrize(
    ("driver", "cure"),
    [
        (f"MBI5169(bus, oe=pin({OE}))", "leave out sdo="),
        (f"MBI5324(bus, oe=pin({OE}))", "leave out sdo="),
        (f"MBI5037(bus, oe=pin({OE}))", "BitBangTransport"),
        ("MBI5030(bus)", "BitBangTransport"),
        (f"MBI5252(bus, lines=1, gclk=pin({GCLK}))", "BitBangTransport"),
    ],
)
def test_chips_that_need_clocks_under_le_are_refused_before_any_pin_moves(pi_stage, driver, cure):
    pi_stage.run(f"bus = mbi.SPITransport({WIRING})")
    writes, held = pi_stage.bench.writes, set(pi_stage.board.held)
    with pytest.raises(ValueError, match=f"cannot lend its clock.*{cure}"):
        pi_stage.run(f"mbi.{driver}")
    assert (pi_stage.bench.writes, pi_stage.board.held) == (writes, held)
    assert not pi_stage.board.transfers


def test_spi_on_other_pins_is_refused_and_holds_nothing(raspberry_pi):
    with pytest.raises(ValueError, match="No Hardware SPI"):
        raspberry_pi.run("mbi.SPITransport(sdi=board.D22, clk=board.D23, le=board.D25)")
    assert not raspberry_pi.board.held


def test_spi_cannot_take_digitalio_pins(pi_stage):
    use_digitalio(pi_stage)
    with pytest.raises(ValueError, match="use BitBangTransport"):
        pi_stage.run(f"mbi.SPITransport(sdi=pin({SDI}), clk=pin({CLK}), le=pin({LE}))")


def test_the_pi_leaves_no_module_behind():
    with Pi(Bench(), {}).installed():
        import board

        assert board.SCK.id == 11
    assert not {"board", "gpiod", "adafruit_blinka"} & set(sys.modules)


@pytest.mark.parametrize("fault", ["no package", "no channel"])
def test_without_pwm_brightness_is_one_error_and_changes_nothing(pi_stage, monkeypatch, fault):
    pi_stage.build("MBI5169")
    pi_stage.check_picture()
    if fault == "no package":
        monkeypatch.setitem(sys.modules, "pwmio", None)
    else:
        monkeypatch.setattr(fake_pi._Pwm, "__init__", mock.Mock(side_effect=RuntimeError("busy")))
    with pytest.raises(pi_stage.eval("mbi.WiringError"), match="no PWM"):
        pi_stage.run("leds.brightness = 0.5")
    assert pi_stage.eval("leds.brightness") == 1
    assert pi_stage.chain.light() == pi_stage.chain.values()
    pi_stage.check_picture(2)


@pytest.mark.parametrize(("brightness", "stays_lit"), [(0.5, False), (1, True)])
def test_at_exit_a_dimmed_chain_goes_dark(pi_stage, brightness, stays_lit):
    chain = pi_stage.build("MBI5169")
    pi_stage.run(f"leds.fill(1); leds.brightness = {brightness}; leds.show()")
    (hook,) = pi_stage.board.at_exit
    hook()
    assert any(chain.light()) == stays_lit
