"""Lends pins from PIO or SPI to the CPU, by register writes that make no edge."""

from machine import mem32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pin import Pin


class Loan:
    def __init__(self, pins: "list[Pin]") -> None:
        """The peripheral has the pins now, and as plain GPIO they are low outputs."""
        self._routes = [pin.selector + (mem32[pin.selector[0]],) for pin in pins if pin.mcu]

    def take(self) -> None:
        for route in self._routes:
            mem32[route[0]] = route[1]

    def give_back(self) -> None:
        for route in self._routes:
            mem32[route[0]] = route[2]
