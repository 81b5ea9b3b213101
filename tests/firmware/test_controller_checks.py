"""self_test and WiringError tell a fault of the board from one of the wires."""

import pytest
from rigs.device import DeviceError
from stage import CLK, GCLK, LE, ROWS, SDO, on

SLOW_SCAN = {"gclk_hz": 1_000_000}


def report(stage):
    return stage.run("print(mbi.self_test(leds))").splitlines()


@pytest.mark.parametrize(
    ("runtime", "transport", "chip", "lanes", "outputs"),
    [
        on("pico", "PIOTransport", "MBI5252", 1, 5),
        on("pico", "BitBangTransport", "MBI5252", 2, 6),
        on("pico", "SPITransport", "MBI5169", 1, 3),
        on("pico-viper", "BitBangTransport", "MBI5030", 1, 3, slow=True),
        on("circuitpython", "PIOTransport", "MBI5252", 1, 5),
        on("circuitpython", "BitBangTransport", "MBI5324", 1, 3, slow=True),
    ],
)
def test_a_sound_board_keeps_its_picture(stage, runtime, transport, chip, lanes, outputs):
    scan = SLOW_SCAN | {"cpu_scan": transport != "PIOTransport"} if chip == "MBI5252" else {}
    chain = stage.build(chip, 1, lanes, lines=2, driver=scan)
    values = [at & 1 for at in range(len(chain.values()))]
    stage.show(values)
    lines = report(stage)
    assert lines[-1] == "True", lines
    assert f"ok    Pins: the controller's {outputs} outputs move" in lines
    assert any("Kernels" in line for line in lines) == (runtime != "circuitpython")
    assert chain.values() == values


@pytest.mark.parametrize(
    ("runtime", "transport", "gpio", "name"),
    [
        on("pico", "PIOTransport", LE, "LE"),
        on("pico", "PIOTransport", GCLK, "GCLK"),
        on("pico", "PIOTransport", ROWS[0], "row"),
        on("pico", "BitBangTransport", CLK, "CLK", slow=True),
    ],
)
def test_a_pin_that_other_code_took_is_named(stage, runtime, transport, gpio, name):
    stage.build("MBI5252", 1, lines=2, driver=SLOW_SCAN)
    stage.run(f"from machine import Pin\nPin({gpio}, Pin.IN, Pin.PULL_DOWN)")
    *_, failure, result = report(stage)
    assert result == "False"
    assert f"FAIL  Pins: the controller's own {name} (GPIO {gpio}) did not move" in failure
    assert "micropython 1.25.0 on Raspberry Pi Pico" in failure
    stage.run("bus.deinit()")
    stage.bench.violations.clear()


@pytest.mark.parametrize(("runtime", "transport"), [on("pico", "PIOTransport")])
def test_a_wiring_error_blames_the_wires_only_if_the_pins_moved(stage, runtime, transport):
    stage.build("MBI5324", 1, baudrate=20_000_000)
    stage.bench.pin(SDO).stick(1)
    with pytest.raises(DeviceError, match="SDO is stuck high"):
        stage.run("leds.open_channels()")
    stage.run(f"from machine import Pin\nPin({CLK}, Pin.OUT, value=0)")
    with pytest.raises(DeviceError, match=r"own CLK.*1\.25\.0.*BitBangTransport") as caught:
        stage.run("leds.open_channels()")
    assert "loose" not in str(caught.value)
    stage.run("bus.deinit()")
    stage.bench.violations.clear()


@pytest.mark.parametrize("runtime", [on("unix")])
def test_a_kernel_that_answers_wrongly_is_named(stage, runtime):
    stage.build("MBI5030", 1, lanes=3)
    stage.run("""
        from mbi_drivers.panels import Panel
        Panel(leds, 16, 1, lambda x, y: (x, 16 + x, 32 + x), limit_ma=None).show()
        from mbi_drivers.native import pack_viper
    """)
    assert "pack_viper" in report(stage)[2] and "answer rightly" in report(stage)[2]
    stage.run("sound, pack_viper.pack = pack_viper.pack, lambda *_: None")
    lines = report(stage)
    stage.run("pack_viper.pack = sound")
    assert lines[-2].startswith("FAIL  Kernels: pack_viper gave a wrong answer on micropython 1.")
