"""`mbi install` onto folders that stand for drives, with made-up lists of ports."""

import argparse
import errno
import io
import os
from functools import partialmethod
from types import SimpleNamespace

import pytest

from mbi_drivers.cli import install
from mbi_drivers.cli.common import CliError, connection, discovery
from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.install.board_files import Drive, Remote

CHAIN = (folder("boards") / "circuitpython_chain.py").read_bytes()


def mbi_install(*words):
    parser = argparse.ArgumentParser()
    install.add_arguments(parser)
    return install.run(parser.parse_args(map(str, words)))


def port(device, vid=0x2E8A, serial_number=None, interface=None):
    return SimpleNamespace(description="a board", **locals())


def type_at_terminal(monkeypatch, keys):
    terminal = io.StringIO(keys)
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", terminal)


@pytest.fixture(autouse=True)
def plugged_in(monkeypatch):
    things = SimpleNamespace(ports=[], mounts=[])
    monkeypatch.setattr(discovery, "serial_ports", lambda: things.ports)
    monkeypatch.setattr(discovery, "mount_points", lambda: things.mounts)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    return things


@pytest.fixture
def drive(tmp_path):
    drive = tmp_path / "CIRCUITPY"
    drive.mkdir()
    (drive / "boot_out.txt").write_text("Adafruit CircuitPython 9.1.4\r\nUID:E66A\r\n")
    return drive


def test_no_board(plugged_in, tmp_path):
    plugged_in.ports, plugged_in.mounts = [port("built-in", vid=None)], [tmp_path]
    with pytest.raises(CliError, match="found no board"):
        mbi_install()


def test_one_port(plugged_in):
    plugged_in.ports = [port("built-in", vid=None), port("usb")]
    assert discovery.find_board() == "usb"


def test_several_boards(plugged_in, drive):
    plugged_in.ports, plugged_in.mounts = [port("one"), port("two")], [drive]
    with pytest.raises(CliError, match=r"several.*CIRCUITPY or --port one.* or --port two"):
        mbi_install()


@pytest.mark.parametrize("sign", [{"serial_number": "e66a"}, {"interface": "CircuitPython CDC"}])
def test_a_drive_and_its_port_are_one_board(plugged_in, drive, sign):
    plugged_in.ports, plugged_in.mounts = [port("usb", **sign)], [drive]
    assert discovery.find_board() == drive


def test_only_changes_are_copied_and_only_our_files_removed(plugged_in, drive, capsys):
    plugged_in.mounts = [drive]
    assert mbi_install("--board", "circuitpython_chain") == 0
    assert (drive / "wiring.py").read_bytes() == CHAIN
    chips = drive / "lib/mbi_drivers/chips"
    whole = (chips / "mbi5030.py").read_bytes()
    for name in ("mbi5030.py", "mbi5169.mpy", "my_chip.py"):
        (chips / name).write_text("# something else")
    capsys.readouterr()

    mbi_install("--board", "circuitpython_chain.py")
    printed = capsys.readouterr().out
    assert "\n1 copied" in printed and " 1 removed" in printed and "Wrote" not in printed
    assert (chips / "mbi5030.py").read_bytes() == whole
    assert (chips / "my_chip.py").exists() and not (chips / "mbi5169.mpy").exists()


def test_an_edited_wiring_file_stops_everything_without_a_terminal(drive):
    (drive / "wiring.py").write_bytes(b"mine")
    with pytest.raises(CliError, match="--force"):
        mbi_install("--drive", drive, "--board", "circuitpython_chain")
    assert (drive / "wiring.py").read_bytes() == b"mine" and not (drive / "lib").exists()


@pytest.mark.parametrize(
    ("keys", "flags", "replaced"),
    [("y\n", [], True), ("\n", [], False), ("", [], False), ("n\n", ["--force"], True)],
)
def test_an_edited_wiring_file_goes_only_by_consent(drive, monkeypatch, keys, flags, replaced):
    (drive / "wiring.py").write_bytes(b"mine")
    type_at_terminal(monkeypatch, keys)
    mbi_install("--drive", drive, "--board", folder("boards") / "circuitpython_chain.py", *flags)
    assert (drive / "wiring.py").read_bytes() == (CHAIN if replaced else b"mine")
    assert (drive / "lib/mbi_drivers/__init__.py").exists()


@pytest.mark.parametrize("line", ["import time, machine as m", "from machine import Pin"])
def test_a_file_for_micropython_is_kept_off_a_drive(drive, tmp_path, line):
    (tmp_path / "mine.py").write_text(line)
    with pytest.raises(CliError, match=r"`machine`.*runs CircuitPython.*circuitpython_chain"):
        mbi_install("--drive", drive, "--board", tmp_path / "mine.py", "--force")
    assert os.listdir(drive) == ["boot_out.txt"]


def test_an_import_that_is_guarded_or_that_the_board_can_meet_is_allowed(drive, tmp_path):
    source = "import framebuf\ntry:\n import machine\nexcept ImportError:\n import board\n"
    (tmp_path / "mine.py").write_text(source)
    (drive / "framebuf.py").touch()
    mbi_install("--drive", drive, "--board", tmp_path / "mine.py")
    assert (drive / "wiring.py").read_text() == source


def test_a_copy_that_hides_ours_is_pointed_out(drive, capsys):
    (drive / "mbi_drivers").mkdir()
    mbi_install("--drive", drive)
    assert "hides the copy" in capsys.readouterr().err


def test_a_full_drive(drive, monkeypatch):
    def write(_self, path, _content):
        raise OSError(errno.ENOSPC, path)

    monkeypatch.setattr(Drive, "write", write)
    with pytest.raises(CliError, match=r"No space.*Make room"):
        mbi_install("--drive", drive)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--drive absent", "no drive at absent"),
        ("--port ./absent", "cannot open ./absent"),
        ("--board absent", "no board file absent.*pico_chain"),
        ("--board typo.py", "not valid Python.*line 1"),
    ],
)
def test_bad_arguments(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "typo.py").write_text("bus = connect(")
    with pytest.raises(CliError, match=message):
        mbi_install(*words.split())


def test_a_port_where_nothing_answers(monkeypatch):
    monkeypatch.setattr(connection, "_SILENCE_S", 0.1)
    impatient = partialmethod(connection.SerialTransport.enter_raw_repl, timeout_overall=0.1)
    monkeypatch.setattr(connection.SerialTransport, "enter_raw_repl", impatient)
    ours, theirs = os.openpty()
    with open(ours), open(theirs), pytest.raises(CliError, match="no MicroPython prompt"):
        mbi_install("--port", os.ttyname(theirs))


def test_circuitpython_on_a_port_is_sent_to_its_drive():
    answer = ("circuitpython", 0x306, ["/lib"], "RP2040")
    with pytest.raises(CliError, match="--drive"):
        Remote(SimpleNamespace(exec=lambda _code: b"", eval=lambda _code: answer))
