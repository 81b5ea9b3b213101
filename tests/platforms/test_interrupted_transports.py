"""Ctrl-C at each hardware call of SPI and of Blinka's digitalio."""

import itertools

import branches
import pytest
from faults import Faults
from kit import GREY_CHIPS, picture
from stage import CLK, LE, SDI


def cases(*choices, quick_detections):
    """Each place in the source by default, and each turn of every loop as a slow test."""
    for case in itertools.product(*choices):
        yield pytest.param(*case, "show", False)
        if case in quick_detections:
            yield pytest.param(*case, "open_channels", False)
        for operation in ("show", "open_channels"):
            yield pytest.param(*case, operation, True, marks=pytest.mark.slow)


def sweep(stage, faults, operation, every_call, check_bus=lambda place: None):
    leds, chain, bench = stage.names["leds"], stage.chain, stage.bench
    if chain.name not in GREY_CHIPS:
        leds.brightness = 0.5
    scale = getattr(leds, "brightness", 1) / leds.max_value
    leds.show()
    stage.run(operation)
    registers = {(register, *words) for register, words in chain.register_writes}
    places = faults.sweep(lambda: stage.run(operation), KeyboardInterrupt, every_call)
    for seed, place in enumerate(places):
        assert chain.mode != "detection", place
        assert bench.pin(LE).level == bench.pin(CLK).level == 0, place
        assert {(each, *words) for each, words in chain.register_writes} == registers, place
        check_bus(place)
        leds[:] = values = picture(leds, seed)
        leds.show()
        assert chain.values() == values, place
        assert chain.light() == pytest.approx([scale * each for each in values], abs=1e-3), place
        assert not bench.violations, place
        leds[:] = picture(leds, -1)


ON_ESP32 = cases(
    ("own", "shared"),
    ("viper", "python"),
    ("MBI5169", "MBI5039", "MBI5030"),
    quick_detections=[("shared", "viper", "MBI5039")],
)
ON_DIGITALIO = cases(("MBI5169", "MBI5039"), quick_detections=[("MBI5169",)])


@pytest.mark.parametrize(("bus", "kernel", "chip", "operation", "every_call"), list(ON_ESP32))
def test_spi_on_esp32(mcu_stage, monkeypatch, bus, kernel, chip, operation, every_call):
    stage, faults = mcu_stage("esp32", "SPITransport"), Faults(monkeypatch)
    faults.watch_machine(stage.board, kernels=kernel == "viper")
    if bus == "shared":
        stage.run("from machine import SPI, Pin")
        stage.share(f"spi = SPI(2, sck=Pin(pin({CLK})), mosi=Pin(pin({SDI})))")
    stage.build(chip, 1)
    assert bool(stage.eval("bus._plan")) == (kernel == "viper")

    def check_bus(place):
        routes = [stage.board.route(stage.gpio(wire))[0] for wire in (CLK, SDI)]
        assert routes == ["spi", "spi"], place

    sweep(stage, faults, f"leds.{operation}()", every_call, check_bus)


@pytest.mark.parametrize(
    ("chip", "fields", "operation"),
    [
        ("MBI5169", {}, "show"),
        ("MBI5030", {"separate_latch": True}, "show"),
        pytest.param("MBI5252", {"double_refresh": True}, "open_channels", marks=pytest.mark.slow),
    ],
)
def test_spi_at_every_branch(mcu_stage, chip, fields, operation):
    stage = mcu_stage("esp32", "SPITransport")
    chain = stage.build(chip, 1, lines=1)
    leds = stage.names["leds"]
    if fields:
        leds.configure(**fields)
    for position in branches.sweep(getattr(leds, operation)):
        assert (chain.mode, stage.bench.pin(LE).level) == ("normal", 0)
        leds[:] = values = picture(leds, position)
        leds.show()
        assert chain.values() == values
        stage.bench.assert_clean()


@pytest.mark.parametrize("bus", ["own", "shared"])
@pytest.mark.parametrize(
    ("chip", "operation"),
    [
        ("MBI5169", "leds.show()"),
        ("MBI5026", "leds.show()"),
        # busio cannot make commands, so this is the only test of a chain that it can run.
        ("MBI5026", "mbi.count_chips(bus)"),
    ],
)
def test_spi_on_busio(pi_stage, monkeypatch, bus, chip, operation):
    stage, faults = pi_stage, Faults(monkeypatch)
    faults.watch_blinka(stage)
    stage.transport = "SPITransport"
    if bus == "shared":
        stage.share("spi = busio.SPI(board.SCK, board.MOSI, board.MISO)")
    stage.build(chip, 1, **({"sdo": None} if chip == "MBI5169" else {}))
    spi = stage.eval("bus._port.spi")

    def check_bus(place):
        assert spi.try_lock(), place
        spi.unlock()

    sweep(stage, faults, operation, True, check_bus)


@pytest.mark.parametrize(("chip", "operation", "every_call"), list(ON_DIGITALIO))
def test_bit_banging_on_digitalio(pi_stage, monkeypatch, chip, operation, every_call):
    faults = Faults(monkeypatch)
    faults.watch_blinka(pi_stage)
    pi_stage.build(chip)
    shifter = pi_stage.eval("bus._shift.__self__")
    assert shifter._may_blast and shifter._wires.clk.io, "whole bytes take the short way"
    sweep(pi_stage, faults, f"leds.{operation}()", every_call)
