"""A driver used from a callback or a second thread: the chips never see two transfers mixed."""

import sys
import threading

import pytest
from kit import CHIPS, SCAN_CHIPS, build, picture

from mbi_drivers import MBI5026, MBI5030, connect
from mbi_drivers.panels import Panel
from mbi_drivers.sim import Bench


def at_write(bench, number, callback):
    """Run the callback inside that pin write, as a timer might."""
    last = bench.writes + number

    def on_write(pin, level):
        if bench.writes == last:
            bench.on_write = None
            callback()

    bench.on_write = on_write


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("outer", ["show", "open_channels", "recover"])
def test_a_show_from_a_callback_comes_after_the_outer_call(make, chip, outer):
    rig = make(chip, lines=1)
    leds = rig.leds
    leds.show()

    def callback():
        leds[:] = picture(leds, 2)
        leds.show()

    at_write(rig.bench, 9, callback)
    assert not getattr(leds, outer, leds.show)()
    assert rig.chain.values() == picture(leds, 2)


def test_a_frame_on_the_wire_is_not_torn_by_a_callbacks_drawing(make):
    rig = make("MBI5030")
    frames = []
    rig.chain.on_frame = lambda chain: frames.append(set(chain.values()))
    rig.leds.fill(1)
    at_write(rig.bench, 500, lambda: (rig.leds.fill(2), rig.leds.show(), rig.leds.show()))
    rig.leds.show()
    assert frames == [{1}, {2}]


def test_settings_from_a_callback_all_take_effect(make):
    rig = make("MBI5039")
    leds = rig.leds
    leds.fill(1)
    leds.show()

    def callback():
        leds.gain = 0.5
        leds.configure(short_threshold=0.73)
        leds.brightness = 0.5

    at_write(rig.bench, 9, callback)
    leds.show()
    assert rig.chain.registers() == [0xF160] * 2
    assert rig.chain.light() == pytest.approx([0.5] * 32, abs=1e-3)


def test_a_callback_that_needs_an_answer_is_told_why_it_cannot_have_one(make):
    rig, errors = make("MBI5030"), []

    def callback():
        with pytest.raises(RuntimeError, match="main loop") as caught:
            rig.leds.open_channels()
        errors.append(caught.value)

    at_write(rig.bench, 9, callback)
    rig.leds.show()
    assert errors


@pytest.mark.parametrize("chip", ["MBI5026", "MBI5030", *SCAN_CHIPS])
def test_deinit_and_show_may_interrupt_each_other(make, capsys, chip):
    for outer, inner in (("show", "deinit"), ("deinit", "show")):
        rig = make(chip, lines=1)
        rig.leds.fill(1)
        rig.leds.show()
        at_write(rig.bench, 9, getattr(rig.leds, inner))
        getattr(rig.leds, outer)()
        assert not any(rig.chain.light())
    assert not capsys.readouterr().out


def test_a_panel_shown_from_a_callback(make):
    rig = make("MBI5030", 1, lanes=3)
    display = Panel(rig.leds, 16, 1, lambda x, y: (x, 16 + x, 32 + x))
    frames = []
    rig.chain.on_frame = lambda chain: frames.append(chain.values()[::16])
    display.fill(0xF800)
    at_write(rig.bench, 200, lambda: (display.fill(0x001F), display.show()))
    display.show()
    assert frames == [[65535, 0, 0], [0, 0, 65535]]


def test_chains_that_share_a_clock_take_turns():
    bench = Bench()
    chains = [bench.add_chain("MBI5026", le=le, oe=None, sdo=None) for le in ("LE1", "LE2")]
    first, second = (MBI5026(connect(**chain.bus_pins)) for chain in chains)
    first[:], second[:] = picture(first, 1), picture(second, 2)
    at_write(bench, 9, second.show)
    first.show()
    assert [chain.values() for chain in chains] == [list(first), list(second)]


def test_two_threads():
    rig = build("MBI5030", 1)
    assert isinstance(rig.leds, MBI5030)
    rig.chain.inject("open", 3)
    frames = rig.chain.frames
    thread = threading.Thread(target=lambda: [rig.leds.show() for _ in range(30)])
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        thread.start()
        found = [rig.leds.open_channels() for _ in range(10)]
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert (found, rig.chain.frames - frames) == ([[3]] * 10, 30)
    rig.bench.assert_clean()
