"""Ctrl-C at every pin write of every operation."""

import pytest
from kit import CHIPS, GREY_CHIPS, SCAN_CHIPS, picture, wire

import mbi_drivers
from mbi_drivers import Multiplexed, ShiftRows, connect, count_chips, sim

OPERATIONS = {
    "show": lambda leds: leds.show(),
    "brightness": lambda leds: setattr(leds, "brightness", 0.75),
    "set_gain": lambda leds: leds.set_gain(0.5),
    "read_config": lambda leds: leds.read_config(),
    "reset_counter": lambda leds: leds.reset_counter(),
    "open_channels": lambda leds: leds.open_channels(),
    "overheated_chips": lambda leds: leds.overheated_chips(),
    "sleep": lambda leds: leds.sleep(),
    "wake": lambda leds: leds.wake(),
    "reset": lambda leds: leds.reset(),
    "refresh": lambda leds: leds.refresh(),
    "recover": lambda leds: leds.recover(),
    "width": lambda leds: count_chips(leds._bus, leds.width),
    "deinit": lambda leds: leds.deinit(),
}
# The other scan chips run MBI5252's code, and a scan's thousands of writes make each sweep long.
SWEPT = [chip for chip in CHIPS if chip not in SCAN_CHIPS or chip == "MBI5252"]
MOVE_NO_PIN = {("MBI5030", "refresh"), *((chip, "brightness") for chip in GREY_CHIPS)}
SUPPORTED = [
    (chip, name)
    for chip in SWEPT
    for name in OPERATIONS
    if hasattr(getattr(mbi_drivers, chip), name) and (chip, name) not in MOVE_NO_PIN
]
SIBLINGS = ("MBI5034", "MBI5168", "MBI5026")
LONG = [(), ("width",), ("open_channels",), ("overheated_chips",)]  # the first is the constructor
SAMPLE_STRIDES = {"MBI5030": 37, "MBI5252": 101}  # odd, to come both before writes and after
SIGN_OPERATIONS = ["show", "refresh", "open_channels", "recover"]


class Interrupter:
    """Raises KeyboardInterrupt from one write, before it reaches the pin or after."""

    def __init__(self, bench, position, after):
        self.fired = False
        self._bench, self._left, self._after = bench, position, after
        bench.on_write = self._on_write

    def _on_write(self, pin, level):
        self._left -= 1
        if self._left < 0:
            self._bench.on_write, self.fired = None, True
            if self._after and level in (0, 1):
                pin.value(level)
            raise KeyboardInterrupt


