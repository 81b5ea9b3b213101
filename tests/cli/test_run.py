"""`mbi run`, and the command around it."""

import shutil
import signal
import subprocess
import sys

import pytest
from captured import decoded, mbi
from PIL import Image

from mbi_drivers.cli import run

MBI = [sys.executable, "-m", "mbi_drivers.cli"]
HEAD = "import time\nimport mbi_drivers as m\nbus = m.connect(sdi=3, clk=2, le=5, sdo=4)\n"
GREY = HEAD + "leds = m.MBI5030(bus, gclk=6)\nleds[2] = 999\nleds.show()\n"
BLINK = GREY + "while True:\n    leds[0] ^= 65535\n    leds.show()\n    time.sleep(1)\n"


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(source):
        (tmp_path / "main.py").write_text(source)
        return "main.py"

    return write


@pytest.mark.parametrize(
    ("chip", "arguments", "wires"),
    [
        ("MBI5030", "gclk=6", "GCLK"),
        ("MBI5169", "oe=6", "OE"),
        ("MBI5324", "oe=(6, 7, 8)", "OEA OEB OEC"),
        ("MBI5252", "lines=4, gclk=6, address=(7, 8)", "GCLK A0 A1"),
    ],
)
def test_the_vcd_decodes_to_what_was_shown(script, tmp_path, chip, arguments, wires):
    dim = "leds.brightness = 0.3\n" if "oe=" in arguments else ""
    source = f"leds = m.{chip}(bus, 2, {arguments})\n{dim}leds[1] = 1\n"
    name = script(HEAD + source + "leds.show()\ntime.sleep(5)\nleds.show()\n")
    assert mbi("run", name, "--vcd", "a.vcd")[0] == 0
    found = decoded("a.vcd", "--chips", 2, chip=chip)
    assert list(found["wires"]) == ["SDI", "CLK", "LE", *wires.split()]
    assert [bool(word) for word in found["values"][0][0][:3]] == [False, True, False]
    assert found["violations"] == []
    assert (tmp_path / "a.vcd").stat().st_size < 1_000_000  # whatever PWM did in five seconds


def test_missing_upper_address_pins_are_no_wrong_row(script):
    source = (
        "leds = m.MBI5252(bus, lines=5, gclk=6, address=(7, 8, 9))\nleds.fill(9)\nleds.show()\n"
    )
    mbi("run", script(HEAD + source + "leds.refresh(2)"), "--vcd", "a.vcd")
    assert decoded("a.vcd", "--map", "A2=none", chip="MBI5252")["violations"] == []
    swapped = decoded("a.vcd", "--map", "A0=A1,A1=A0", chip="MBI5252")
    assert "wrong-row" in swapped["rule_counts"]


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_opens_the_vcd(script):
    mbi("run", script(GREY), "--vcd", "a.vcd")
    done = subprocess.run(["sigrok-cli", "-i", "a.vcd", "-o", "a.sr"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert decoded("a.sr")["values"] == [[[0, 0, 999] + [0] * 13]]


def test_an_endless_script_ends_and_its_frames_are_saved(script):
    code, out, err = mbi("run", script(BLINK), "--gif", "a.gif", "--png", "a.png")
    assert (code, "Frames: 11 in 10.000" in out, "--seconds" in err) == (0, True, True)
    with Image.open("a.gif") as gif, Image.open("a.png") as png:
        assert (gif.n_frames, gif.size) == (11, png.size)
    assert "Frames: 3 " in mbi("run", "main.py", "--frames", 3)[1]
    assert "in 20.000" in mbi("run", "main.py", "--seconds", 20)[1]


@pytest.mark.parametrize("options", [(), ("--frames", 5), ("--seconds", 1)])
def test_a_script_that_spins_is_stopped(script, monkeypatch, options):
    monkeypatch.setattr(run, "_UNATTENDED_REAL_SECONDS", 0.2)
    code, _, err = mbi("run", script(GREY + "while True: pass"), *options)
    assert (code, "was stopped" in err) == (0, True)


def test_ctrl_c_saves_the_files(script, tmp_path):
    name = script(GREY + "print('ready', flush=True)\nwhile True: pass")
    command = [*MBI, "run", name, "--png", "a.png", "--vcd", "a.vcd"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=30)
    assert (process.returncode, err, (tmp_path / "a.png").exists()) == (130, b"", True)
    assert decoded("a.vcd")["values"][0][0][2] == 999


@pytest.mark.parametrize("arguments", [("calc", "MBI5030"), ("run", "mbi5030")])
def test_a_closed_pipe_is_quiet(arguments):
    with subprocess.Popen([*MBI, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as p:
        p.stdout.close()
        assert p.stderr.read() == b""
    assert p.returncode == 141


def test_a_broken_rule_fails(script):
    source = "from machine import Pin\nle, clk = Pin(5, Pin.OUT), Pin(2, Pin.OUT)\n"
    source += "le(1)\n" + "clk(1); clk(0)\n" * 15 + "le(0)"
    code, out, _ = mbi("run", script(GREY + source))
    assert (code, "count 15 is not a command" in out) == (1, True)


def test_bundled_names_and_faults(script):
    assert "open: [3] hot: [0]" in mbi("run", "mbi5030", "--fault=open:3", "--fault=overheat:0")[1]
    name = script("from wiring import leds\nprint(len(leds))")
    assert mbi("run", name, "--board", "pico_chain")[1].startswith("32\n")


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (GREY + "leds[99] = 1", "", "main.py, line 7: IndexError"),
        ("def f(:", "", "main.py, line 1"),
        ("import wiring", "", "pass --board"),
        (GREY, "--board nothing", "the bundled boards are"),
        (GREY, "--fault open:99", "cannot inject open at 99"),
        (GREY, "--png no/a.png", "its folder does not exist"),
        (GREY, "--vcd main.py", "already uses that file"),
        ("pass", "--png a.png", "made no driver"),
        ("raise SystemExit('no LEDs')", "", "no LEDs"),
    ],
)
def test_mistakes_get_one_line(script, source, options, message):
    code, _, err = mbi("run", script(source), *options.split())
    assert (code, err.count("\n")) == (2, 1)
    assert message in err


def test_a_scripts_own_exit_code_is_kept(script):
    assert mbi("run", script("raise SystemExit(7)"))[0] == 7


def test_help_lists_the_commands():
    code, out, _ = mbi()
    assert (code, all(name in out for name in ("demo", "run", "decode", "calc"))) == (0, True)
