"""Seeded random mixes of every operation and fault, checked against a plain description."""

import inspect

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from kit import CHIPS, GREY_CHIPS, SCAN_CHIPS, picture, slow_except, wire

import mbi_drivers
from mbi_drivers import WiringError, connect, count_chips
from mbi_drivers.chips.common.registers import Field

numbers = st.integers(0, 10_000)


def needs(member):
    return precondition(lambda self: hasattr(self.leds, member))


class Soak(RuleBasedStateMachine):
    chip = None

    @initialize(chips=st.integers(1, 3), lanes=st.integers(1, 2), seed=numbers)
    def wire_up(self, chips, lanes, seed):
        self.bench, self.chain, self.keywords = wire(self.chip, chips, lanes, 2, seed=seed)
        self.open = set()
        self.start()

    @rule()
    def start(self):
        if hasattr(self, "leds"):
            self.leds.deinit()
        bus = connect(**self.chain.bus_pins)
        self.leds = getattr(mbi_drivers, self.chip)(bus, self.chain.chips, **self.keywords)
        self.buffer, self.shown = [0] * len(self.leds), [0] * len(self.leds)
        self.brightness = self.next_brightness = 1

    @rule(seed=numbers)
    def draw(self, seed):
        self.leds[:] = self.buffer = picture(self.leds, seed)
        self.leds[seed % len(self.buffer)] = self.buffer[seed % len(self.buffer)] = 1

    @rule(full=st.booleans())
    def fill(self, full):
        self.leds.fill(full * self.leds.max_value)
        self.buffer = [full * self.leds.max_value] * len(self.buffer)

    @rule()
    def show(self):
        self.leds.show()
        self.shown, self.brightness = list(self.buffer), self.next_brightness

    @rule(write=st.integers(0, 3000), call=st.sampled_from(("show", "open_channels", "recover")))
    def interrupt(self, write, call):
        def on_write(pin, level):
            if self.bench.writes == last:
                raise KeyboardInterrupt

        last, self.bench.on_write = (
            self.bench.writes + 1 + write % 300 * (1 + write // 300),
            on_write,
        )
        try:
            getattr(self.leds, call, self.leds.show)()
        except KeyboardInterrupt:
            pass
        self.bench.on_write = None
        self.show()

    @needs("brightness")
    @rule(brightness=st.sampled_from((0, 0.25, 1)))
    def dim(self, brightness):
        self.leds.brightness = self.next_brightness = brightness
        if self.chip not in GREY_CHIPS:  # those scale the values of the next frame
            self.brightness = brightness

    @needs("configure")
    @rule(choice=numbers)
    def configure(self, choice):
        fields = inspect.getmembers(type(self.leds), lambda each: isinstance(each, Field))
        fields = [(name, field) for name, field in fields if not name.startswith("_")]
        name, field = fields[choice % len(fields)]
        values = range(field.codes) if isinstance(field._values, int) else field._values
        values = [value for value in values if value is not None]
        self.leds.configure(**{name: values[choice // 7 % len(values)]})
        assert self.leds.read_config() == self.chain.registers()

    @needs("open_channels")
    @rule(channel=numbers, mend=st.booleans())
    def break_an_led(self, channel, mend):
        if mend:
            self.chain.clear_faults()
            self.open = set()
        self.open.add(channel % len(self.buffer))
        self.chain.inject("open", channel % len(self.buffer))
        assert self.leds.open_channels() == sorted(self.open)

    @needs("sleep")
    @rule()
    def nap(self):
        self.leds.sleep()
        assert not any(self.chain.light())
        self.leds.wake()

    @rule(level=st.integers(0, 1))
    def loosen_sdo(self, level):
        sdo = self.chain.bus_pins["sdo"]
        sdo = sdo[-1] if isinstance(sdo, tuple) else sdo
        assert count_chips(self.leds._bus, self.leds.width) == self.chain.chips
        if hasattr(self.leds, "read_config"):
            sdo.stick(level)
            with pytest.raises(WiringError, match="stuck"):
                self.leds.read_config()
            sdo.stick(None)

    @rule(chip=numbers)
    def lose_power(self, chip):
        self.chain.power_cycle(chip % self.chain.chips)
        self.leds.recover()
        self.bench.violations.clear()  # a chip that has just powered up disagrees with the others
        if self.chip in GREY_CHIPS:
            self.shown, self.brightness = list(self.buffer), self.next_brightness

    @invariant()
    def the_leds_show_the_last_frame(self):
        if self.chip in SCAN_CHIPS:
            self.leds.refresh()
            assert not self.chain.row_lit
        scale = self.brightness / self.leds.max_value
        expected = [0 if at in self.open else scale * v for at, v in enumerate(self.shown)]
        assert self.chain.light() == pytest.approx(expected, abs=1e-3)
        assert list(self.leds) == self.buffer
        assert self.bench.violations == []


@pytest.mark.parametrize("chip", slow_except(CHIPS, "MBI5169", "MBI5039", "MBI5030"))
def test_soak(chip):
    machine = type(chip, (Soak,), {"chip": chip})
    # Shrinking a failure takes minutes, and twenty steps are few enough to read.
    quick = settings(max_examples=8, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(machine, settings=quick)
