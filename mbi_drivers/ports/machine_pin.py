"""Pins of MicroPython's `machine` module. See pin.py for what the members mean."""

import time

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin
else:
    Pin = object  # loading the base class would cost a kilobyte


class MachinePin(Pin):
    real = True
    number: "Any" = None
    mcu: "str | None" = None
    has_pull_up = True
    max_pwm = 1 << 29 if hasattr(machine, "PWM") else 0

    def __init__(self, raw: "Any") -> None:
        self.raw = self.key = raw
        self.value = raw if callable(raw) else raw.value  # calling the pin is quicker
        self.freq = getattr(machine, "freq", None)
        # A stand-in `machine` under CPython may come without MicroPython's `time`.
        self.sleep_us = getattr(time, "sleep_us", lambda us: time.sleep(us / 1e6))  # type: ignore[method-assign]
        self._pwm: Any = None

    def output(self, level: int) -> None:
        self.raw.init(machine.Pin.OUT, value=level)

    def input(self) -> None:
        # Pulled up, a loose wire reads as stuck instead of as noise.
        self.raw.init(machine.Pin.IN, machine.Pin.PULL_UP if self.has_pull_up else None)

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[object]") -> None:
        if self.mcu == "rp2" and not self._pwm:
            from .rp2_pwm import SlicePWM

            SlicePWM(self).check(lowest_hz, highest_hz, leaving)

    def pwm(self, freq: int, duty: int) -> None:
        if self._pwm:
            self._pwm.duty_u16(duty)
            if self.mcu:
                machine.mem32[self.selector[0]] = self._route
            return
        if self.mcu:
            # machine.PWM rounds to the nearest rate, which may be above a chip's limit, and an odd
            # divider would make one half of GCLK short.
            source = machine.freq() if self.mcu == "rp2" else 80_000_000
            freq = source // (2 * -(-source // (2 * freq)))
            start = machine.PWM
            if self.mcu == "rp2":
                from .rp2_pwm import SlicePWM

                start = SlicePWM(self).start
            # No branch between these two: MicroPython would raise Ctrl-C there.
            self._pwm = start(self.raw, freq=freq, duty_u16=duty)
            self._route: int = machine.mem32[self.selector[0]]
        else:
            self._pwm = machine.PWM(self.raw, freq=freq, duty_u16=duty)

    def hold(self, level: int) -> None:
        self.value(level)
        # A new duty would act only a period later, and on RP2 deinit() stops two pins.
        if self._pwm and self.mcu:
            machine.mem32[self.selector[0]] = self.selector[1]
        elif self._pwm:
            self.release()
            self.output(level)

    def release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
            # At the level last written. On ESP32, PWM may have turned the pin's input off.
            self.raw.init(machine.Pin.OUT)

    def halt(self, level: int) -> None:
        """Become a plain output during a soft reset, which stops RP2's PWM but not ESP32's."""
        if self._pwm and self.mcu != "rp2":
            self._pwm.deinit()  # or the reset would route the pin to it again
        self.output(level)
