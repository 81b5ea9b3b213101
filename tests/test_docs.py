"""The docs' `python` blocks run as they stand, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_source
from mbi_drivers.sim import Bench

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These two have tests of their own, which also look at the picture.
TESTED_ELSEWHERE = ("panels.md", "getting-started.md")


def text(page):
    return page.read_text(encoding="utf-8")


BLOCKS = [
    pytest.param(block, id=f"{page.name}-{number}")
    for page in PAGES
    if page.name not in TESTED_ELSEWHERE
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", text(page), re.DOTALL))
]


@pytest.mark.parametrize("block", BLOCKS)
def test_sample(block):
    if "mbi_drivers.sim" in block or "mbi_bench" in block:
        names = {}
        exec(block, names)
        benches = [names["bench"]] if "bench" in names else []
        for name, test in names.items():
            if name.startswith("test_"):
                benches.append(Bench())
                test(benches[-1])
    else:
        board = folder("boards") / "pico_dmg1083.py" if "wiring" in block else None
        benches = [run_source(block, board=board, seconds=2).bench]
    assert benches
    for bench in benches:
        assert bench.chains
        bench.assert_clean()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text(PAGES[0])] == []
