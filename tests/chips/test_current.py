"""Gain and current, against the datasheets' worked examples and limits."""

import pytest
from kit import build, show, wire

import mbi_drivers
from mbi_drivers import connect


@pytest.mark.parametrize(
    ("chip", "gain", "code", "really"),
    [
        ("MBI5030", 1.25, 0xC0, 1.25),
        ("MBI5030", 1, 0xAB, 257 / 256),
        ("MBI5030", 0.125, 0x00, 0.125),
        ("MBI5030", 0.3, 0x3C, 308 / 1024),
        ("MBI5030", 2, 0xFF, 509 / 256),
        ("MBI5252", 1.246, 0x30, 81 / 65),
        ("MBI5252", 1.8, 0x3C, 1.8),
        ("MBI5252", 0.3, 0x0F, 77 / 256),
        ("MBI5252", 1, 0x2B, 66 / 65),
    ],
)
def test_gain_codes(make, chip, gain, code, really):
    rig = make(chip)
    rig.leds.gain = gain
    assert [fields["gain"] for fields in rig.chain.fields()] == [code, code]
    assert rig.leds.gain == pytest.approx(really)


@pytest.mark.parametrize(("chip", "codes"), [("MBI5030", 256), ("MBI5252", 64)])
def test_every_code_gives_the_models_current_and_is_its_own_nearest(make, chip, codes):
    rig = make(chip, 1, lines=1, rext=1500)
    for code in range(codes):
        rig.leds.configure(gain_code=code)
        assert rig.leds.current_ma == pytest.approx(rig.chain.current_ma()[0])
        rig.leds.current_ma = rig.leds.current_ma * 1.0005
        assert rig.chain.fields()[0]["gain"] == code


@pytest.mark.parametrize(
    ("chip", "rext", "milliamps", "within"),
    [
        ("MBI5169", 744, 25.26, 0.01),
        ("MBI5169", 372, 50.52, 0.01),
        ("MBI5169", 186, 101.0, 0.1),
        ("MBI5324", 1000, 15, 0.2),
        ("MBI5037", 700, 20.04, 0.01),
        ("MBI5030", 700, 20, 0.4),
        ("MBI5030", 560, 25.7, 0.3),
        ("MBI5030", 220, 64.5, 0.4),
        ("MBI5252", 14000, 1, 0.07),
    ],
)
def test_worked_currents(make, chip, rext, milliamps, within):
    rig = make(chip, rext=rext)
    assert rig.leds.current_ma == pytest.approx(milliamps, abs=within)
    assert rig.leds.current_ma == pytest.approx(rig.chain.current_ma()[0])


def test_gain_differs_by_chip_and_lane(make):
    rig = make("MBI5030", 2, lanes=3, rext=700)
    show(rig.leds)
    rig.leds.set_gain(0.5, lane=1)
    rig.leds.set_gain(1.25, chip=1, lane=2)
    rig.leds.set_current(5.08, chip=0, lane=0)
    assert [f["gain"] for f in rig.chain.fields()] == [0x2B, 0xAB, 0x80, 0x80, 0xAB, 0xC0]
    assert rig.leds.current_ma == pytest.approx(rig.chain.current_ma()[::16])
    assert rig.leds.read_config() == rig.chain.registers()
    rig.leds.gain = gains = (0.5, 1.25, 0.125, 0.5, 0.5, 1.25)
    assert rig.leds.gain == gains


def test_rext_differs_by_lane(make):
    leds = make("MBI5030", 1, lanes=2, driver={"rext": (700, 1400)}).leds
    leds.current_ma = 10
    assert leds.current_ma == pytest.approx((10, 10), abs=0.06)
    assert leds.gain[1] == pytest.approx(2 * leds.gain[0], rel=0.02)


