"""Pins that are only an object with value(), such as an I/O expander's or the simulator's."""

import time

from .._guards import ANY_LARGE
from . import RUNTIME
from .pin import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class ObjectPin(Pin):
    """The object may also offer pwm(hz, duty) and wait_us(us)."""

    def __init__(self, raw: "Any") -> None:
        self.raw, self.key, self.value = raw, id(raw), raw.value
        self.max_pwm = ANY_LARGE if hasattr(raw, "pwm") else 0
        self._wait_us = getattr(raw, "wait_us", sleep_us)

    def pwm(self, hz: int, duty: int) -> None:
        self.raw.pwm(hz, duty / 65535)

    def sleep_us(self, us: int) -> None:
        self._wait_us(us)


def sleep_us(us: int) -> None:
    if RUNTIME == "micropython":
        time.sleep_us(us)  # type: ignore[attr-defined]
    elif RUNTIME == "circuitpython":
        __import__("microcontroller").delay_us(us)  # its time.sleep() counts milliseconds
    else:
        time.sleep(us / 1e6)
