"""A chain that is wired wrongly gives an error that names the cause, never a fault report."""

import pytest
from kit import CHIPS, build, show, wire

import mbi_drivers
from mbi_drivers import WiringError, connect, count_chips

READS = ("open_channels", "short_channels", "leaky_channels", "overheated_chips", "read_config")
CASES = [(c, call) for c in CHIPS for call in READS if hasattr(getattr(mbi_drivers, c), call)]


@pytest.mark.parametrize(("chip", "call"), CASES)
@pytest.mark.parametrize(("level", "cause"), [(0, "stuck low"), (1, "stuck high")])
def test_stuck_sdo(make, chip, call, level, cause):
    rig = make(chip)
    values = show(rig.leds)
    rig.bench.pin("SDO").stick(level)
    with pytest.raises(WiringError, match=cause):
        getattr(rig.leds, call)()
    assert rig.chain.values() == values


@pytest.mark.parametrize(("chip", "call"), CASES)
def test_no_sdo(make, chip, call):
    rig = make(chip, sdo=None)
    writes = rig.bench.writes
    with pytest.raises(WiringError, match="sdo="):
        getattr(rig.leds, call)()
    assert rig.bench.writes == writes


@pytest.mark.parametrize(("chip", "call"), CASES)
@pytest.mark.parametrize(("fitted", "word"), [(2, "shorter"), (4, "longer")])
def test_wrong_length(chip, call, fitted, word):
    _, chain, keywords = wire(chip, fitted)
    leds = getattr(mbi_drivers, chip)(connect(**chain.bus_pins), 3, **keywords)
    for _ in range(2):
        with pytest.raises(WiringError, match=f"{word}.*chips={fitted}"):
            getattr(leds, call)()


def test_the_faulty_lane_is_named():
    rig = build("MBI5030", lanes=3)
    rig.bench.pin("SDO2").stick(0)
    with pytest.raises(WiringError, match="lane 2: SDO is stuck low"):
        rig.leds.open_channels()


def test_count_chips_needs_no_driver_and_notices_the_wrong_width():
    bench, chain, _ = wire("MBI5324", 3)
    bus = connect(**chain.bus_pins)
    assert count_chips(bus, 24) == 3
    with pytest.raises(WiringError, match="72 bits"):
        count_chips(bus)
    assert chain.commands == []
    bench.assert_clean()
