"""The examples, unchanged, in the simulator and under real MicroPython."""

import socket
from itertools import compress

import pytest
from packets import ddp
from rigs.unix import run_unix

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import Fault, run_script
from mbi_drivers.cli.runner.stand_ins.network import WLAN
from mbi_drivers.sim import BinaryRows

EXAMPLES = folder("examples")
PANEL_EXAMPLES = ["scrolling_text", "clock", "plasma", "play_frames", "fault_monitor"]
# One line of an MBI5153 to each row, and a lane to each colour.
WIRING = """
from mbi_drivers import MBI5153, connect
from mbi_drivers.panels import Panel

width, height = {}, {}
bus = connect(sdi=(pin(0), pin(1), pin(2)), clk=pin(3), le=pin(4), sdo=pin(5))
chips, address = (width + 15) // 16, [pin(n) for n in range(7, 12)]
leds = MBI5153(bus, chips, lines=height, gclk=pin(6), address=address)
display = Panel(
    leds, width, height, lambda x, y: [(c * height + y) * chips * 16 + x for c in range(3)]
)
"""
STOP_AFTER = """
import sys

class Done(BaseException):
    pass

def counted(*args, send=display._feed.show, left=[{}]):
    send(*args)
    left[0] -= 1
    if not left[0]:
        raise Done

display._feed.show = counted

class wiring:
    display = display

sys.modules["wiring"] = wiring
try:
    __import__("example")
except Done:
    print("done")
"""


@pytest.fixture
def play(tmp_path, monkeypatch):
    """Runs an example on a panel of that size, and returns its frames."""
    monkeypatch.chdir(tmp_path)

    def play(name, size, **options):
        board, frames = tmp_path / "small.py", []
        board.write_text("from machine import Pin as pin" + WIRING.format(*size))
        result = run_script(EXAMPLES / f"{name}.py", board=board, on_frame=frames.append, **options)
        result.bench.assert_clean()
        return frames

    return play


@pytest.mark.parametrize("chip", ["mbi5169", "mbi5324", "mbi5037", "mbi5030", "mbi5252"])
def test_chip_example_lights_leds_and_finds_the_broken_one(capsys, chip):
    result = run_script(EXAMPLES / f"{chip}.py", faults=[Fault("open", 5)])
    result.bench.assert_clean()
    assert result.picture.lit()
    assert "open: [5]" in capsys.readouterr().out


def test_the_dimmer_fades_up_in_steps_that_look_even():
    result = run_script(EXAMPLES / "dimmer.py", frames=66)
    result.bench.assert_clean()
    looks = [255 * light ** (1 / 2.2) for light in result.bench.chains[0].light()[:3]]
    assert looks == pytest.approx([64, 128, 0], abs=0.1)


def test_the_digits_count_the_seconds():
    result = run_script(EXAMPLES / "seven_segment.py", frames=18)
    result.bench.assert_clean()
    light = result.bench.chains[0].light()
    digits = ["".join(compress("abcdefg.", light[at : at + 8])) for at in (24, 16, 8, 0)]
    assert digits == ["abcdef", "abcdef", "bc", "abc"]  # 0017


def test_text_moves_left_at_its_pace(play):
    *_, before, after = play("scrolling_text", (16, 8), frames=5)
    assert before.picture.lit()
    assert {(x - 1, y) for x, y in before.picture.lit()} <= after.picture.lit()
    assert after.time_ns - before.time_ns == pytest.approx(30e6, rel=0.1)


@pytest.mark.parametrize("size", [(1, 1), (21, 5)])
def test_plasma_fills_the_panel_and_moves(play, size):
    first, *_, last = play("plasma", size, frames=4)
    assert len(first.picture.lit()) == size[0] * size[1]
    assert first.picture != last.picture


def test_frames_loop_and_a_part_frame_is_skipped(play, tmp_path):
    (tmp_path / "frames.rgb").write_bytes(bytes([255, 0, 0] * 2 + [0, 0, 255] * 2 + [9]))
    shown = [frame.picture.rows[0][1] for frame in play("play_frames", (2, 1), frames=3)]
    assert shown == [(1, 0, 0), (0, 0, 1), (1, 0, 0)]


def test_missing_or_short_file_is_explained(play, tmp_path, capsys):
    assert not play("play_frames", (2, 1))
    assert "frames.rgb is missing" in capsys.readouterr().out
    (tmp_path / "frames.rgb").write_bytes(b"x")
    assert not play("play_frames", (2, 1))
    assert "shorter than one 2 x 1 frame" in capsys.readouterr().out


def test_monitor_reports_and_marks_a_broken_led(play, capsys):
    (frame,) = play("fault_monitor", (16, 8), frames=1, faults=[Fault("open", (13, 3, "red"))])
    assert capsys.readouterr().out == "1 broken LED(s)\n  red at (13, 3)\n"
    assert frame.picture.rows[1][15] == (1, 1, 1)


@pytest.mark.parametrize("name", PANEL_EXAMPLES)
def test_on_micropython(mbi_bench, name):
    rows = BinaryRows(range(7, 12))
    chain = mbi_bench.add_chain(
        "MBI5153", sdi=(0, 1, 2), clk=3, le=4, sdo=5, gclk=6, rows=rows, lines=4
    )
    files = {"example.py": (EXAMPLES / f"{name}.py").read_text(), "frames.rgb": b"\xff" * 192}
    # The others wait in real time between frames.
    stop = STOP_AFTER.format(1 if name == "fault_monitor" else 3)
    printed = run_unix("pin = bench.pin" + WIRING.format(16, 4) + stop, mbi_bench, files)
    assert printed.split()[-1] == "done"
    assert any(chain.light())


def test_receive_joins_and_shows_what_comes(play, monkeypatch, capsys):
    """The board's address is 127.0.0.1 here. A packet is sent as soon as its port is open."""

    class Answered(socket.socket):
        def bind(self, address):
            assert address == ("127.0.0.1", 4048)
            super().bind(("127.0.0.1", 0))
            self.sendto(ddp(bytes([255, 0, 0, 0, 0, 255])), self.getsockname())

    settings = []
    monkeypatch.setattr(WLAN, "config", lambda self, **given: settings.append(given))
    monkeypatch.setattr(socket, "socket", Answered)
    (frame,) = play("receive", (2, 1), frames=1, seconds=1)
    assert list(frame.picture.rows[0]) == [(1, 0, 0), (0, 0, 1)]
    assert settings == [{"pm": WLAN.PM_NONE}]
    assert "to 127.0.0.1:4048" in capsys.readouterr().out
