"""Reads the controller's own outputs back, to tell a fault of the board from one of the wires."""

import sys

from .._guards import const
from . import BOARD, IS_RP2, RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .pin import Pin

_SIO_GPIO_IN = const(0xD0000004)
_BOTH_LEVELS = const(3)
_CLOCK_SAMPLES = const(40)


def firmware() -> str:
    version = ".".join(str(part) for part in sys.implementation.version[:3])
    return "%s %s on %s" % (RUNTIME, version, BOARD)


def _rp2_levels() -> "Callable[[], int] | None":
    """Reads GPIOs 0-31 at once, whichever peripheral has them."""
    if not IS_RP2:
        return None
    if RUNTIME == "micropython":
        from machine import mem32

        return lambda: mem32[_SIO_GPIO_IN]
    from memorymap import AddressRange

    register = AddressRange(start=_SIO_GPIO_IN, length=4)
    return lambda: int.from_bytes(register[0:4], "little")


class Watch:
    """Notes the levels at which pins are seen. Only the MCU's own can be relied on to tell."""

    def __init__(self) -> None:
        self._seen: dict[Pin, int] = {}  # bit 0 for low, and bit 1 for high
        try:
            self._levels = _rp2_levels()  # now: an import takes longer than the pulses last
        except (ImportError, ValueError):
            self._levels = None

    def _note(self, pin: "Pin", level: int) -> None:
        self._seen[pin] = self._seen.get(pin, 0) | 1 << level

    def writer(self, pin: "Pin") -> "Callable[[int], None]":
        """Sets the pin as a kernel would, and reads it before and after."""
        if not pin.real:
            return pin.value

        def write(level: int) -> None:
            if self._seen.get(pin) == _BOTH_LEVELS:
                pin.value(level)
                return
            self._note(pin, int(pin.value()))
            if pin.gpio:
                set_address, clear_address, bit = pin.gpio
                __import__("machine").mem32[set_address if level else clear_address] = bit
            else:
                pin.value(level)
            self._note(pin, int(pin.value()))

        return write

    def poll(self, pins: "list[Pin]", times: int, us: int) -> None:
        """Sample pins that PIO drives, with that long between samples."""
        levels = self._levels
        if levels is None:
            return  # this CircuitPython cannot read them
        high, low = 0, 0
        for _ in range(times):
            word = levels()
            high, low = high | word, low | ~word
            pins[0].sleep_us(us)
        for pin in pins:
            seen = (high >> pin.number & 1) << 1 | low >> pin.number & 1
            self._seen[pin] = self._seen.get(pin, 0) | seen

    def clock(self, pin: "Pin", hz: int) -> None:
        """Sample a clock that hardware makes: at uneven times, or they could keep step with it."""
        for sample in range(_CLOCK_SAMPLES):
            if IS_RP2:
                self.poll([pin], 1, 0)
            else:
                self._note(pin, int(pin.value()))
            pin.sleep_us(sample % 7 + 500_000 // hz)

    def rows(
        self,
        pins: "list[Pin]",
        lines: "list[bytes]",
        by_pio: "Sequence[Callable[[int], object]]" = (),
    ) -> "list[Pin]":
        """From line 0, go once round a Selector's steps. Returns the pins that should move.

        `by_pio` has a writer for each pin, if PIO has them.
        """
        writers = by_pio or [self.writer(pin) for pin in pins]
        steps = b"".join(lines[1:] + lines[:1])
        for step in steps:
            writers[step >> 1](step & 1)
            if by_pio:
                self.poll(pins, 1, 0)
            pins[0].sleep_us(1)  # a row driver's clock may need 500 ns
        return [pin for at, pin in enumerate(pins) if {at << 1, at << 1 | 1} <= set(steps)]

    def moved(self, pin: "Pin") -> "bool | None":
        """None if the pin could not be read."""
        return self._seen[pin] == _BOTH_LEVELS if pin in self._seen else None

    def complaint(self, pins: "list[tuple[str, Pin]]", way_round: str) -> "str | None":
        """What to tell the user if any of these pins, each with its name, stood still."""
        still = [
            "%s (%s)" % (name, pin.raw if pin.number < 0 else "GPIO %d" % pin.number)
            for name, pin in pins
            if self.moved(pin) is False
        ]
        if not still:
            return None
        return (
            "the controller's own %s did not move. The firmware is %s. If other code has taken the "
            "pin, or it is shorted at the board, put that right and connect() again. If not, %s"
            % (", ".join(still), firmware(), way_round)
        )
