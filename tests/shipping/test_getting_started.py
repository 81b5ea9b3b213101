"""Each sample in docs/getting-started.md lights the first LED with the board file it names."""

import argparse
import re

import pytest
from rigs.package import ROOT

from mbi_drivers.cli import install
from mbi_drivers.cli.runner import run_source
from mbi_drivers.cli.targets import TARGETS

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


def test_every_flag_and_target_has_a_row():
    parser = argparse.ArgumentParser(add_help=False)
    install.add_arguments(parser)
    rows = set(re.findall(r"^\| `([\w-]+)", PAGE, re.MULTILINE))
    assert {*re.findall(r"--\w+", parser.format_usage()), *TARGETS} <= rows
