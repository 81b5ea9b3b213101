"""The manual's pictures are what the board files and the simulator give today."""

import re

import pytest
from PIL import Image, ImageSequence

from illustrations import FOLDER, PICTURES, boards, symptoms

QUICK = ("test-pattern.png", "a-b-swapped.png", "too-many-tiles.png")
MAX_BYTES = 300_000


def content(path):
    """Pixels rather than bytes, which depend on the compressor."""
    if path.suffix == ".svg":
        return path.read_text(encoding="utf-8")
    with Image.open(path) as image:
        return [
            (each.size, each.convert("RGB").tobytes()) for each in ImageSequence.Iterator(image)
        ]


@pytest.mark.parametrize(
    "name",
    [
        name
        if name in QUICK or name.endswith(".svg")
        else pytest.param(name, marks=pytest.mark.slow)
        for name in PICTURES
    ],
)
def test_is_up_to_date(name, tmp_path):
    PICTURES[name](tmp_path / name)
    is_same = content(tmp_path / name) == content(FOLDER / name)
    assert is_same, "run `make pictures`, and see that the text beside it still holds"


def test_the_folder_has_these_alone_and_all_are_small():
    assert {path.name for path in FOLDER.iterdir()} == set(PICTURES)
    assert [name for name in PICTURES if (FOLDER / name).stat().st_size > MAX_BYTES] == []


def test_each_mistake_has_a_row_and_a_look_of_its_own(tmp_path):
    manual = (FOLDER.parent / "panels.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| !\[.*?\]\(pictures/(.*?)\.png\)", manual, re.MULTILINE)
    assert rows == list(symptoms.MISTAKES)
    symptoms.save(symptoms.Mistake(), tmp_path / "sound.png")
    paths = [tmp_path / "sound.png", *(FOLDER / f"{name}.png" for name in rows)]
    assert len({content(path)[0] for path in paths}) == len(paths)


@pytest.mark.slow
def test_swapping_clk_and_le_is_all_dark_too():
    assert not symptoms.Mistake(swapped=(("CLK", "LE"),)).picture().lit()


@pytest.mark.parametrize(("panel", "signals"), [("dmg1083", 20), ("hacklab88", 13)])
def test_a_diagram_agrees_with_the_table_in_its_board_file(panel, signals):
    wired = re.findall(r">Pico GP(\d+)<.*?bold\">(\w+)<", content(FOLDER / f"{panel}.svg"), re.S)
    comment = (boards.FOLDER / f"pico_{panel}.py").read_text(encoding="utf-8")
    assert len(wired) == signals
    assert [name for gpio, name in wired if not re.search(rf" {name} +{gpio}\b", comment)] == []
