"""Pins of CircuitPython and Blinka."""

import sys

from ... import WiringError
from ..._guards import ANY_LARGE
from .. import IS_RP2, RUNTIME, cpu_hz
from ..generic.object_pin import ObjectPin, sleep_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Pin


def explained(error: ValueError) -> ValueError:
    """No display says which pins it has, so none is released unasked."""
    if "in use" not in str(error):
        return error
    return ValueError(
        "%s: deinit() what has it. A display keeps its pins after its program ends, until "
        "displayio.release_displays()" % error
    )


class DigitalPin(ObjectPin):
    """A DigitalInOut that the user made and keeps."""

    starts_low = RUNTIME != "circuitpython"  # Blinka sets the direction before the level

    def __init__(self, raw: object) -> None:
        self.raw = self.io = raw
        self.key, self.value = id(raw), self._value

    def _value(self, level: "int | None" = None) -> object:
        if level is None:
            return self.io.value
        self.io.value = level
        return None

    def output(self, level: int) -> None:
        self.io.switch_to_output(value=bool(level))

    def input(self) -> None:
        self.io.switch_to_input()

    sleep_us = staticmethod(sleep_us)


class BoardPin(DigitalPin):
    """A `board` pin, which one object at a time may hold: DigitalInOut or PWMOut."""

    real = True
    max_pwm = ANY_LARGE if RUNTIME == "circuitpython" else 10_000  # Blinka's is timed in software

    _pwm: "Any" = None

    def __init__(self, raw: object) -> None:
        DigitalPin.__init__(self, raw)
        self.key = getattr(raw, "id", self.key)  # Blinka's D11 and SCK are two objects
        self.io = None
        if IS_RP2:
            from microcontroller import pin

            for name in dir(pin):
                if name.startswith("GPIO") and getattr(pin, name) is raw:
                    self.number = int(name[4:])
                    self.pwm_channel = self.number & 15 if self.number < 32 else -1

    def _open(self) -> None:
        if self.io is None:
            self.release()
            try:
                self.io = __import__("digitalio").DigitalInOut(self.raw)
            except ValueError as error:
                raise explained(error)

    def output(self, level: int) -> None:
        self._open()
        DigitalPin.output(self, level)

    def input(self) -> None:
        self._open()
        try:
            # Pulled up, a loose wire reads as stuck instead of as noise.
            self.io.switch_to_input(pull=__import__("digitalio").Pull.UP)
        except (NotImplementedError, RuntimeError):
            self.io.switch_to_input()  # some Blinka boards have no pulls
            self.has_pull_up = False

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[Pin]") -> None:
        """pwmio looks after shared slices and timers itself, but only as PWM starts."""
        try:
            from pwmio import PWMOut  # noqa: F401
        except (ImportError, NotImplementedError, RuntimeError) as error:
            raise WiringError("there is no PWM (%s): on a Pi, install the blinka extra" % error)

    def pwm(self, hz: int, duty: int) -> None:
        if self._pwm:
            self._pwm.duty_cycle = duty
            return
        import pwmio

        if IS_RP2:  # PWMOut rounds the period down, which may pass a chip's limit
            hz = cpu_hz() // (2 * -(-cpu_hz() // (2 * hz)))
        self._period_us = (1 if RUNTIME == "circuitpython" else 2) * 1_000_000 // hz + 1
        level = self.io.value
        self.release()
        try:
            self._pwm = pwmio.PWMOut(self.raw, frequency=hz, duty_cycle=duty)
        finally:
            if not self._pwm:
                self.output(level)

    def hold(self, level: int) -> None:
        if not self._pwm:
            self.io.value = level
            return
        # Handing the pin to digitalio would float it. A new duty acts when the period ends.
        self._pwm.duty_cycle = 65535 * level
        sleep_us(self._period_us)

    def keep_route(self, route: "int | None" = None) -> None:
        """There is none: a peripheral takes the pin whole."""

    def release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
        if self.io is not None:
            self.io.deinit()
            self.io = None


def _is_board_pin(value: object) -> bool:
    if RUNTIME == "circuitpython":
        return isinstance(value, __import__("microcontroller").Pin)
    # Blinka's pins have a value() method too, but it fails until digitalio sets them up.
    blinka_pin = getattr(sys.modules.get("digitalio"), "Pin", ())
    return isinstance(value, blinka_pin) or "adafruit_blinka" in repr(type(value))


def wrap_other(name: str, value: object) -> "Pin":
    """Anything but a pin of MicroPython's `machine`."""
    if type(value) is int:
        from .board_numbers import numbered

        value = numbered(name, value)
    if hasattr(value, "switch_to_output"):
        return DigitalPin(value)
    if _is_board_pin(value):
        return BoardPin(value)
    if callable(getattr(value, "value", None)):
        return ObjectPin(value)
    raise TypeError(
        "%s=%r is not a pin: give a GPIO number (on a board), machine.Pin (MicroPython), a board "
        "pin or DigitalInOut (CircuitPython, Blinka), or an object with a value() method"
        % (name, value)
    )
