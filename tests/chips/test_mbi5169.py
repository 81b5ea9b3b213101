import pytest
from kit import show

import mbi_drivers
from mbi_drivers import WiringError, count_chips
from mbi_drivers.sim import Bench


def test_short_test_lowers_the_supply_through_the_hook(make):
    rig = make("MBI5169", 3)
    values = show(rig.leds)
    rig.chain.inject("short", 9)
    rig.chain.inject("open", 2)
    calls = []

    def lower(lowered):
        calls.append(lowered)
        rig.chain.lower_supply(lowered)

    assert rig.leds.short_channels(lower) == [9]
    assert calls == [True, False]
    assert (rig.chain.values(), rig.chain.mode) == (values, "normal")


def test_short_test_without_a_hook_needs_a_low_supply(make):
    rig = make("MBI5169")
    rig.chain.inject("short", 4)
    with pytest.raises(WiringError, match="lower the LED supply"):
        rig.leds.short_channels()
    rig.chain.lower_supply(True)
    assert rig.leds.short_channels() == [4]


def watch_for_light(rig):
    """The channels that emit from now on, however briefly."""
    seen = set()
    for name in ("OE", "LE", "CLK"):
        rig.bench.pin(name).add_listener(
            lambda _: seen.update(n for n, light in enumerate(rig.chain.light()) if light)
        )
    return seen


@pytest.mark.parametrize("brightness", [1, 0.25])
@pytest.mark.parametrize("lanes", [1, 2])
def test_the_open_test_can_keep_to_the_lit_leds(make, lanes, brightness):
    rig = make("MBI5169", lanes=lanes)
    rig.leds.brightness = brightness
    values = show(rig.leds)
    lit, dark = ([n for n, each in enumerate(values) if each == level] for level in (1, 0))
    broken = [lit[0], lit[-1], dark[0], dark[-1]]
    for channel in broken:
        rig.chain.inject("open", channel)
    rig.leds.fill(1)  # not shown, so not lit
    before, seen = rig.chain.light(), watch_for_light(rig)
    assert rig.leds.open_channels(lit_only=True) == broken[:2]
    assert seen == set(lit[1:-1])
    assert (rig.chain.light(), rig.chain.mode) == (before, "normal")
    assert rig.leds.open_channels() == sorted(broken)
    assert seen > set(dark[1:-1])


def test_at_a_brightness_of_0_no_led_is_lit_to_be_tested(make):
    rig = make("MBI5169")
    rig.leds.brightness = 0
    rig.chain.inject("open", show(rig.leds).index(1))
    rig.chain.forget_light()
    assert rig.leds.open_channels(lit_only=True) == []
    assert not rig.chain.ever_lit


def test_a_sign_refuses_lit_only_and_stays_lit(make):
    rig = make("MBI5169")
    greys = mbi_drivers.Greys(rig.leds)
    values = show(greys)
    with pytest.raises(ValueError, match="lit_only is not for rows or greys"):
        greys.open_channels(lit_only=True)
    assert rig.chain.values() == values


def test_dimming_never_spells_a_mode_switch(make):
    rig = make("MBI5169", 3)
    for step, brightness in enumerate((0.5, 0.01, 1, 0.99, 0, 0.3)):
        rig.leds.brightness = brightness
        values = show(rig.leds, step)
        assert rig.leds.open_channels() == []
        assert count_chips(rig.bus, 8) == 3
        assert rig.leds.brightness == pytest.approx(brightness)
        assert rig.chain.light() == pytest.approx([v * brightness for v in values], abs=1e-4)


def test_the_dimmest_pulse_still_turns_the_outputs_on(make):
    rig = make("MBI5169")
    rig.leds.brightness = 1e-4
    assert rig.chain.oe.wave.low_ns >= 400


def test_grounded_oe_shows_but_cannot_dim_or_test(make):
    rig = make("MBI5169", oe=None)
    assert show(rig.leds) == rig.chain.light()
    rig.leds.brightness = 1
    with pytest.raises(WiringError, match="oe="):
        rig.leds.brightness = 0.5
    with pytest.raises(WiringError, match="oe="):
        rig.leds.open_channels()


def test_an_oe_without_pwm_is_on_or_off(make):
    class Expander:
        def value(self, level=None):
            return bench.pin("OE").value(level)

    bench = Bench()
    rig = make("MBI5169", bench=bench, driver={"oe": Expander()})
    show(rig.leds)
    rig.leds.brightness = 0
    assert not any(rig.chain.light())
    with pytest.raises(WiringError, match="no PWM"):
        rig.leds.brightness = 0.5


def test_it_has_only_the_members_of_its_silicon(make):
    leds = make("MBI5169").leds
    absent = ("configure", "read_config", "leaky_channels", "overheated_chips", "sleep", "refresh")
    assert [name for name in absent if hasattr(leds, name)] == []


def test_self_test_leaves_the_short_test_to_the_user(make, capsys):
    assert mbi_drivers.self_test(make("MBI5169").leds)
    assert "lower the LED supply and call short_channels()" in capsys.readouterr().out
