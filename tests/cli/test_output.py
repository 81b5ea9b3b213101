"""The terminal, the image files and the demo."""

import io

import pytest
from PIL import Image
from rich.console import Console

from mbi_drivers.cli import demo
from mbi_drivers.cli.common.image_files import save_gif, save_png
from mbi_drivers.cli.common.picture import DARK, Picture
from mbi_drivers.cli.common.terminal import Screen
from mbi_drivers.cli.main import main

FIRST = Picture([[(1, 0, 0), DARK], [(0, 0.5**2.2 * 1.01, 0), DARK], [DARK, (0, 0, 1)]])
SECOND = Picture([[DARK, (1, 1, 1)]] * 3)


def drawn(*pictures, **options):
    console = Console(file=io.StringIO(), _environ={}, **options)
    with Screen(console) as screen:
        for picture in pictures:
            screen.draw(picture)
    return console.file.getvalue()


def test_terminal_gets_half_blocks_redrawn_in_place():
    text = drawn(FIRST, SECOND, force_terminal=True, color_system="truecolor")
    assert "\x1b[38;2;255;0;0;48;2;0;128;0m▀" in text
    assert "\x1b[1A" in text


def test_picture_shrinks_to_a_narrow_terminal():
    wide = Picture([[(1, 1, 1)] * 40] * 4)
    text = drawn(wide, force_terminal=True, color_system="truecolor", width=20)
    assert text.split("\x1b[2K")[-1].count("▀") == 20  # what follows the last erasure


def test_pipe_gets_only_the_last_picture_in_plain_text():
    assert drawn(FIRST, SECOND) == "  @@\n" * 3


def test_png_has_round_dots(tmp_path):
    save_png(FIRST, tmp_path / "a.png", pitch=10)
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == (20, 30)
        colours = [image.getpixel(at) for at in ((5, 5), (0, 0), (15, 25))]
    assert colours == [(255, 22, 22), (0, 0, 0), (22, 22, 255)]


def test_gif_keeps_the_virtual_pace(tmp_path):
    save_gif([(1, 0, FIRST), (2, 250_000_000, SECOND)], tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as image:
        assert (image.n_frames, image.info["duration"]) == (2, 250)


def test_nothing_to_save(tmp_path):
    with pytest.raises(ValueError, match="no driver"):
        save_png(Picture([]), tmp_path / "a.png")
    with pytest.raises(ValueError, match="never called show"):
        save_gif([], tmp_path / "a.gif")


def test_demo_ends_by_itself_and_finds_the_led(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(demo, "_WALL_SECONDS", 0)
    assert main(["demo", "--png", str(tmp_path / "demo.png")]) == 0
    assert "found [(7, 15, 'red')]" in capsys.readouterr().out
    with Image.open(tmp_path / "demo.png") as image:
        pitch = image.width // 78
        cut, sound = (image.getpixel((7 * pitch + 2, y * pitch + 2)) for y in (15, 16))
    assert (cut, sound) == ((22, 255, 255), (255, 255, 255))


def test_demo_keeps_every_led_of_its_words_in_80_by_24(monkeypatch):
    options = {"force_terminal": True, "color_system": "truecolor", "width": 80, "height": 24}
    console = Console(file=io.StringIO(), _environ={}, **options)
    monkeypatch.setattr(demo, "Screen", lambda: Screen(console))
    assert main(["demo", "--frames", "2"]) == 0
    lines = console.file.getvalue().split("\x1b[2K")[-1].splitlines()
    assert [line.count("▀") for line in lines] == [78] * 21
    assert "48;2;0;255;255m" in lines[5].split("▀")[7]  # white, less the cut red LED


def test_demo_counts_frames_and_explains_a_bad_path(tmp_path, capsys):
    assert main(["demo", "--frames", "2"]) == 0
    assert "Frames: 2." in capsys.readouterr().out
    assert main(["demo", "--png", str(tmp_path / "no" / "demo.png")]) == 2
    assert "cannot write" in capsys.readouterr().err
