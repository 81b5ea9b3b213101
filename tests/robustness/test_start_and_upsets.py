"""Starting from any state, ending, and recovering from noise and power loss."""

import pytest
from kit import CHIPS, GREY_CHIPS, SCAN_CHIPS, build, picture, show, wire

import mbi_drivers
from mbi_drivers import WiringError, connect
from mbi_drivers.panels import Panel


class Mortal:
    """A pin of a controller that stops dead after `budget[0]` more writes."""

    def __init__(self, pin, budget):
        self._pin, self._budget, self.wait_us = pin, budget, pin.wait_us

    def value(self, level=None):
        if level is None:
            return self._pin.value()
        self._budget[0] -= 1
        return self._pin.value(level) if self._budget[0] >= 0 else None

    def pwm(self, hz, duty):
        if self._budget[0] > 0:
            self._pin.pwm(hz, duty)


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("share", [0.1, 0.3, 0.5, 0.6, 0.9])
def test_a_restart_in_the_middle_of_a_frame_flashes_nothing(chip, share):
    bench, chain, keywords = wire(chip, lines=2)
    budget = [10**9]
    pins = {name: Mortal(pin, budget) for name, pin in chain.bus_pins.items()}
    mortal = {name: Mortal(keywords[name], budget) for name in ("oe", "gclk") if name in keywords}
    if "address" in keywords:
        mortal["address"] = [Mortal(pin, budget) for pin in keywords["address"]]
    driver = getattr(mbi_drivers, chip)
    old = driver(connect(**pins), 2, **keywords | mortal)
    old.show()
    writes = bench.writes
    old.show()
    budget[0] = int((bench.writes - writes) * share * (0.4 if chip in SCAN_CHIPS else 1))
    old.fill(old.max_value)
    old.show()
    # The controller resets: its pins let go, and the pull resistors take over.
    if chain.oe:
        chain.oe.value(1)
    for name in ("GCLK", "CLK", "SDI", "LE"):
        bench.pin(name).value(0)
    chain.forget_light()
    was_lit = chain.ever_lit

    leds = driver(connect(**chain.bus_pins), 2, **keywords)
    assert (was_lit, chain.ever_lit) == (False, False)
    bench.violations.clear()
    assert show(leds) == chain.values()
    assert bench.violations == []


@pytest.mark.parametrize("mode", ["detection", "sleep", "zero-power"])
def test_a_mode_left_by_an_earlier_program_is_ended(mode):
    chip = "MBI5169" if mode == "detection" else "MBI5037"
    rig = build(chip)
    if mode == "detection":
        rig.leds._switch_mode(True)
    else:
        rig.leds.sleep() if mode == "sleep" else rig.leds.configure(zero_power=True)
    assert rig.chain.mode == mode
    _, _, keywords = wire(chip)
    leds = getattr(mbi_drivers, chip)(
        connect(**rig.chain.bus_pins), 2, **keywords | {"oe": rig.chain.oe}
    )
    assert (rig.chain.mode, rig.chain.ever_lit) == ("normal", False)
    assert show(leds) == rig.chain.light()


CALLS = ("show", "recover", "read_config", "configure", "open_channels", "refresh", "wake", "reset")


@pytest.mark.parametrize("chip", CHIPS)
def test_after_deinit(make, chip):
    rig = make(chip)
    leds = rig.leds
    with leds:
        show(leds)
    writes = rig.bench.writes
    leds.deinit()
    calls = [getattr(leds, name) for name in CALLS if hasattr(leds, name)]
    for call in (*calls, lambda: leds.fill(0), lambda: leds[0], lambda: leds.__setitem__(0, 1)):
        with pytest.raises(RuntimeError, match="shut down"):
            call()
    assert (rig.bench.writes, any(rig.chain.light())) == (writes, False)
    rig.bus.deinit()
    rig.bus.deinit()
    with pytest.raises(RuntimeError, match="connect"):
        mbi_drivers.MBI5026(rig.bus)


def pulse(*names):
    def upset(rig):
        for name in names:
            rig.bench.pin(name).value(1)
        for name in reversed(names):
            rig.bench.pin(name).value(0)

    return upset


