"""Real mpremote, and `mbi install` through it, on a pseudo-terminal to the emulated Pico."""

import json
import shutil

import pytest
from rigs.package import ROOT, package_files, tool
from rigs.pico import Pico, skip_without_firmware
from rigs.serial_port import PORT, run_on_port

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.sim import Bench, BinaryRows

INSTALL = (tool("mbi"), "install", "--port", PORT, "--board", "pico_chain")
MIP = (tool("mpremote"), "connect", PORT, "mip", "install", "./package.json")
SIBLING = "mbi_drivers/chips/mbi5153.py"


@pytest.fixture(autouse=True)
def firmware():
    skip_without_firmware()


def succeed(pico, command, cwd):
    result = run_on_port(pico, *command, cwd=cwd, timeout_s=1200)
    assert result.returncode == 0, result.stdout
    return result.stdout


def assert_lights_an_led(pico):
    bench = Bench()
    chain = bench.add_chain("MBI5030", chips=2, sdi=3, clk=2, le=5, sdo=4, gclk=6)
    pico.wire(bench, outputs=(2, 3, 5, 6), inputs=(4,))
    pico.run("from wiring import leds\nleds[17] = leds.max_value\nleds.show()", timeout_ms=20_000)
    assert [index for index, value in enumerate(chain.values()) if value] == [17]
    bench.assert_clean()


def test_install_repairs_a_board_that_mip_has_touched(tmp_path):
    """The slow tests send every file. Here most are in place already."""
    files = package_files("mpy", "armv6m", platform="rp2")
    missing = [name for name in files if "/lit." in name or name.endswith("/mbi5030.mpy")]
    files = {name: content for name, content in files.items() if name not in missing}
    files["lib/mbi_drivers/__init__.mpy"] = b"cut short"

    package = json.loads((ROOT / "package.json").read_text())
    package["urls"] = [entry for entry in package["urls"] if entry[0] == SIBLING]
    (tmp_path / "package.json").write_text(json.dumps(package))
    (tmp_path / SIBLING).parent.mkdir(parents=True)
    shutil.copy(ROOT / SIBLING, tmp_path / SIBLING)

    with Pico(files, package=None) as pico:
        succeed(pico, MIP, tmp_path)
        assert (
            pico.run(f"print(open('/lib/{SIBLING}').read(), end='')")
            == (ROOT / SIBLING).read_text()
        )
        printed = succeed(pico, INSTALL, tmp_path)
        assert "armv6m kernels" in printed
        assert f"{len(missing) + 1} copied, {len(files) - 1} unchanged, 1 removed" in printed
        assert_lights_an_led(pico)
        assert "'mbi5153.py'" not in pico.run(
            "import os\nprint(os.listdir('lib/mbi_drivers/chips'))"
        )


def test_an_edited_wiring_file_survives(tmp_path):
    with Pico({"wiring.py": "mine"}, package=None) as pico:
        result = run_on_port(pico, *INSTALL, cwd=tmp_path)
        assert result.returncode == 2 and "--force" in result.stdout
        printed = pico.run("import os\nprint(os.listdir(), open('wiring.py').read())")
        assert printed == "['wiring.py'] mine\n"


DIMMED = ("MBI5169", {"oe": 3}, "leds = MBI5169(bus, oe=3); leds.brightness = 0.5")
SCANNED = (
    "MBI5252",
    {"gclk": 3, "rows": BinaryRows([4]), "lines": 2},
    "leds = MBI5252(bus, lines=2, gclk=3, address=(4,), gclk_hz=50_000)",
)


@pytest.mark.slow
@pytest.mark.parametrize(("chip", "wiring", "make"), [DIMMED, SCANNED], ids=["dimmed", "scan"])
def test_a_lit_board_goes_dark_and_a_foreign_file_is_refused(tmp_path, chip, wiring, make):
    bench = Bench()
    chain = bench.add_chain(chip, sdi=0, clk=1, le=2, sdo=None, **wiring)
    with Pico() as pico:
        pico.run(f"from mbi_drivers import {chip}, BitBangTransport, ports")
        pico.run("bus = BitBangTransport(sdi=0, clk=1, le=2, baudrate=200_000)")
        pico.wire(bench, outputs=range(5))
        pico.run(f"""
            {make}
            leds.fill(leds.max_value)
            leds.show()
            ports.owners[0] = None  # the first owner's deinit() fails
            import os
            os.dupterm(None)  # the first release has no hook on the soft reset
        """)
        pico.idle(25)
        assert any(chain.light())
        result = run_on_port(pico, *INSTALL[:-1], "circuitpython_chain", cwd=tmp_path)
        assert not chain.row_lit and not any(chain.values())
        assert result.returncode == 2
        assert "`board`" in result.stdout and "pico_chain" in result.stdout
        pico.unwire()
        assert pico.eval("__import__('os').listdir()") == ["lib"]
    bench.assert_clean()


@pytest.mark.slow
def test_install_on_an_empty_board(tmp_path):
    with Pico(package=None) as pico:
        assert " 0 unchanged" in succeed(pico, INSTALL, tmp_path)
        assert_lights_an_led(pico)


@pytest.mark.slow
def test_mip_on_an_empty_board():
    wiring = (folder("boards") / "pico_chain.py").read_bytes()
    with Pico({"wiring.py": wiring}, package=None) as pico:
        succeed(pico, MIP, ROOT)
        assert_lights_an_led(pico)
        assert pico.eval("__import__('mbi_drivers').__file__") == "/lib/mbi_drivers/__init__.py"
