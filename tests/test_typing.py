"""What mypy and pyright make of a user's script."""

import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# A checker must complain of each line that is marked, and of no other.
SCRIPT = """\
from typing_extensions import assert_type

from mbi_drivers import DMG1083, MBI5030, MBI5153, MBI5169, Multiplexed, connect
from mbi_drivers import MBI5031  # wrong
from mbi_drivers.panels import Panel

bus = connect(sdi=3, clk=2, le=5, sdo=4)
assert_type(bus.baudrate, int)
with MBI5030(bus, chips=2, gclk=6, rext=700) as leds:
    assert_type(leds, MBI5030)
    assert_type(leds[0], int)
    assert_type(leds[:4], list[int])
    for value in leds:
        assert_type(value, int)
    leds[0] = leds.max_value
    leds[:2] = [1, 2]
    leds.brightness = 0.5
    leds.current_ma = 12
    leds.scrambled = False
    assert_type(leds.open_channels(), list[int])
    leds.shwo()  # wrong
    leds[0] = "on"  # wrong

with Panel(leds, 4, 4, lambda x, y: 4 * y + x, rotation=90) as panel:
    assert_type(panel.driver, MBI5030)
    panel.rotation = 180
    panel.fill((255, 0, 0))
    panel.text("Hi", 0, 0, panel.rgb(255, 128, 0))
    panel.shwo()  # wrong
Panel(leds, 4, 4, lambda x, y: x, rotaton=90)  # wrong

display = DMG1083(bus, gclk=14, address=(16, 17, 18, 19, 20), tiles=(2, 1))
assert_type(display.driver, MBI5153)
DMG1083(bus, gclk=14, address=(16, 17, 18, 19, 20), rotaton=90)  # wrong

sign = Multiplexed(MBI5169(bus, oe=6), lines=8, address=(7, 8, 9))
assert_type(sign.open_channels(), list[int])
sign.shwo()  # wrong
"""
WRONG = {at for at, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}


def check(folder, *command):
    (folder / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", *command, "script.py"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_mypy(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    # As for an installed package, what mypy thinks of the package itself is not reported.
    report = check(tmp_path, "mypy", "--strict", "--follow-imports=silent")
    assert {int(at) for at in re.findall(r"script.py:(\d+): error", report)} == WRONG, report


def test_pyright(tmp_path):
    settings = {"typeCheckingMode": "standard", "extraPaths": [str(ROOT)]}
    (tmp_path / "pyrightconfig.json").write_text(json.dumps(settings))
    report = check(tmp_path, "basedpyright", "--pythonpath", sys.executable)
    assert {int(at) for at in re.findall(r"script.py:(\d+):\d+ - error", report)} == WRONG, report