def sweep(bench_for_next_try, stride=1):
    """Yield a runner for each write position, until the operation ends before the position."""
    position = 0
    while True:
        outcome = []

        def interrupted(operation, position=position, outcome=outcome):
            bench = bench_for_next_try()
            interrupter = Interrupter(bench, position // 2, position % 2)
            try:
                operation()
            except KeyboardInterrupt:
                outcome.append(True)
            bench.on_write = None
            assert interrupter.fired == bool(outcome), "a Ctrl-C was swallowed"

        yield interrupted
        if not outcome:
            return
        position += stride


class Rig:
    def __init__(self, chip):
        model = {"lines": 2, "rows": sim.ShiftRows("K", "D", "B")} if chip in SCAN_CHIPS else {}
        self.bench, self.chain, self.keywords = wire(chip, 1, **model)
        if chip in SCAN_CHIPS:
            clock, data, blank = map(self.bench.pin, "KDB")
            self.keywords |= {"address": ShiftRows(clock=clock, data=data, blank=blank)}
            self.keywords |= {"multiplier": True}
        self.chip = chip

    def start(self):
        self.leds = getattr(mbi_drivers, self.chip)(connect(**self.chain.bus_pins), **self.keywords)

    def light_up(self):
        self.start()
        if self.chip in SCAN_CHIPS:
            self.leds.configure(double_refresh=True)  # fewer writes to a line
        if self.chip not in GREY_CHIPS:
            self.leds.brightness = 0.5
        self.assert_next_show_is_right(0)

    def assert_at_rest(self):
        assert self.chain.mode != "detection"
        assert self.bench.pin("LE").level == self.bench.pin("CLK").level == 0
        assert self.chip not in SCAN_CHIPS or not self.chain.row_lit
        self.bench.assert_clean()

    def assert_next_show_is_right(self, seed):
        self.leds[:] = values = picture(self.leds, seed)
        self.leds.show()
        scale = getattr(self.leds, "brightness", 1) / self.leds.max_value
        assert self.chain.values() == values
        assert self.chain.light() == pytest.approx([scale * value for value in values], abs=1e-3)
        self.bench.assert_clean()

    def written(self):
        return {(register, *words) for register, words in self.chain.register_writes}


class Sign:
    def __init__(self):
        self.bench = bench = sim.Bench()
        self.chain = chain = bench.add_chain("MBI5039", lines=2, rows=sim.ShiftRows("K", "D"))
        driver = mbi_drivers.MBI5039(connect(**chain.bus_pins), oe=chain.oe)
        address = ShiftRows(clock=bench.pin("K"), data=bench.pin("D"))
        self.rows = Multiplexed(driver, lines=2, address=address)

    def assert_dark_and_next_show_is_right(self, seed):
        assert not self.chain.row_lit
        self.rows[:] = values = picture(self.rows, seed)
        self.rows.show()
        assert self.chain.light() == values


def strides(chip, *values):
    """Every position. Where that is a slow test, a sample too, unless the chip is a sibling."""
    if chip in SIBLINGS or chip in GREY_CHIPS or values in LONG:
        yield pytest.param(chip, *values, 1, marks=pytest.mark.slow)
        if chip not in SIBLINGS:
            yield pytest.param(chip, *values, SAMPLE_STRIDES.get(chip, 11))
    else:
        yield pytest.param(chip, *values, 1)


@pytest.mark.parametrize(
    ("chip", "name", "stride"), [case for each in SUPPORTED for case in strides(*each)]
)
def test_any_operation(chip, name, stride):
    undisturbed, rig = Rig(chip), Rig(chip)
    undisturbed.light_up()
    OPERATIONS[name](undisturbed.leds)
    rig.light_up()
    tries = 0
    for tries, interrupted in enumerate(sweep(lambda: rig.bench, stride)):
        if name == "wake":
            rig.leds.sleep()
        interrupted(lambda: OPERATIONS[name](rig.leds))
        rig.assert_at_rest()
        if name == "deinit":
            assert not any(rig.chain.light())
            with pytest.raises(RuntimeError, match="shut down"):
                rig.leds.show()
            rig.light_up()
        if name == "sleep":
            rig.leds.wake()
        rig.assert_next_show_is_right(tries)
    assert tries
    assert rig.written() <= undisturbed.written()


@pytest.mark.parametrize(("chip", "stride"), [case for chip in SWEPT for case in strides(chip)])
def test_the_constructor(chip, stride):
    undisturbed, rigs = Rig(chip), []
    undisturbed.light_up()
    for tries, interrupted in enumerate(sweep(lambda: rigs[-1].bench, stride)):
        rigs[:] = [rig := Rig(chip)]
        interrupted(rig.start)
        assert not rig.chain.ever_lit
        rig.assert_at_rest()
        rig.start()
        rig.assert_next_show_is_right(tries)
        assert rig.written() <= undisturbed.written()


@pytest.mark.parametrize("name", SIGN_OPERATIONS)
def test_a_multiplexed_sign(name):
    sign = Sign()
    for seed, interrupted in enumerate(sweep(lambda: sign.bench)):
        interrupted(getattr(sign.rows, name))
        sign.assert_dark_and_next_show_is_right(seed)
    sign.bench.assert_clean()


def test_a_pin_that_always_fails_ends_in_its_error():
    rig = Rig("MBI5030")
    rig.start()

    def broken(pin, level):
        raise OSError("the expander is gone")

    rig.bench.on_write = broken
    with pytest.raises(OSError, match="expander"):
        rig.leds.show()
