"""Pins that are only an object with value(), such as an I/O expander's or the simulator's."""

import time

from ..._guards import ANY_LARGE
from .. import RUNTIME, SLEEP_SHORT_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Gpio, Pin


class ObjectPin:
    """The object may also offer pwm(hz, duty) and wait_us(us)."""

    real = starts_low = False
    number = pwm_channel = -1
    gpio: "Gpio | None" = None
    io: "Any" = None
    max_pwm = 0
    has_pull_up = True

    def __init__(self, raw: "Any") -> None:
        self.raw, self.value = raw, raw.value
        self.key: object = id(raw)
        self.max_pwm = ANY_LARGE if hasattr(raw, "pwm") else 0
        self._wait_us = getattr(raw, "wait_us", sleep_us)

    def output(self, level: int) -> None:
        self.value(level)

    hold = output

    def halt(self, level: int) -> None:
        self.output(level)

    def input(self) -> None:
        pass

    release = input

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[Pin]") -> None:
        pass

    def pwm(self, hz: int, duty: int) -> None:
        self.raw.pwm(hz, duty / 65535)

    def sleep_us(self, us: int) -> None:
        self._wait_us(us)

    if TYPE_CHECKING:  # nothing calls these on a pin without `gpio`

        def keep_route(self, route: int | None = None) -> None: ...

        def take(self) -> None: ...

        def give_back(self) -> None: ...


def sleep_us(us: int) -> None:
    if RUNTIME == "micropython":
        time.sleep_us(us + SLEEP_SHORT_US)  # type: ignore[attr-defined]
    elif RUNTIME == "circuitpython":
        __import__("microcontroller").delay_us(us)  # its time.sleep() counts milliseconds
    else:
        time.sleep(us / 1e6)
