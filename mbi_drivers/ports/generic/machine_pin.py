"""Pins of MicroPython's `machine` module."""

import time

import machine

from ..._guards import ANY_LARGE, const
from .. import IS_ESP32, IS_RP2, IS_RP2350, SLEEP_SHORT_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Gpio, Pin

# RP2040 and RP2350. GPIOs 32 and up have the word after each of SIO's.
_SIO_BASE = const(0xD0000000)
_RP2040_OUT_SET = const(0x14)
_RP2040_OUT_CLR = const(0x18)
_RP2040_GPIO0_CTRL = const(0x40014004)
_RP2350_OUT_SET = const(0x18)
_RP2350_OUT_CLR = const(0x20)
_RP2350_GPIO0_CTRL = const(0x40028004)
_FUNCSEL_SIO = const(5)
_ESP32_PWM_HZ = const(80_000_000)

# A stand-in `machine` under CPython may come without MicroPython's `time`.
sleep_us = getattr(time, "sleep_us", lambda us: time.sleep(us / 1e6))

# Each address is an object on the heap, so the pins share these.
_OUT_SET = _SIO_BASE + (_RP2350_OUT_SET if IS_RP2350 else _RP2040_OUT_SET)
_OUT_CLR = _SIO_BASE + (_RP2350_OUT_CLR if IS_RP2350 else _RP2040_OUT_CLR)


class MachinePin:
    real = has_pull_up = True
    starts_low = False
    number = pwm_channel = -1
    gpio: "Gpio | None" = None
    io: "Any" = None
    max_pwm = ANY_LARGE if hasattr(machine, "PWM") else 0
    selector: int  # the register that routes the pin
    sleep_us = staticmethod((lambda us: sleep_us(us + SLEEP_SHORT_US)) if IS_ESP32 else sleep_us)

    _plain = _FUNCSEL_SIO  # the selector's value for a plain output
    _pwm: "Any" = None

    def __init__(self, name: str, value: "Any") -> None:
        try:
            self.raw = raw = machine.Pin(value) if type(value) is int else value
        except ValueError:
            raise ValueError("%s: this board has no GPIO %s" % (name, value))
        self.value = raw if callable(raw) else raw.value  # calling the pin is quicker
        self.key: object = raw
        # No port tells a Pin's number, except in its repr: Pin(4) or Pin(GPIO4, mode=OUT).
        label = repr(raw)[4:-1].split(",")[0].replace("GPIO", "")
        if not label.isdigit():
            return
        self.key = self.number = gpio = int(label)
        if IS_RP2:
            bit = 1 << (gpio & 31)
            self.gpio = (
                (_OUT_SET + 4, _OUT_CLR + 4, bit) if gpio > 31 else (_OUT_SET, _OUT_CLR, bit)
            )
            self.selector = (_RP2350_GPIO0_CTRL if IS_RP2350 else _RP2040_GPIO0_CTRL) + 8 * gpio
            self.pwm_channel = 16 + (gpio & 7) if gpio > 31 else gpio & 15
        elif IS_ESP32:
            from ..esp32 import CHIP

            if CHIP:  # a family member that is not listed runs plain Python
                self.gpio, self.selector, self._plain, self.has_pull_up = CHIP.describe(name, gpio)

    def output(self, level: int) -> None:
        self.raw.init(machine.Pin.OUT, value=level)

    def input(self) -> None:
        # Pulled up, a loose wire reads as stuck instead of as noise.
        self.raw.init(machine.Pin.IN, machine.Pin.PULL_UP if self.has_pull_up else None)

    def keep_route(self, route: "int | None" = None) -> None:
        self._route = machine.mem32[self.selector] if route is None else route

    def take(self) -> None:
        machine.mem32[self.selector] = self._plain

    def give_back(self) -> None:
        machine.mem32[self.selector] = self._route

    def _pwm_block(self) -> "Any":
        from ..rp2.pwm import Slice

        return Slice(self.number, self.pwm_channel, self.selector)

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[Pin]") -> None:
        if self.pwm_channel >= 0 and not self._pwm:
            self._pwm_block().check(lowest_hz, highest_hz, [pin.number for pin in leaving])

    def pwm(self, hz: int, duty: int) -> None:
        if self._pwm:
            self._pwm.duty_u16(duty)
            if self.gpio:
                self.give_back()
        elif self.gpio:
            # machine.PWM rounds to the nearest rate, which may be above a chip's limit, and an odd
            # divider would make one half of GCLK short.
            source = machine.freq() if IS_RP2 else _ESP32_PWM_HZ
            hz = source // (2 * -(-source // (2 * hz)))
            start = self._pwm_block().start if IS_RP2 else machine.PWM
            # No branch between these two: MicroPython would raise Ctrl-C there.
            self._pwm = start(self.raw, freq=hz, duty_u16=duty)
            self._route = machine.mem32[self.selector]
        else:
            self._pwm = machine.PWM(self.raw, freq=hz, duty_u16=duty)

    def hold(self, level: int) -> None:
        self.value(level)
        if self._pwm and self.gpio:
            self.take()  # a new duty would act only a period later
        elif self._pwm:
            self.release()
            self.output(level)

    def halt(self, level: int) -> None:
        if self._pwm and not IS_RP2:
            self._pwm.deinit()  # or the rest of the reset would route the pin to it again
        self.output(level)

    def release(self) -> None:
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
            # At the level last written. On ESP32, PWM may have turned the pin's input off.
            self.raw.init(machine.Pin.OUT)
