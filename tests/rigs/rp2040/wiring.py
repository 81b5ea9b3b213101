"""Wires between the emulator's GPIOs and the pins of a simulator bench."""

from typing import NamedTuple

from rp2040py.gpio_pin import GPIOPinState

LOW, HIGH = GPIOPinState.LOW, GPIOPinState.HIGH
UNDRIVEN = {
    GPIOPinState.INPUT: "floating",
    GPIOPinState.INPUT_PULL_UP: "pull-up",
    GPIOPinState.INPUT_PULL_DOWN: "pull-down",
    GPIOPinState.INPUT_BUS_KEEPER: "bus-keeper",
}


class Release(NamedTuple):
    """A wired output that stopped being driven, or whose pull changed while it was not."""

    at_ns: int
    gpio: int
    state: str


class Wiring:
    def __init__(self, mcu, timeline, pads, bench, releases):
        self._gpio = mcu.gpio
        self._timeline = timeline
        self._pads = pads
        self._bench = bench
        self._releases = releases
        self._outputs = {}
        self._undo = []
        pads.on_waveform = self._show_present_state
        # The emulator keeps the time, so `pin.pwm` must not add a charge of its own.
        self._write_ns, bench.write_ns = bench.write_ns, 0

    def add_output(self, number):
        pin = self._outputs[number] = self._bench.pin(number)
        drive, timeline, clock = pin.drive, self._timeline, self._timeline.clock

        def on_change(state, _previous):  # Runs for every edge: keep it short.
            if state is HIGH:
                drive(1, timeline.pio_ns or int(clock.nanos))
            elif state is LOW:
                drive(0, timeline.pio_ns or int(clock.nanos))
            else:
                self._releases.append(Release(timeline.now_ns, number, UNDRIVEN[state]))

        self._undo.append(self._pads.listen(number, on_change, drive))
        self._show_present_state(number)

    def add_input(self, number):
        pin, gpio = self._bench.pin(number), self._gpio[number]

        def on_change(level):
            if self._undo:  # Still wired.
                gpio.set_input_value(level)
                self._timeline.schedule()

        self._undo.append(gpio.release_input)
        pin.add_listener(on_change)
        on_change(pin.level)

    def advance_bench(self):
        """Time passes for the chips even while no pin moves."""
        self._bench.wait_us(max(0, self._timeline.now_ns - self._bench.now) / 1000)

    def remove(self):
        self._pads.on_waveform = None
        self._bench.write_ns = self._write_ns
        while self._undo:
            self._undo.pop()()

    def _show_present_state(self, number):
        pin = self._outputs.get(number)
        if pin is None:
            return
        waveform, state = self._pads.waveforms[number], self._gpio[number].value
        if waveform:
            self.advance_bench()
            pin.pwm(*waveform)
        elif state not in UNDRIVEN:
            pin.drive(int(state), self._timeline.now_ns)
        elif pin.wave:  # A released pin makes no edge, but it does end the PWM that was on it.
            pin.drive(pin.level, self._timeline.now_ns)
