import pytest
from kit import show, slow_except

from mbi_drivers import OneHotRows, ShiftRows, sim


def assert_displays(rig, values):
    expected = [value / rig.leds.max_value for value in values]
    assert rig.chain.light() == pytest.approx(expected, abs=1e-3)
    assert not rig.chain.row_lit, "the scan must stop in a dead time"


@pytest.mark.parametrize("lines", slow_except(range(1, 17), 1, 2, 3, 16))
def test_every_line_count(make, lines):
    rig = make("MBI5252", 1, lines=lines)
    assert rig.leds.read_config() == [0x002B | lines - 1 << 8]
    assert_displays(rig, show(rig.leds))


@pytest.mark.parametrize(
    ("fields", "first", "second", "pulses"),
    [
        ({}, 0x022B, 0x1010, 513),
        ({"ghost_elimination": True}, 0x822B, 0x1010, 513),
        ({"multiplier": True}, 0x026B, 0x1010, 257),
        ({"double_refresh": True}, 0x022B, 0x1410, 257),
        ({"multiplier": True, "double_refresh": True}, 0x026B, 0x1410, 129),
        *[({"dim_line_ns": 5 * code}, 0x022B, 0x1010 | code << 1, 513) for code in range(1, 8)],
    ],
)
@pytest.mark.parametrize("lanes", [1, 6])
def test_fields_and_pulses_to_a_line(make, fields, first, second, pulses, lanes):
    rig = make("MBI5252", 1, lanes=lanes)
    values = show(rig.leds)
    rig.leds.configure(**fields)
    assert rig.leds.read_config() == rig.chain.registers(1) == [first] * lanes
    assert rig.leds.read_config(register=2) == rig.chain.registers(2) == [second] * lanes
    edges = []
    rig.chain.gclk.add_listener(edges.append)
    rig.leds.refresh(2)
    assert sum(edges) == 2 * 3 * pulses
    assert_displays(rig, values)
    assert_displays(rig, show(rig.leds, 2))


def test_thirteen_bits(make):
    rig = make("MBI5252", driver={"bits": 13})
    assert (rig.leds.max_value, rig.chain.registers()) == (8191, [0x02AB] * 2)
    assert show(rig.leds) == rig.chain.values()


def test_reset_is_dark_until_show(make):
    rig = make("MBI5252")
    values = show(rig.leds)
    rig.leds.reset()
    rig.leds.refresh()
    assert not any(rig.chain.light())
    rig.leds.show()
    assert_displays(rig, values)


def test_a_frame_is_latches_and_one_vsync(make):
    rig = make("MBI5252")
    rig.chain.commands.clear()
    show(rig.leds)
    assert [command.count for command in rig.chain.commands] == [1] * 48 + [2]


ROW_WIRINGS = {
    "active low": (sim.OneHotRows("ABCD", 0), lambda pin: OneHotRows([*map(pin, "ABCD")])),
    "active high": (
        sim.OneHotRows("ABCD", 1),
        lambda pin: OneHotRows([*map(pin, "ABCD")], active=1),
    ),
    "shift": (sim.ShiftRows("K", "D"), lambda pin: ShiftRows(clock=pin("K"), data=pin("D"))),
    "shift with blank": (
        sim.ShiftRows("K", "D", "B"),
        lambda pin: ShiftRows(clock=pin("K"), data=pin("D"), blank=pin("B")),
    ),
}


@pytest.mark.parametrize("wiring", ROW_WIRINGS)
def test_row_wirings(make, wiring):
    rows, address = ROW_WIRINGS[wiring]
    bench = sim.Bench()
    rig = make("MBI5252", lines=4, rows=rows, bench=bench, driver={"address": address(bench.pin)})
    values = show(rig.leds)
    assert_displays(rig, values)
    rig.chain.inject("open", 70)
    assert rig.leds.open_channels() == [70]
    rig.chain.clear_faults()
    rig.leds.refresh()
    assert_displays(rig, values)


def test_only_lanes_with_sdo_are_reported(make):
    rig = make("MBI5252", 1, lanes=3, sdo=(None, None, "SDO"))
    rig.chain.inject("open", 3)
    rig.chain.inject("open", 100)
    assert rig.leds.open_channels() == [100]
    assert rig.leds.read_config() == [None, None, 0x022B]


@pytest.mark.parametrize(
    ("vdd", "plain", "multiplied"), [(5, 33_000_000, 16_600_000), (3.3, 20_000_000, 10_000_000)]
)
def test_gclk_limits(make, vdd, plain, multiplied):
    def at(gclk_hz):
        return make("MBI5252", 1, lines=1, vdd=vdd, driver={"gclk_hz": gclk_hz}).leds

    at(plain)
    at(multiplied).configure(multiplier=True)
    with pytest.raises(ValueError, match="gclk_hz"):
        at(plain + 1)
    with pytest.raises(ValueError, match="multiplier"):
        at(multiplied + 1).configure(multiplier=True)
