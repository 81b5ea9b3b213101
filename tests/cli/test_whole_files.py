"""Whatever stops a command, a file that it was to replace is still whole."""

import io
import random
import sys

import pytest
from PIL import Image
from rigs.pico import Pico, skip_without_firmware
from rigs.serial_port import PORT, run_on_port

from mbi_drivers.cli.common import consent, options
from mbi_drivers.cli.common.whole_files import replacing
from mbi_drivers.cli.install.board_files import Drive
from mbi_drivers.cli.play.media import Media
from mbi_drivers.cli.play.saving import make_clip

SIZE = 8, 8
WIRING = """
from mbi_drivers import MBI5030, Panel, connect
leds = MBI5030(connect(sdi=0, clk=1, le=2), 4, gclk=3)
display = Panel(leds, 8, 8, lambda x, y: 8 * y + x)
"""
OLD = b"an older clip" * 2000
FILL = """
import os
with open('filler', 'wb') as file:
    for _ in range(os.statvfs('')[3] - 9):
        file.write(bytes(4088))
"""


@pytest.fixture
def noise(tmp_path):
    """An animation whose clip takes about 24 kB."""
    chance = random.Random(1)
    first, *rest = [Image.frombytes("RGB", SIZE, chance.randbytes(192)) for _ in range(120)]
    first.save(tmp_path / "noise.png", save_all=True, append_images=rest, duration=50)
    return tmp_path / "noise.png"


@pytest.fixture
def pico():
    skip_without_firmware()
    with Pico({"wiring.py": WIRING, "main.py": "", "clip.mbi": OLD}) as pico:
        yield pico


def save(pico, path, **options):
    words = "play", str(path), "--port", PORT, "--save", "--lossless"
    return run_on_port(pico, sys.executable, "-m", "mbi_drivers.cli", *words, **options)


def clip_on(pico):
    return bytes.fromhex(pico.run("print(open('clip.mbi', 'rb').read().hex())"))


def test_ctrl_c_keeps_the_old_clip_and_leaves_nothing_behind(pico, noise):
    names = pico.eval("__import__('os').listdir()")
    result = save(pico, noise, ctrl_c_after=20_000)
    assert result.returncode and "Copying" in result.stdout and "Traceback" not in result.stdout
    assert clip_on(pico) == OLD
    assert pico.eval("__import__('os').listdir()") == names


@pytest.mark.slow
def test_without_room_for_both_clips_it_says_so_first(pico, noise):
    pico.run(FILL, 120_000)
    result = save(pico, noise)
    assert result.returncode == 0, result.stdout
    assert 0 <= result.stdout.find("no room for both") < result.stdout.find("Copying")
    assert clip_on(pico) == make_clip(Media(noise), SIZE, True, 10**6)


@pytest.mark.parametrize(("answer", "agrees"), [("y\n", True), ("\n", False), ("", False)])
def test_only_a_yes_is_consent(answer, agrees, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    assert consent.agrees("Delete it?") is agrees


def test_an_output_that_is_cut_short_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.vcd"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), options.writing(str(path)) as part:
        part.write_text("ne")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_link_stays_a_link_and_a_file_keeps_its_mode(tmp_path):
    path, link = tmp_path / "out.png", tmp_path / "link.png"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    with replacing(link) as part:
        part.write_text("new")
    assert link.is_symlink() and path.read_text() == "new"
    assert path.stat().st_mode & 0o777 == 0o640


def test_a_drive_that_fails_keeps_its_wiring(tmp_path, monkeypatch):
    def unplugged(_):
        raise OSError("gone")

    (tmp_path / "wiring.py").write_text("old")
    monkeypatch.setattr("os.fsync", unplugged)
    with pytest.raises(OSError, match="gone"):
        Drive(tmp_path).write("wiring.py", b"new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
