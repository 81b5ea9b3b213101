"""The chips of ordinary panels against their models: set-up, latch counts and clock rates."""

import pytest
from test_hub75 import build, check

import mbi_drivers
from mbi_drivers import HUB75, connect
from mbi_drivers.chips import catalogue
from mbi_drivers.chips.limits import Rating
from mbi_drivers.sim import Bench

# Each register's word, in the order of the counts 11, 12 and 10.
SET_UP = {
    "FM6126A": [0x7FFF, 0x0040],
    "ICN2038S": [0x7FFF, 0x0040],
    "FM6127": [0xFFCE, 0xE062, 0x5F00],
    "DP3246": [0x00FF, 0xFF00],
}
WAYS = {"greys": {}, "greys, with a driver": {}, "CPU": {"bits": 1}}


def words(chain):
    return [set(chain.registers(at + 1)) for at in range(len(SET_UP[chain.name]))]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("chip", SET_UP)
def test_every_chip_is_set_up_at_the_start_and_by_recover(chip, way):
    bench, model, display = build(32, 4, chip, driver=WAYS[way])
    if "driver" in way:
        assert type(display.driver.driver).__name__ == chip
    wanted = [{word} for word in SET_UP[chip]]
    assert words(model.chain) == wanted and not model.chain.ever_lit
    model.chain.power_cycle()
    assert words(model.chain) != wanted
    display.recover()
    assert words(model.chain) == wanted
    check(bench, model, display)


@pytest.mark.parametrize("bits", [1, 8, 10])
@pytest.mark.parametrize("real", ["GENERIC", "FM6124", "ICN2037", "MBI5124", "MBI5026", "MBI5039"])
def test_with_no_chip_named_a_plain_panel_lights(real, bits):
    bench = Bench()
    model = bench.add_hub75(32, 4, chip=real, address=("A",))
    bus = connect(**model.chain.bus_pins)
    display = HUB75(bus, 32, 4, oe=bench.pin("OE"), address=[bench.pin("A")], bits=bits)
    assert (display.chip, display.bits) == ("GENERIC", bits)
    check(bench, model, display)


def test_with_no_chip_named_the_current_is_unknown():
    with pytest.raises(ValueError, match="name its chip="):
        build(16, 4, "GENERIC", driver={"rext": 1000})


@pytest.mark.parametrize(
    ("chip", "volts", "most_ma"),
    [
        ("FM6124", 1.191 * 15, (32, 25)),
        ("ICN2037", 1.232 * 15, (45, 30)),
        ("JXI5020", 1.24 * 15, (45, 30)),
        ("FM6126A", 1.23 * 15, (45, 25)),
        ("ICN2038S", 1.24 * 15, (45, 25)),
        ("DP3246", 17.6, None),
    ],
)
def test_the_current_that_rext_sets(chip, volts, most_ma):
    _, model, display = build(16, 2, chip, rext=1000)
    assert (
        display.current_ma == pytest.approx(volts) == pytest.approx(max(model.chain.current_ma()))
    )
    for vdd, most in zip((5, 3.3), most_ma or ()):
        build(16, 2, chip, driver={"vdd": vdd, "rext": 1000 * volts / (most - 0.1)})
        with pytest.raises(ValueError, match="fit a larger rext"):
            build(16, 2, chip, driver={"vdd": vdd, "rext": 1000 * volts / (most + 0.1)})


@pytest.mark.parametrize(
    ("names", "mhz", "oe_ns"),
    [
        ("GENERIC MBI5020 RUL6022 FM6127 DP3246", 16, (100, 100)),
        ("FM6124", 25, (30, 30)),  # by CLK's 20 ns pulses
        ("ICN2037", 25, (60, 60)),
        ("DP5125", 17, (40, 40)),
        ("JXI5020", 16, (100, 100)),
        ("FM6126A ICN2038S", 25, (40, 40)),
    ],
)
def test_the_fastest_clock_and_the_shortest_light(names, mhz, oe_ns):
    for name in names.split():
        for vdd, ns in zip((5, 3.3), oe_ns):
            rating = Rating(name, catalogue.find(name).limits, 0, vdd, None, 1)
            assert (rating.top_hz(2), rating.shortest_oe_ns) == (mhz * 1_000_000, ns)


@pytest.mark.parametrize("chip", ["MBI5020", "MBI5023", "MBI5024", "MBI5035B", "MBI5120"])
def test_macroblocks_plain_chips_work_as_chains(make, chip):
    rig = make(chip, 3)
    rig.leds[17] = rig.leds[47] = 1
    rig.leds.show()
    assert [at for at, light in enumerate(rig.chain.light()) if light] == [17, 47]
    assert type(rig.leds) is getattr(mbi_drivers, chip)


@pytest.mark.parametrize(
    ("marking", "kind"),
    [
        ("TC7258GN", "binary"),
        ("ICND2016", "binary"),
        ("sm5166p", "binary"),
        ("SM5388", "shift"),
        ("ICND2018AP", "shift-b-low"),
        ("DP32020A", "shift-b-low"),
        ("RUL5358", "sm5266"),
        ("SM5266P", "sm5266"),
    ],
)
def test_a_row_driver_by_its_marking(marking, kind):
    check(*build(16, 20, "GENERIC", row_driver=kind, driver={"row_driver": marking}))
