"""Pins of CircuitPython and Blinka."""

import sys

from .. import WiringError
from . import RUNTIME
from .pin import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IS_RP2 = RUNTIME == "circuitpython" and sys.platform.startswith("RP2")


class DigitalPin(Pin):
    """A DigitalInOut that the user made and keeps."""

    starts_low = RUNTIME != "circuitpython"
    """Blinka drives a new output low before it sets the level asked for."""

    def __init__(self, raw: "Any") -> None:
        self.raw = self.io = raw
        self.key = id(raw)
        self.value = self._value

    def _value(self, level: "int | None" = None) -> "Any":
        if level is None:
            return self.io.value
        self.io.value = level
        return None

    def output(self, level: int) -> None:
        self.io.switch_to_output(value=bool(level))

    def input(self) -> None:
        self.io.switch_to_input()


class BoardPin(DigitalPin):
    """A `board` pin, which one object at a time may hold: DigitalInOut or PWMOut."""

    real = True
    max_pwm = 1 << 29 if RUNTIME == "circuitpython" else 10_000  # Blinka's is timed in software

    def __init__(self, raw: "Any") -> None:
        DigitalPin.__init__(self, raw)
        self.key = getattr(raw, "id", self.key)  # Blinka's D11 and SCK are two objects
        self.io = None
        self._pwm: Any = None
        self._period_us = 0
        if IS_RP2:
            from microcontroller import pin

            for name in dir(pin):
                if name.startswith("GPIO") and getattr(pin, name) is raw:
                    self.number = int(name[4:])

    def _open(self) -> None:
        if self.io is None:
            import digitalio

            self.release()
            self.io = digitalio.DigitalInOut(self.raw)

    def output(self, level: int) -> None:
        self._open()
        DigitalPin.output(self, level)

    def input(self) -> None:
        import digitalio

        self._open()
        try:
            # Pulled up, a loose wire reads as stuck instead of as noise.
            self.io.switch_to_input(pull=digitalio.Pull.UP)
        except (NotImplementedError, RuntimeError):
            self.io.switch_to_input()  # some Blinka boards have no pulls
            self.has_pull_up = False

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[object]") -> None:
        """pwmio looks after shared slices and timers itself, but only as PWM starts."""
        try:
            from pwmio import PWMOut  # noqa: F401
        except (ImportError, NotImplementedError, RuntimeError) as error:
            raise WiringError(
                "this board has no PWM (%s). On a Pi, install Blinka's PWM package" % error
            )

    def pwm(self, freq: int, duty: int) -> None:
        if self._pwm:
            self._pwm.duty_cycle = duty
            return
        import pwmio

        if IS_RP2:
            from microcontroller import cpu

            # PWMOut rounds the period down, which may pass a chip's limit.
            freq = cpu.frequency // (2 * -(-cpu.frequency // (2 * freq)))
        level = self.io.value
        self.release()
        try:
            self._pwm = pwmio.PWMOut(self.raw, frequency=freq, duty_cycle=duty)
        finally:
            if not self._pwm:
                self.output(level)
        self._period_us = (1 if RUNTIME == "circuitpython" else 2) * 1_000_000 // freq + 1

    def hold(self, level: int) -> None:
        if not self._pwm:
            self.io.value = level
            return
        # Handing the pin to digitalio would float it. A new duty acts when the period ends.
        self._pwm.duty_cycle = 65535 * level
        self.sleep_us(self._period_us)

    def release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
        if self.io is not None:
            self.io.deinit()
            self.io = None