def stray_gclk(rig):
    wave = rig.bench.pin("GCLK").wave
    pulse("GCLK")(rig)
    if wave:
        rig.chain.gclk.pwm(wave.hz, wave.duty)


def noise(rig):
    """Ones under an LE as long as the chip's register write."""
    rig.bench.pin("SDI").value(1)
    for count in (14, 10 if rig.chain.name == "MBI5030" else 4):
        rig.bench.pin("LE").value(1)
        for _ in range(count):
            pulse("CLK")(rig)
        rig.bench.pin("LE").value(0)
    rig.bench.pin("SDI").value(0)


UPSETS = {
    "clk": pulse("CLK"),
    "le": pulse("LE"),
    "le and clk": pulse("LE", "CLK"),
    "gclk": stray_gclk,
    "noise": noise,
    "one chip's power": lambda rig: rig.chain.power_cycle(1),
    "all power": lambda rig: rig.chain.power_cycle(),
}


def prepared(chip):
    rig = build(chip)
    if hasattr(rig.leds, "set_gain"):
        rig.leds.gain = 0.5
    elif chip == "MBI5124":
        rig.leds.configure(colour="red")
    show(rig.leds)
    return rig


def state(rig):
    registers = rig.chain.registers() if hasattr(rig.leds, "configure") else None
    return rig.chain.light(), rig.chain.mode, registers


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("upset", UPSETS)
def test_recover_restores_registers_and_picture(chip, upset):
    rig = prepared(chip)
    before = state(rig)
    UPSETS[upset](rig)
    if chip not in GREY_CHIPS:
        rig.leds.fill(0)  # not sent, so it must not appear
    rig.leds.recover()
    assert state(rig) == before
    rig.bench.violations.clear()
    assert show(rig.leds, 2) == rig.chain.values()
    assert rig.bench.violations == []


@pytest.mark.parametrize("chip", ["MBI5039", "MBI5030", "MBI5252"])
def test_recover_every_few_frames(chip):
    rig = prepared(chip)
    before = state(rig)
    rig.leds.recover(every=3)
    for _ in range(2):
        rig.chain.power_cycle(1)
        healed = [(rig.leds.show(), state(rig) == before)[1] for _ in range(3)]
        assert healed == [False, False, True]
    rig.leds.recover(every=0)
    rig.chain.register_writes.clear()
    for _ in range(4):
        rig.leds.show()
    assert rig.chain.register_writes == []


def test_a_panel_recovers_its_last_frame_not_the_drawing_since():
    rig = build("MBI5252", 1)
    display = Panel(rig.leds, 16, 3, lambda x, y: 16 * y + x)
    display.pixel(4, 2, 0xFFFF)
    display.show()
    before = state(rig)
    display.fill(0xFFFF)
    rig.chain.power_cycle()
    display.recover()
    assert state(rig) == before


@pytest.mark.parametrize("chip", ["MBI5169", "MBI5324", "MBI5037", "MBI5030", "MBI5252"])
def test_clk_and_le_swapped(chip):
    _, chain, keywords = wire(chip)
    pins = chain.bus_pins
    bus = connect(**pins | {"clk": pins["le"], "le": pins["clk"]})
    leds = getattr(mbi_drivers, chip)(bus, 2, **keywords)
    leds[:] = picture(leds)
    with pytest.raises(WiringError, match="CLK and LE are swapped"):
        leds.open_channels()


@pytest.mark.parametrize("chip", ["MBI5026", "MBI5030", "MBI5252"])
def test_a_new_driver_on_the_bus_of_a_lit_one_starts_dark(chip):
    bench, chain, keywords = wire(chip, 1, lines=1)
    bus, kind = connect(**chain.bus_pins), getattr(mbi_drivers, chip)
    old = kind(bus, **keywords)
    old.fill(old.max_value)
    old.show()
    new = kind(bus, **keywords)
    assert not any(chain.light())
    new.show()
    assert not any(new[:]) and not any(chain.light())
    bench.assert_clean()
