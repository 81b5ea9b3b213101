"""The code in docs/panels.md runs as it stands."""

import re
from pathlib import Path

import pytest

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_source

MANUAL = (Path(__file__).parents[2] / "docs" / "panels.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize("block", BLOCKS, ids=range(len(BLOCKS)))
def test_block(block):
    result = run_source(block, board=folder("boards") / "pico_dmg1083.py")
    result.bench.assert_clean()
    assert bool(result.picture.lit()) == ("broken_leds" not in block)