LIMITS = {  # Iout x Rext at the default gain, then mA and MHz at 5 V and at 3.3 V
    "MBI5169": (1.253 * 15, (120, 120), (25, 12)),
    "MBI5324": (0.62 * 24, (35, 25), (25, 20)),
    "MBI5037": (0.61 * 23, (80, 60), (30, 20)),
    "MBI5030": (0.61 * 23.3 * 257 / 256, (90, 70), (30, 25)),
    "MBI5252": (0.61 * 24 * 66 / 65, (20, 10), (30, 25)),
    "MBI5153": (0.61 * 24 * 66 / 65, (20, 10), (30, 25)),
    "MBI5039": (0.61 * 23 * 66 / 65, (90, 70), (30, 25)),
    "MBI5034": (0.61 * 23 * 66 / 65, (45, 30), (30, 20)),
    "MBI5124": (1.23 * 15, (25, 10), (25, 18)),
    "MBI5026": (1.26 * 15, (90, 90), (25, 25)),
    "MBI5168": (1.253 * 15, (120, 120), (25, 12)),
}


@pytest.mark.parametrize("chip", LIMITS)
@pytest.mark.parametrize(("vdd", "column"), [(5.0, 0), (3.3, 1)])
def test_limits_are_refused_just_past_the_edge(chip, vdd, column):
    volts, currents, clocks = LIMITS[chip]
    rext, baudrate = 1000 * volts / currents[column], clocks[column] * 1_000_000
    build(chip, rext=rext * 1.001, vdd=vdd, baudrate=baudrate).bench.assert_clean()
    for ohms, rate, cause in ((rext * 0.999, baudrate, "mA"), (rext * 2, baudrate + 1, "baudrate")):
        bench, chain, keywords = wire(chip, vdd=vdd)
        bus = connect(**chain.bus_pins, baudrate=rate)
        writes = bench.writes
        with pytest.raises(ValueError, match=cause):
            getattr(mbi_drivers, chip)(bus, 2, rext=ohms, **keywords)
        assert bench.writes == writes


def test_no_route_sets_too_much_current(make):
    rig = make("MBI5030", rext=200)
    writes = rig.bench.writes
    for attempt in (
        lambda: setattr(rig.leds, "current_ma", 90.1),
        lambda: setattr(rig.leds, "gain", 1.3),
        lambda: rig.leds.configure(gain_code=255, chip=1),
    ):
        with pytest.raises(ValueError, match="above the 90"):
            attempt()
    assert rig.bench.writes == writes
    assert rig.leds.gain == 257 / 256


def test_the_step_at_the_limit_rounds_down(make):
    rig = make("MBI5252", rext=1000)
    rig.leds.current_ma = 20
    assert 19.3 < rig.leds.current_ma <= 20


def test_a_first_gain_lets_a_small_rext_through(make):
    rig = make("MBI5252", rext=500, driver={"gain": 0.3})
    assert {words[0] & 63 for register, words in rig.chain.register_writes if register == 1} == {15}


@pytest.mark.parametrize("chip", ["MBI5169", "MBI5324", "MBI5037"])
def test_read_only_without_a_gain_register(make, chip):
    leds = make(chip, rext=1000).leds
    assert leds.gain == 1
    for name in ("gain", "current_ma"):
        with pytest.raises(AttributeError):
            setattr(leds, name, 1)


def test_current_needs_rext(make):
    leds = make("MBI5030").leds
    with pytest.raises(ValueError, match="rext="):
        leds.current_ma = 10
    with pytest.raises(ValueError, match="rext="):
        print(leds.current_ma)


def test_gain_runs_from_an_eighth_to_two_however_it_is_asked_for(make):
    leds = make("MBI5030", 1, rext=5000).leds
    unity = leds.current_ma / leds.gain
    leds.current_ma = unity * 0.1251
    assert leds.gain == 0.125
    for gain in (0.12, 2.1):
        with pytest.raises(ValueError, match="gain must be"):
            leds.gain = gain
        with pytest.raises(ValueError, match="with this rext"):
            leds.current_ma = unity * gain
