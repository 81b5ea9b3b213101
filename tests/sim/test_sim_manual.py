"""The simulator's manual keeps up with its code."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_manual_lists_exactly_the_rules_that_the_models_report():
    source = "".join(path.read_text() for path in (ROOT / "mbi_drivers" / "sim").rglob("*.py"))
    reported = set(re.findall(r'"([a-z]+(?:-[a-z]+)+)"', source))
    reported -= {"zero-power", "one-hot", "shift-ab", "shift-b-low"}  # a mode, and row drivers
    reported -= {"top-left", "top-right", "bottom-left", "bottom-right"}  # corners of a wall
    reported |= {"clk-rate", "clk-width"}  # these names are built from the pin's
    tables = (ROOT / "docs" / "simulator.md").read_text().partition("\n## Rules")[2]
    first_cells = "".join(re.findall(r"^\|([^|]*)\|", tables.partition("\n## ")[0], re.MULTILINE))
    assert set(re.findall(r"`(.+?)`", first_cells)) == reported
