"""The self-test and the probe."""

import pytest
from kit import CHIPS, MBI5037_COMMANDS, build, show, wire

from mbi_drivers import MBI5030, connect, probe, self_test
from mbi_drivers.panels import Panel


@pytest.mark.parametrize("chip", CHIPS)
def test_a_sound_chain_passes_and_keeps_its_picture(make, capsys, chip):
    rig = make(chip)
    values = show(rig.leds)
    assert self_test(rig.leds)
    printed = capsys.readouterr().out
    assert "2 counted" in printed
    assert "FAIL" not in printed
    assert rig.chain.values() == values


def every_led_open(rig):
    for channel in range(32):
        rig.chain.inject("open", channel)


@pytest.mark.parametrize(
    ("chip", "damage", "words"),
    [
        (
            "MBI5030",
            lambda rig: rig.chain.inject("open", 17),
            "Open LEDs: 17. Likely cause: a dead",
        ),
        ("MBI5030", every_led_open, "and 20 more. Likely cause: the LED supply is off"),
        ("MBI5030", lambda rig: rig.chain.inject("overheat", 1), "Hot chips: 1."),
        ("MBI5039", lambda rig: rig.chain.inject("short", 3), "Shorted LEDs: 3."),
        ("MBI5037", lambda rig: rig.chain.inject("leak", 9), "Leaking outputs: 9."),
        ("MBI5030", lambda rig: rig.bench.pin("SDO").stick(1), "SDO is stuck high"),
        ("MBI5030", lambda rig: rig.bench.pin("LE").stick(0), "LE is loose"),
        ("MBI5030", lambda rig: rig.chain.power_cycle(1), "chip 1 holds 0x02AC, not 0x0200"),
    ],
)
def test_each_failure_gets_its_cause(capsys, chip, damage, words):
    rig = build(chip, driver={"gain": 0.5} if chip == "MBI5030" else {})
    damage(rig)
    assert not self_test(rig.leds)
    failures = [line for line in capsys.readouterr().out.splitlines() if line.startswith("FAIL")]
    assert words in failures[0]


def test_a_wrong_length_stops_before_any_fault_is_reported(capsys):
    _, chain, keywords = wire("MBI5030", 3)
    assert not self_test(MBI5030(connect(**chain.bus_pins), 2, **keywords))
    printed = capsys.readouterr().out
    assert "3 counted but 2 declared" in printed
    assert "LEDs" not in printed


def test_without_sdo_nothing_is_called_good(make, capsys):
    assert not self_test(make("MBI5030", sdo=None).leds)
    assert "sdo=" in capsys.readouterr().out


def test_a_panel_reports_positions_and_ignores_unused_outputs(make, capsys):
    rig = make("MBI5030", 1)
    display = Panel(rig.leds, 4, 2, lambda x, y: 4 * y + x)
    rig.chain.inject("open", 15)
    assert self_test(display)
    rig.chain.inject("open", 6)
    assert not self_test(display)
    assert "Open LEDs: (2, 1, 'mono')." in capsys.readouterr().out


@pytest.mark.parametrize(("chip", "count"), [("MBI5030", 4), ("MBI5252", 5), ("MBI5039", 5)])
def test_the_probe_identifies_a_chip_by_its_register(capsys, chip, count):
    _, chain, _ = wire(chip, 3)
    table = probe(connect(**chain.bus_pins))
    assert chip in table[count][2]
    assert len(table[count][1]) == 3
    assert "Power-cycle" in capsys.readouterr().out


@pytest.mark.parametrize("shifts_asleep", [False, True])
def test_the_probe_finds_mbi5037s_missing_counts(shifts_asleep):
    counts = MBI5037_COMMANDS | {"sleep": 3, "thermal": 12, "wake": 14}
    _, chain, _ = wire("MBI5037", commands=counts)
    chain.shifts_asleep = shifts_asleep
    chain.inject("leak", 0)
    table = probe(connect(**chain.bus_pins))
    assert table[5][2] == "reads back what count 4 wrote"
    assert table[counts["leakage"]][1] == [0xFFFE, 0xFFFF]
    assert "all ones" in table[counts["thermal"]][2]
    assert "sleep?" in table[3][2]
    assert (table[-1][0], chain.mode) == (14, "normal")


def test_the_probe_spares_mbi5324_and_refuses_a_live_driver(make):
    rig = make("MBI5324")
    with pytest.raises(ValueError, match="deinit"):
        probe(rig.bus, 24)
    rig.leds.deinit()
    assert [row[0] for row in probe(rig.bus, 24)] == [0, 1, *range(3, 16)]
