"""Counts, waits and limits that the models would let pass if they were a little off.

`make mutate` finds the numbers that belong here.
"""

import inspect
from unittest import mock

import pytest
from kit import CHIPS, GREY_CHIPS, show

import mbi_drivers
from mbi_drivers import WiringError, connect, panels
from mbi_drivers.scan import gclk as scan
from mbi_drivers.scan.paced import PacedScan
from mbi_drivers.sim import Bench


def timed(make, chip, chips=1, **keywords):
    """A rig whose pin writes take 1 ns, so that only the driver's own waits take time."""
    return make(chip, chips, bench=Bench(write_ns=1, timing=False, record=True), **keywords)


def counts(rig, operation):
    rig.chain.commands.clear()
    operation()
    return [command.count for command in rig.chain.commands]


def quiet_us(rig, count):
    """From the end of the last command with that count to the next CLK edge."""
    end = [each.time_ns for each in rig.chain.commands if each.count == count][-1]
    return (min(at for at, _ in rig.bench.pin("CLK").history if at > end) - end) // 1000


def pulses_us(pin, level, operation):
    """How long the pin stays at that level, each time that the operation takes it there."""
    start = len(pin.history)
    operation()
    edges = pin.history[start:]
    return [(b - a) // 1000 for (a, now), (b, _) in zip(edges, edges[1:]) if now == level]


def defaults(function):
    return {name: each.default for name, each in inspect.signature(function).parameters.items()}


# tw(CLK) at 5 V and 3.3 V. Where no datasheet is at hand: the longest in the family.
PULSE_NS = {"MBI5030": (15, 20), "MBI5324": (15, 20), "MBI5252": (12, 13), "MBI5153": (12, 13)}


@pytest.mark.parametrize("chip", CHIPS)
def test_the_transport_is_told_the_shortest_clock_pulse(make, chip):
    told = tuple(make(chip, 1, lines=1, vdd=vdd).bus._pulse_ns for vdd in (5.0, 3.3))
    assert told == PULSE_NS.get(chip, (20, 20))


@pytest.mark.parametrize("chip", CHIPS)
def test_the_default_is_one_chip_at_5_volts(chip):
    found = defaults(getattr(mbi_drivers, chip))
    assert (found["chips"], found["vdd"]) == (1, 5.0)


@pytest.mark.parametrize("chip", CHIPS)
def test_outputs_and_levels(make, chip):
    leds = make(chip, 1, lines=1).leds
    assert leds.width == {"MBI5168": 8, "MBI5169": 8, "MBI5324": 24}.get(chip, 16)
    assert leds.max_value + 1 == 2 ** {"MBI5030": 16, "MBI5252": 14, "MBI5153": 14}.get(chip, 1)


def test_a_tile_frame_has_no_spare_clocks():
    chain = Bench().add_panel("DMG1083").chain
    display = panels.DMG1083(connect(**chain.bus_pins), gclk=chain.gclk, address=chain.row_pins)
    edges = []
    chain.bus_pins["clk"].add_listener(edges.append)
    display.show()
    # 16 latches to each of 20 lines, a word for each of 5 chips in each, and a VSYNC.
    assert sum(edges) == 16 * 20 * 16 * 5 + 2


@pytest.mark.parametrize("name", ["DMG1083", "Hacklab88"])
def test_tile_defaults(name):
    found = defaults(getattr(panels, name))
    assert (found["bits"], found["vdd"]) == (14, 5.0)


@pytest.mark.parametrize("chip", ["MBI5324", "MBI5037", "MBI5039", "MBI5034"])
def test_silent_detection_is_count_1_and_700_ns_with_oe_high(make, chip):
    rig = timed(make, chip, commands=None) if chip == "MBI5037" else timed(make, chip)
    rig.chain.inject("open", 3)
    assert pulses_us(rig.chain.oe, 0, rig.leds.open_channels) == []
    assert quiet_us(rig, 1) == 1
    assert rig.leds.open_channels() == [3]


@pytest.mark.parametrize("chip", ["MBI5037", "MBI5034"])
def test_detection_timed_by_oe_lasts_10_us(make, chip):
    rig = timed(make, chip, commands=None) if chip == "MBI5037" else timed(make, chip)
    rig.leds.configure(timed_by_oe=True)
    assert pulses_us(rig.chain.oe, 0, rig.leds.open_channels) == [10]


def test_mbi5039_default_threshold_and_thermal_wait(make):
    rig = timed(make, "MBI5039")
    rig.leds.configure(short_threshold=0.45)
    assert rig.chain.registers() == [0x716B]
    assert counts(rig, rig.leds.overheated_chips) == [3]
    assert quiet_us(rig, 3) == 1


def test_mbi5037_is_given_1_ms_to_wake(make):
    rig = timed(make, "MBI5037")
    rig.leds.sleep()
    rig.leds.wake()
    assert quiet_us(rig, rig.leds._counts["wake"]) == 1000
    rig.leds.configure(zero_power=True)
    rig.leds.show()
    start = rig.bench.now
    rig.leds.read_config()  # leaves 0-power mode for the command, and again to restore
    assert (rig.bench.now - start) // 1000 == 3 * 1000
    rig.leds[0] = 1
    assert pulses_us(rig.chain.oe, 1, rig.leds.show) == [1000]


@pytest.mark.parametrize("lanes", [1, 2])
def test_mbi5037_waits_for_whichever_chip_leaves_zero_power(make, lanes):
    rig = make("MBI5037", lanes=lanes)
    rig.leds.configure(zero_power=True)
    for channel in range(0, len(rig.leds), 8):
        rig.leds.fill(0)
        rig.leds.show()
        start, rig.leds[channel] = rig.bench.now, 1
        rig.leds.show()
        assert rig.bench.now - start >= 1e6
        assert rig.chain.light() == list(rig.leds)


def test_mbi5037_waits_for_a_lane_that_wakes_beside_a_lit_one(make):
    rig = make("MBI5037", 1, lanes=2)
    rig.leds.configure(zero_power=True)
    for channel in (0, 16):
        start, rig.leds[channel] = rig.bench.now, 1
        rig.leds.show()
        assert rig.bench.now - start >= 1e6


def test_mbi5037_counts_run_from_0_to_its_width(make):
    assert make("MBI5037", driver={"commands": {"latch": 0, "sleep": 16}}).leds.chips == 2
    with pytest.raises(ValueError, match="from 0 to 16"):
        make("MBI5037", driver={"commands": {"sleep": 17}})


def test_mbi5169_detection_clock_by_clock(make):
    rig = timed(make, "MBI5169")
    oe, le, clocks = rig.chain.oe, rig.bench.pin("LE"), []
    rig.bench.pin("CLK").add_listener(lambda up: up and clocks.append(f"{oe.level}{le.level}"))
    assert pulses_us(oe, 0, rig.leds.open_channels) == [0, 3, 0]
    byte = "10 " * 8
    enter, test, leave = "10 00 10 11 10 ", "00 00 00 ", "10 00 10 10 10 "
    assert " ".join([*clocks, ""]).endswith(enter + byte + test + byte + byte + leave + byte), (
        "OE and LE at each clock: all ones, the test, the answer, all zeros, the picture"
    )


def test_mbi5169_starts_without_a_flash(make):
    assert not make("MBI5169").chain.ever_lit


def test_mbi5324_order_takes_only_its_24_channels(make):
    with pytest.raises(ValueError, match="from 0 to 23"):
        make("MBI5324", driver={"order": range(1, 25)})


def test_mbi5030_sends_the_lower_count_of_each_pair(make):
    rig = make("MBI5030", 1)
    assert {command.count for command in rig.chain.commands} == {0, 2, 10}
    assert counts(rig, rig.leds.read_config) == [4]
    assert counts(rig, rig.leds.open_channels) == [6, 8]
    assert counts(rig, rig.leds.reset_counter) == [10, 12]
    assert counts(rig, rig.leds.reset_counter) == [12]


def test_mbi5030_separate_latch_adds_only_two_clocks(make):
    rig, edges = make("MBI5030", 1), []
    rig.leds.configure(separate_latch=True)
    rig.bench.pin("CLK").add_listener(edges.append)
    rig.leds.show()
    assert sum(edges) == 16 * 16 + 2


@pytest.mark.parametrize("mhz", [4, 16, 19, 21, 24, 26, 28, 30])
def test_mbi5030_detection_lasts_425_to_575_ns_or_as_little_as_it_can(make, mhz):
    rig, rises = make("MBI5030", 1, baudrate=mhz * 1_000_000), []
    rig.bench.pin("CLK").add_listener(lambda up: up and rises.append(rig.bench.now))
    rig.leds.open_channels()
    start, end = (command.time_ns for command in rig.chain.commands[-2:])
    clocks = sum(start < at < end for at in rises)
    assert 425 <= 1000 * clocks / mhz <= 575 if mhz >= 14 else clocks == 8


def test_mbi5030_goes_dark_under_manual_sync(make):
    rig = make("MBI5030", 1)
    show(rig.leds)
    rig.leds.deinit()
    assert [words for _, words in rig.chain.register_writes[-2:]] == [[0x06AC], [0x02AC]]
    assert not any(rig.chain.values())


def test_mbi5030_is_darkened_by_hand_in_a_soft_reset(make):
    rig, edges = make("MBI5030", 2), []
    show(rig.leds)
    rig.bench.pin("CLK").add_listener(edges.append)
    assert counts(rig, lambda: rig.leds._end_program(True)) == [10] + [0] * 15 + [2]
    assert sum(edges) == 17 * 2 * 16
    assert not any(rig.chain.values()) and rig.chain.gclk.duty == 0


def test_mbi5030_keeps_no_glow_of_full_values_in_dark(make):
    rig = make("MBI5030", 1)
    rig.leds.fill(rig.leds.max_value)
    rig.leds.show()
    with rig.leds.dark():
        assert not any(rig.chain.values())
    assert set(rig.chain.values()) == {rig.leds.max_value}


def test_mbi5030_gclk_is_4_mhz_and_refresh_leaves_it_running(make):
    rig = make("MBI5030", 1)
    rig.leds.refresh(0)
    rig.leds.refresh()
    assert rig.chain.gclk.wave.hz == 4_000_000
    assert defaults(rig.leds.refresh) == {"passes": 1}


@pytest.mark.parametrize("chip", GREY_CHIPS)
def test_gclk_may_be_as_slow_as_1_khz(make, chip):
    rig = make(chip, 1, lines=1, driver={"gclk_hz": 1000})
    assert (rig.chain.gclk.wave.hz if chip == "MBI5030" else rig.leds.gclk_hz) == 1000


@pytest.mark.parametrize(("chip", "most"), [("MBI5252", 16), ("MBI5153", 32)])
def test_most_lines_and_bits(make, chip, most):
    with pytest.raises(ValueError, match=f"lines must be from 1 to {most},"):
        make(chip, driver={"lines": most + 1})
    with pytest.raises(ValueError, match="bits must be one of 14, 13,"):
        make(chip, driver={"bits": 15})


@pytest.mark.parametrize(("vdd", "hz"), [(5.0, 12_500_000), (3.3, 10_000_000)])
def test_mbi5252_default_gclk_suits_the_multiplier(make, vdd, hz):
    assert make("MBI5252", 1, lines=1, vdd=vdd).leds.gclk_hz == hz


@pytest.mark.parametrize(("hz", "word"), [(16_600_000, 0x006B), (16_600_001, 0x002B)])
def test_mbi5252_takes_the_multiplier_up_to_16_6_mhz_where_pio_scans(make, monkeypatch, hz, word):
    monkeypatch.setattr(mbi_drivers.MBI5252, "needs_refresh", False)
    rig = make("MBI5252", 1, lines=1, driver={"multiplier": None, "gclk_hz": hz})
    assert rig.chain.registers() == [word]


def test_mbi5252_lets_the_scan_limit_dclk_for_a_word_to_each_chip(make, monkeypatch):
    monkeypatch.setattr(PacedScan, "ceiling", lambda _, clocks: 100_000 * clocks)
    assert make("MBI5252", 2, lines=1).bus.baudrate == 100_000 * 2 * 16


def test_mbi5252_dim_line_compensation_of_0_ns_is_the_default(make):
    rig = make("MBI5252", 1, lines=1)
    rig.leds.configure(dim_line_ns=0)
    assert rig.chain.registers(2) == [0x1010]


def test_mbi5252_is_left_with_a_dark_frame(make):
    rig, levels = make("MBI5252", 1, lines=1), set()
    show(rig.leds)
    rig.bench.pin("CLK").add_listener(lambda _: levels.add(rig.bench.pin("SDI").level))
    rig.leds.deinit()
    assert levels == {0}


def test_mbi5252_detection_is_count_7_then_200_us_then_count_1(make):
    rig = timed(make, "MBI5252", lines=2)
    rig.chain.inject("open", 20)
    assert counts(rig, rig.leds.open_channels) == [7, 1, 7, 1]
    assert quiet_us(rig, 7) == 200
    assert rig.leds.open_channels() == [20]


def test_dead_time_and_pulses_before_vsync():
    """The scans round these up, by a margin that hides a small slip from any measurement."""
    assert (scan.DEAD_HIGH_NS, scan.DEAD_LOW_NS, scan.PULSES_BEFORE_VSYNC) == (300, 1200, 50)


def test_a_shifted_read_back_is_quoted_and_unwired_lanes_are_left_out(make):
    rig = make("MBI5039", 1, lanes=2, sdo=(None, "SDO"))
    answer = rig.chain._answer
    rig.chain._answer = lambda words: answer([each >> 1 for each in words])
    with pytest.raises(WiringError, match="0x38B5 for 0x716B"):
        rig.leds.read_config()


@pytest.mark.parametrize(
    ("clocks", "pulses", "dead_times"), [(8, 5, 1), (16, 5, 1), (629, 127, 1), (630, 128, 2)]
)
def test_a_latch_lasts_for_its_gclk_pulses_and_any_dead_time_among_them(clocks, pulses, dead_times):
    """Four pulses, or one for every five clocks, and one more for where in a pulse it begins."""
    hardware = scan.HardwareScan(None, None, None, gclk_hz=10_000_000, dead_us=2)
    latch_us = 1e6 * clocks / hardware.ceiling(clocks)
    assert latch_us == pytest.approx(pulses / 10 + 2 * dead_times, rel=1e-4)


def test_hardware_waits_for_fifty_whole_pulses_and_a_dead_time_before_vsync():
    bus, gclk = mock.Mock(), mock.Mock()
    scan.HardwareScan(bus, gclk, None, gclk_hz=100_000, dead_us=2.5).end_load()
    # One more pulse at each end may be cut, and the microseconds are rounded up.
    gclk.sleep_us.assert_called_once_with(52 * 10 + 3)
