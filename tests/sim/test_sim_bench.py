"""Pins, the timeline, wiring checks and the pytest fixture."""

import subprocess
import sys
from pathlib import Path

import pytest
from sim_hand import Hand

from mbi_drivers.sim import Bench, BinaryRows, Pwm

ROOT = Path(__file__).parents[2]


def test_calls_and_waits_take_time_and_only_writes_are_counted():
    bench = Bench(write_ns=100)
    pin = bench.pin(3)
    pin.value(1)
    assert (pin.value(), pin.level) == (1, 1)
    pin.wait_us(1.5)
    assert (bench.now, bench.writes) == (1700, 1)
    assert bench.pin(3) is pin


def test_drive_sets_the_time_but_never_rewinds_it():
    bench = Bench(record=True)
    pin = bench.pin("A")
    for level, at_ns in [(0, 10), (1, 500.4), (1, 600), (0, 300)]:
        pin.drive(level, at_ns)
    assert pin.history == [(10, 0), (500, 1), (600, 0)]
    assert bench.writes == 0


def test_pwm_level_follows_the_phase_until_the_next_write():
    bench = Bench(write_ns=0, record=True)
    pin = bench.pin("A")
    pin.pwm(1000, 0.25)
    levels = []
    for _ in range(5):
        levels.append(pin.level)
        bench.wait_us(260)
    assert levels == [1, 0, 0, 0, 1]
    pin.value(1)
    assert (pin.wave, pin.duty) == (None, 1)
    assert pin.history == [(0, Pwm(1000, 0.25, 0)), (1_300_000, 1)]


def test_a_stuck_pin_ignores_writes_and_returns_to_the_last_one():
    pin = Bench().pin("A")
    edges = []
    pin.add_listener(edges.append)
    pin.value(1)
    pin.stick(0)
    pin.pwm(1000, 0.5)
    pin.value(1)
    assert pin.value() == 0
    pin.stick(None)
    assert edges == [1, 0, 1]


def test_an_interrupt_from_on_write_stops_that_write():
    def interrupt(pin, level):
        raise KeyboardInterrupt

    bench = Bench()
    bench.on_write = interrupt
    with pytest.raises(KeyboardInterrupt):
        bench.pin("A").value(1)
    assert bench.pin("A").level == 0


def test_sdo_delays_data_by_the_length_of_the_chain_and_tells_listeners():
    hand = Hand("MBI5037", 2)
    hand.shift([0, 0])
    edges = []
    hand.sdo.add_listener(edges.append)
    hand.sdi.value(1)
    hand.clock(31)
    assert edges == []
    hand.clock()
    assert edges == [1]


def test_garbage_depends_only_on_the_seed():
    first, again, other = (Hand("MBI5030", seed=seed).chain.values() for seed in (1, 1, 2))
    assert first == again != other


def test_a_repeating_violation_is_counted_but_not_kept():
    hand = Hand("MBI5324")
    for _ in range(500):
        hand.command(2)
    assert len(hand.bench.violations) == 20
    with pytest.raises(AssertionError, match=r"undefined-command .*500 in all"):
        hand.bench.assert_clean()
    hand.bench.assert_clean(ignore=["undefined-command"])


@pytest.mark.parametrize("limit", [0, 10])
def test_the_command_log_can_be_bounded(limit):
    hand = Hand("MBI5324")
    hand.chain.log_limit = limit
    seen = []
    hand.chain.on_command = seen.append
    for _ in range(50):
        hand.command(3)
    assert len(hand.chain.commands) <= limit
    assert [(command.count, command.name) for command in seen] == [(3, "no_action")] * 50


@pytest.mark.parametrize(
    ("chip", "wiring", "message"),
    [
        ("MBI9999", {}, "no model"),
        ("MBI5030", {"chips": 0}, "at least one chip"),
        ("MBI5030", {"vdd": 12}, "vdd"),
        ("MBI5030", {"rext": 0}, "rext"),
        ("MBI5030", {"rows": BinaryRows("AB")}, "does not scan"),
        ("MBI5030", {"order": range(16)}, "fixed bit order"),
        ("MBI5169", {"oe": ("A", "B", "C")}, "colour group"),
        ("MBI5324", {"order": [0] * 24}, "each channel"),
        ("MBI5037", {"commands": {"slep": 9}}, "no command"),
        ("MBI5037", {"commands": {"sleep": 9, "wake": 9}}, "both"),
        ("MBI5252", {"lines": 17}, "1 to 16"),
        ("MBI5252", {"gclk": None}, "gclk"),
        ("MBI5252", {"sdi": (0, 1, 2), "sdo": (3, 4)}, "lane"),
    ],
)
def test_bad_wiring_is_refused(chip, wiring, message):
    with pytest.raises(ValueError, match=message):
        Bench().add_chain(chip, **wiring)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda hand: hand.chain.inject("open", 32), IndexError),
        (lambda hand: hand.chain.inject("overheat", 2), IndexError),
        (lambda hand: hand.chain.inject("melt", 0), ValueError),
        (lambda hand: hand.chain.power_cycle(2), IndexError),
        (lambda hand: hand.chain.registers(2), ValueError),
        (lambda hand: hand.chain.current_ma(), ValueError),
        (lambda hand: hand.clk.pwm(1000, 0.5), ValueError),
        (lambda hand: hand.gclk.pwm(1000, 50), ValueError),
    ],
)
def test_bad_arguments_are_refused(call, error):
    with pytest.raises(error):
        call(Hand("MBI5030"))


def test_the_simulator_imports_neither_pytest_nor_the_drivers():
    code = "import sys, mbi_drivers.sim; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "pytest" not in modules
    assert {name.split(".")[1] for name in modules if name.startswith("mbi_drivers.")} == {
        "ports",
        "sim",
    }


def test_the_fixture_fails_only_a_test_that_breaks_a_rule(tmp_path, monkeypatch):
    (tmp_path / "test_user.py").write_text(
        """
import pytest

def latch_nothing(bench):
    bench.add_chain("MBI5324")
    bench.pin("LE").value(1)
    bench.pin("LE").value(0)

def test_clean(mbi_bench):
    mbi_bench.add_chain("MBI5324")

def test_broken(mbi_bench):
    latch_nothing(mbi_bench)

@pytest.mark.mbi_bench(ignore=["short-data"], write_ns=500)
def test_allowed(mbi_bench):
    latch_nothing(mbi_bench)
    assert mbi_bench.now == 1000
"""
    )
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command = [sys.executable, "-m", "pytest", "-p", "mbi_drivers.sim.pytest_plugin"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "1 failed, 2 passed" in output
    assert "FAILED test_user.py::test_broken" in output
    assert "short-data" in output
