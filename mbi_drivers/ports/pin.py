"""What the drivers need of a pin, and the pins that are only an object with value()."""

import sys
import time

from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Pin:
    """One wire. An I/O expander or a fake may also offer pwm(hz, duty) and wait_us(us)."""

    real = False
    """A pin of this MCU, which has one owner at a time."""
    number: "Any" = None
    """The GPIO number, where the port knows it."""
    mcu: "str | None" = None
    """The family, "rp2" or "esp32", if kernels can reach the pin. Then these three are set:"""
    gpio: "tuple[int, int, int]"  # set address, clear address, bit
    selector: "tuple[int, int]"  # the register that routes the pin, and its value for plain GPIO
    freq: "Any"  # returns the CPU's clock rate
    max_pwm = 0
    """The fastest PWM that the pin can make, in Hz."""
    has_pull_up = True
    """False where a loose input is known to float."""

    def __init__(self, raw: "Any") -> None:
        self.raw = raw
        self.key: object = id(raw)  # equal for two names of the same wire
        self.value = raw.value
        if hasattr(raw, "pwm"):
            self.max_pwm = 1 << 29

    def output(self, level: int) -> None:
        self.value(level)

    def input(self) -> None:
        pass

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[object]") -> None:
        """Raise WiringError if PWM in that range would disturb a pin whose key is not listed."""

    def pwm(self, freq: int, duty: int) -> None:
        """Run free, high for duty / 65535 of the time, until hold() or release()."""
        self.raw.pwm(freq, duty / 65535)

    def hold(self, level: int) -> None:
        """Go to a level now, PWM or not."""
        self.value(level)

    def release(self) -> None:
        pass

    def halt(self, level: int) -> None:
        """Become a plain output, whatever has the pin. Allocates nothing."""
        self.output(level)

    def sleep_us(self, us: int) -> None:
        if hasattr(self.raw, "wait_us"):
            self.raw.wait_us(us)
        elif RUNTIME == "micropython":
            time.sleep_us(us)  # type: ignore[attr-defined]
        elif RUNTIME == "circuitpython":
            __import__("microcontroller").delay_us(us)  # its time.sleep() counts milliseconds
        else:
            time.sleep(us / 1e6)


def _is_board_pin(value: object) -> bool:
    if RUNTIME == "circuitpython":
        return isinstance(value, __import__("microcontroller").Pin)
    if RUNTIME == "micropython":
        return False
    # Blinka's pins have a value() method too, but it fails until digitalio sets them up.
    blinka_pin = getattr(sys.modules.get("digitalio"), "Pin", ())
    return isinstance(value, blinka_pin) or type(value).__module__.startswith("adafruit_blinka")


def wrap(name: str, value: "Any") -> Pin:
    if type(value) is int and RUNTIME != "micropython":
        from .numbered import find

        value = find(name, value) or value
    if hasattr(value, "switch_to_output"):
        from .board_pin import DigitalPin

        return DigitalPin(value)
    if _is_board_pin(value):
        from .board_pin import BoardPin

        return BoardPin(value)
    if callable(getattr(value, "value", None)):
        return Pin(value)
    raise TypeError(
        "%s=%r is not a pin: give a GPIO number (on a board), machine.Pin (MicroPython), a board "
        "pin or DigitalInOut (CircuitPython, Blinka), or an object with a value() method"
        % (name, value)
    )
