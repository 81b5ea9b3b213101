"""The pulses that the HUB75 row drivers need, on hand-made waveforms."""

import pytest

from mbi_drivers.sim import Bench, ShiftRows

RISE_NS = 10_000


def panel(row_driver="shift-b-low", chip="MBI5124", **options):
    bench = Bench(**options)
    bench.add_hub75(16, 8, chip=chip, row_driver=row_driver)
    return bench


def step(bench, high=500, setup=20, hold=20, b=0, data="C"):
    """One pulse of A, and one of the data around its rise. Returns the rules that it broke."""
    bench.pin("B").drive(b, 0)
    edges = [(-setup, data, 1), (0, "A", 1), (hold, data, 0), (high, "A", 0)]
    for ns, name, level in sorted(edges, key=lambda edge: edge[0]):
        bench.pin(name).drive(level, RISE_NS + ns)
    return {violation.rule for violation in bench.violations}


@pytest.mark.parametrize("chip", ["MBI5124", "ICN2053"])
@pytest.mark.parametrize(
    ("times", "broken"),
    [
        ({}, set()),
        ({"high": 499}, {"row-clock-width"}),
        ({"setup": 19}, {"row-setup"}),
        ({"hold": 19}, {"row-hold"}),
        ({"setup": 0}, {"row-setup"}),
        ({"hold": 0}, {"row-hold"}),
        ({"high": 400, "setup": 5000, "hold": 5000}, {"row-clock-width"}),
        ({"high": 10, "hold": 15}, {"row-clock-width", "row-hold"}),
    ],
)
def test_shift_b_low_has_limits(chip, times, broken):
    assert step(panel(chip=chip), **times) == broken


def test_the_message_has_both_times():
    bench = panel()
    step(bench, high=60)
    with pytest.raises(AssertionError, match=r"row clock's pulse was 60 ns; the minimum is 500"):
        bench.assert_clean()


def test_every_pulse_is_checked_and_the_low_phase_is_free():
    bench = panel()
    for rise, fall in ((0, 500), (501, 900), (901, 1401), (2000, 2001)):
        bench.pin("A").drive(1, rise)
        bench.pin("A").drive(0, fall)
    assert [violation.time_ns for violation in bench.violations] == [900, 2001]


def test_without_timing_nothing_is_checked():
    assert step(panel(timing=False), high=1, setup=0, hold=0) == set()


def test_a_clock_that_is_not_taken_is_not_checked():
    assert step(panel(), high=1, setup=0, hold=0, b=1) == set()


@pytest.mark.parametrize(
    ("row_driver", "b", "data"),
    [("shift", 1, "C"), ("sm5266", 0, "B"), ("shift-ab", 0, "B"), ("binary", 0, "B")],
)
def test_the_other_kinds_have_no_known_limit(row_driver, b, data):
    assert step(panel(row_driver), high=1, setup=0, hold=0, b=b, data=data) == set()


def test_a_plain_shift_register_has_none_either():
    bench = Bench()
    bench.add_chain("MBI5026", rows=ShiftRows("A", "C"), lines=4)
    assert step(bench, high=1, setup=0, hold=0) == set()


@pytest.mark.parametrize(("wait_us", "broken"), [(0, {"row-clock-width": 1}), (0.3, {})])
def test_plain_writes_need_a_wait_only_while_the_clock_is_high(wait_us, broken):
    bench = panel()
    clock, data = bench.pin("A"), bench.pin("C")
    data.value(1)
    clock.value(1)
    clock.wait_us(wait_us)
    clock.value(0)
    data.value(0)
    assert bench.rule_counts == broken
