"""Each sample in docs/getting-started.md lights the first LED with the board file it names."""

import argparse
import re
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from rigs.package import ROOT

from mbi_drivers.cli import install
from mbi_drivers.cli.builds.targets import TARGETS
from mbi_drivers.cli.runner import run_source

PAGE = (ROOT / "docs" / "getting-started.md").read_text(encoding="utf-8")
SAMPLES = [
    pytest.param(block, re.search(r"\w+_chain", section)[0], id=section.split()[0])
    for section in PAGE.split("\n## ")
    for block in re.findall(r"```python\n(.*?)```", section, re.DOTALL)
]


@pytest.mark.parametrize(("block", "name"), SAMPLES)
def test_sample(block, name):
    board = ROOT / "boards" / f"{name}.py"
    result = run_source(block, board=board, seconds=2)
    result.bench.assert_clean()
    assert result.picture.lit() == {(0, 0)}
    assert set(result.bench.pins) == set(run_source("import wiring", board=board).bench.pins)


@pytest.mark.parametrize(
    ("system", "cpu", "is_pi"),
    [
        ("linux", "aarch64", True),
        ("linux", "armv7l", True),
        ("linux", "armv6l", True),
        ("linux", "x86_64", False),
        ("darwin", "arm64", False),
        ("win32", "AMD64", False),
    ],
)
def test_the_blinka_extra_has_what_blinka_asks_for_on_a_pi(system, cpu, is_pi):
    tomllib = pytest.importorskip("tomllib")
    blinka = pytest.importorskip("adafruit_blinka.platform_dependencies")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    ours = {
        (each.name, each.specifier)
        for each in map(Requirement, project["optional-dependencies"]["blinka"])
        if each.marker and each.marker.evaluate({"sys_platform": system, "platform_machine": cpu})
    }
    pi = SimpleNamespace(any_raspberry_pi=True, any_raspberry_pi_5_board=False)
    asked = dict(blinka.get_platform_dependencies(SimpleNamespace(board=pi)))
    del asked["_rpi_ws281x"]  # for NeoPixels
    needed = {(each.name.lower(), each.specifier) for each in map(Requirement, asked.values())}
    assert ours == (needed if is_pi else set())


def test_every_flag_and_target_has_a_row():
    parser = argparse.ArgumentParser(add_help=False)
    install.add_arguments(parser)
    rows = set(re.findall(r"^\| `([\w-]+)", PAGE, re.MULTILINE))
    assert {*re.findall(r"--\w+", parser.format_usage()), *TARGETS} <= rows
