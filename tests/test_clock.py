"""examples/clock.py in the simulator."""

import sys
import time
from itertools import pairwise
from types import SimpleNamespace

import pytest

from illustrations.clock import save_icon
from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_script
from mbi_drivers.cli.runner.stand_ins.network import WLAN
from mbi_drivers.graphics import fonts
from mbi_drivers.graphics.surface import Surface
from mbi_drivers.sim import Bench

EXAMPLES = folder("examples")
WIRING = """
import machine
from mbi_drivers import HUB75, connect
bus = connect(sdi=range(6), clk=11, le=12, baudrate=21_000_000)
display = HUB75(bus, %d, %d, oe=13, address=(6, 7, 8, 9, 10), %s)
machine.RTC().datetime((2021, 3, 19, 4, %d, %d, %d, 0))
"""
WITH_WIFI = {'SSID, PASSWORD = "", ""': 'SSID, PASSWORD = "home", "secret"'}
WITHOUT_ASYNCIO = {"import asyncio\n": "import no_asyncio\n"}


@pytest.fixture
def play(tmp_path):
    def play(size=(32, 8), at=(10, 9, 36), edits=None, icon=True, scan="bits=10", **options):
        source, frames = (EXAMPLES / "clock.py").read_text(), []
        for old, new in (edits or {}).items():
            assert old in source
            source = source.replace(old, new)
        (tmp_path / "clock.py").write_text(source)
        (tmp_path / "board.py").write_text(WIRING % (*size, scan, *at))
        if icon:
            (tmp_path / "clock_icon.py").write_text((EXAMPLES / "clock_icon.py").read_text())
        script, board = tmp_path / "clock.py", tmp_path / "board.py"
        run_script(script, board=board, on_frame=frames.append, fast=True, **options)
        return frames

    return play


def shape(points):
    left, top = map(min, zip(*points))
    return {(x - left, y - top) for x, y in points}


def written(text, font=fonts.regular, scale=1):
    page = Surface(64, 24)
    page.text(text, 0, 0, font=font, scale=scale)
    return shape([(x, y) for x in range(64) for y in range(24) if page.pixel(x, y)])


@pytest.mark.parametrize(
    ("size", "rows", "text", "font", "scale"),
    [
        ((16, 8), 8, "1009", "small", 1),
        ((32, 8), 8, "10:09", "regular", 1),
        ((32, 32), 18, "10:09", "regular", 1),
        ((64, 32), 18, "10:09", "regular", 2),
    ],
)
def test_the_whole_time_is_as_large_as_fits(play, size, rows, text, font, scale):
    (frame,) = play(size, frames=1)
    digits = [(x, y) for x, y in frame.picture.lit() if y < rows]
    assert shape(digits) == written(text, getattr(fonts, font), scale)


def test_the_ticker_moves_and_the_globe_turns(play):
    frames = play((32, 32), frames=5)
    globes = [[row[:15] for row in frame.picture.rows[20:]] for frame in frames]
    assert globes[0] == globes[3] != globes[4]
    first, second = ({(x, y) for x, y in f.picture.lit() if x > 14 and y > 19} for f in frames[:2])
    assert (
        {(x - 1, y) for x, y in first if x > 15} == {(x, y) for x, y in second if x < 31} != set()
    )
    assert frames[2].time_ns - frames[1].time_ns == pytest.approx(50e6, rel=0.2)


@pytest.mark.parametrize(("hour", "ratio"), [(21, 0.15), (6, 1 / 0.15), (23, 1), (11, 1)])
def test_it_dims_for_the_night(play, hour, ratio):
    def brightest(frame):
        return max(max(rgb) for row in frame.picture.rows for rgb in row)

    slowly = {"= 50, 20,": "= 1100, 20,"}
    before, after = play(at=(hour, 59, 59), edits=slowly, frames=2)
    assert brightest(after) / brightest(before) == pytest.approx(ratio, rel=0.1)


@pytest.mark.parametrize("edits", [None, WITHOUT_ASYNCIO])
def test_a_panel_that_the_cpu_scans_is_lit_between_frames(play, edits):
    bench, pulses = Bench(), []
    bench.pin(13).add_listener(lambda _: pulses.append(bench.now))
    first, second = play(scan="cpu_scan=True", edits=edits, frames=2, bench=bench)
    times = [first.time_ns, *(at for at in pulses if at > first.time_ns), second.time_ns]
    assert second.time_ns - first.time_ns > 40e6
    assert max(after - before for before, after in pairwise(times)) < 10e6


def test_it_runs_without_its_icon_and_says_what_to_copy(play, capsys):
    (frame,) = play((32, 32), icon=False, frames=1)
    assert any(y > 20 for _, y in frame.picture.lit())
    assert "copy examples/clock_icon.py" in capsys.readouterr().out


def test_ntp_sets_the_local_time(play, monkeypatch):
    noon = 1_800_014_400  # 12:00 UTC
    monkeypatch.setattr(time, "time_ns", lambda: noon * 10**9)
    edits = WITH_WIFI | {"UTC_OFFSET_HOURS = 0": "UTC_OFFSET_HOURS = 5.5"}
    assert shape(play(edits=edits, frames=2)[-1].picture.lit()) == written("17:30")


def test_it_goes_on_and_tries_again_if_it_cannot_join(play, monkeypatch, capsys):
    monkeypatch.setattr(WLAN, "isconnected", lambda self: False)
    frames = play(edits=WITH_WIFI | {"= 50, 20, 60,": "= 500, 1, 1,"}, frames=8)
    assert len(frames) == 8
    assert capsys.readouterr().out.count("could not join 'home': check SSID") == 2


def test_circuitpythons_way_to_the_time(play, monkeypatch):
    joined, clock = [], SimpleNamespace()
    for name, members in {
        "wifi": {"radio": SimpleNamespace(connect=lambda *given: joined.append(given))},
        "socketpool": {"SocketPool": lambda radio: None},
        "adafruit_ntp": {"NTP": lambda pool, tz_offset: SimpleNamespace(datetime="now")},
        "rtc": {"RTC": lambda: clock},
    }.items():
        monkeypatch.setitem(sys.modules, name, SimpleNamespace(**members))
    lacking = {"import network\n": "import no_network\n"} | WITHOUT_ASYNCIO
    assert len(play(edits=WITH_WIFI | lacking, frames=3)) == 3
    assert (joined, clock.datetime) == ([("home", "secret")], "now")


def test_the_icon_is_up_to_date(tmp_path):
    save_icon(tmp_path / "icon.py")
    assert (tmp_path / "icon.py").read_text() == (EXAMPLES / "clock_icon.py").read_text()
