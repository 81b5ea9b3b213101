"""The wiring files light the models, and keep off the pins that their boards need."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest
from fake_esp32 import Esp32Board
from fake_stage import FakeStage
from rigs.package import ROOT

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_source
from mbi_drivers.graphics import canvas

PICO = {*range(23), 26, 27, 28}
USABLE = {
    "pico_dmg1083": PICO,
    "pico_hacklab88": PICO,
    "pico_chain": PICO,
    "circuitpython_chain": PICO,
    "esp32s3_dmg1083": {1, 2, *range(4, 19), 21, *range(38, 43)},
    "esp32_chain": {4, 13, 14, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33},
    "raspberry_pi_chain": set(range(4, 28)) - {14, 15},
}
# R1 to B2, A to E, CLK, LE and OE, as the boards' makers give them.
INTERSTATE = (*range(14),)
HUB75_PINS = {
    "interstate75": INTERSTATE,
    "interstate75w": INTERSTATE,
    "pico_hub75": INTERSTATE,
    "esp32_trinity": (25, 26, 27, 14, 12, 13, 23, 19, 5, 17, 18, 16, 4, 15),
    "matrixportal_s3": (42, 41, 40, 38, 39, 37, 45, 36, 48, 35, 21, 2, 47, 14),
}
DRAW = "display.pixel(70, 61, display.rgb(0, 255, 0)); display.show()"
LIGHT = "leds[3] = leds.max_value; leds.show()"
CONNECTOR = ["R1", "G1", "B1", "R2", "G2", "B2", "R3", "G3", "B3", "R4", "G4", "B4"]


def source(name):
    return (folder("boards") / f"{name}.py").read_text()


def listed(name, *signals):
    """The GPIOs that the file's table gives for these signals."""
    table = "\n".join(line for line in source(name).splitlines() if line.startswith("    "))
    return [int(re.search(rf" {signal} +(\d+)", table)[1]) for signal in signals]


def test_every_file_is_covered():
    assert {path.stem for path in folder("boards").glob("*.py")} == {*USABLE, *HUB75_PINS}


@pytest.mark.parametrize("name", USABLE)
def test_lights_the_models_on_usable_pins(name):
    is_chain = name.endswith("chain")
    script = f"from {name} import *\n{LIGHT if is_chain else DRAW}"
    result = run_source(script, board=folder("boards") / f"{name}.py")
    result.bench.assert_clean()
    assert result.picture.lit() == {(3, 0) if is_chain else (70, 61)}
    assert set(result.bench.pins) <= USABLE[name]
    if is_chain:
        in_table = re.findall(r"^    GP(?:IO )?(\d+)", source(name), re.MULTILINE)
        assert set(map(int, in_table)) == set(result.bench.pins)
        return

    (chain,) = result.bench.chains
    pins = chain.bus_pins
    lanes, address = ([pin.name for pin in each] for each in (pins["sdi"], chain.row_pins))
    others = ["CLK", "LAT", "OE", *"ABCDE"]
    if name == "pico_hacklab88":
        others = ["DCLK", "LE", "GCLK", "A0", "A1", "A2", "A3"]
    clocks = [pins["clk"].name, pins["le"].name, chain.gclk.name]
    assert listed(name, *CONNECTOR[: len(lanes)], *others) == lanes + clocks + address
    if name.startswith("pico"):
        for group in (lanes, address):
            assert group == list(range(group[0], group[0] + len(group))), "PIO needs a run of pins"
    else:
        assert result.names["display"].driver.background


def test_esp32_chain_on_the_fake_esp32():
    stage = FakeStage(Esp32Board, {n: n for n in USABLE["esp32_chain"]}, mcu="esp32")
    chain = stage.bench.add_chain("MBI5030", 2, sdi=23, clk=18, le=21, sdo=19, gclk=22, rext=700)
    stage.run(source("esp32_chain") + LIGHT)
    assert chain.light()[3] == 1
    assert stage.eval("leds.open_channels()") == []
    stage.bench.assert_clean()


def test_raspberry_pi_chain_on_blinka(raspberry_pi):
    chain = raspberry_pi.bench.add_chain("MBI5169", 2, sdi=17, clk=27, le=22, sdo=23, oe=18)
    raspberry_pi.run(source("raspberry_pi_chain") + LIGHT)
    assert chain.light()[3] == 1
    assert raspberry_pi.eval("leds.open_channels()") == []


def test_gpio_numbers_on_blinka(raspberry_pi):
    chain = raspberry_pi.bench.add_chain("MBI5169", 2, sdi=17, clk=27, le=22, sdo=23, oe=18)
    raspberry_pi.run(source("raspberry_pi_chain").replace("board.D", "") + LIGHT)
    assert chain.light()[3] == 1
    with pytest.raises(ValueError, match="le: this board has no GPIO 99"):
        raspberry_pi.run("connect(sdi=5, clk=6, le=99)")


def test_blinka_neither_asks_nor_prints_at_a_terminal():
    """It takes this computer for a Pi that lacks its packages, and names the cure."""
    if find_spec("gpiod"):
        pytest.skip("gpiod is installed, so Blinka would reach for real pins")
    script = """if True:
        from mbi_drivers import connect
        try:
            connect(sdi=17, clk=27, le=22)
        except RuntimeError as error:
            assert "pip install" in str(error) and "gpiod" in str(error)
            print("refused", end="")
    """
    pi = {"BLINKA_FORCECHIP": "BCM2XXX", "BLINKA_FORCEBOARD": "RASPBERRY_PI_4B"}
    ours, theirs = os.openpty()
    with open(ours, "rb", 0) as screen, open(theirs) as terminal:
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=pi, timeout=30, **streams)
        assert screen.read(4096) == b"refused"


def test_esp32s3_without_timers_says_how_to_keep_the_tile_lit(capsys):
    script = f"import machine\ndel machine.Timer\nfrom wiring import *\n{DRAW}"
    result = run_source(script, board=folder("boards") / "esp32s3_dmg1083.py")
    assert result.picture.lit() == {(70, 61)}
    assert "refresh()" in capsys.readouterr().out


def test_esp32s3_keeps_the_tile_lit_from_a_timer():
    stage = FakeStage(Esp32Board, {n: n for n in USABLE["esp32s3_dmg1083"]}, mcu="s3")
    stage.board.runtime.modules["framebuf"] = canvas
    panel = stage.bench.add_panel(
        "DMG1083", sdi=range(4, 16), le=16, clk=17, sdo=21, gclk=18, address=(1, 2, 39, 40, 41)
    )
    stage.run(source("esp32s3_dmg1083") + DRAW)
    assert panel.pixels()[61][70] == (0, 1, 0)
    panel.chain.forget_light()
    stage.board.run_for(1)
    assert panel.chain.ever_lit
    stage.bench.assert_clean()


@pytest.mark.parametrize("name", HUB75_PINS)
def test_a_hub75_board_has_its_makers_pins(name):
    pins = HUB75_PINS[name]
    result = run_source(
        f"from {name} import *\n"
        f"assert (*bus.sdi, *display.address, bus.clk, bus.le, display.oe) == {pins}\n"
        "display.pixel(40, 20, 0x07E0)\ndisplay.show()",
        board=folder("boards") / f"{name}.py",
    )
    result.bench.assert_clean()
    assert result.picture.lit() == {(40, 20)}
