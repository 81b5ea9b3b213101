"""Lends pins from PIO or SPI to the CPU, by register writes that make no edge."""

from machine import mem32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin


class Loan:
    def __init__(self, pins: "list[Pin]", spi_port: "Any" = None) -> None:
        """The peripheral has the pins now, and as plain GPIO they are low outputs."""
        self._routes = [pin.selector + (mem32[pin.selector[0]],) for pin in pins if pin.mcu]
        self._shared = spi_port if spi_port and not spi_port._is_own else None

    def take(self) -> None:
        if self._shared:
            self._shared.lock(None)  # another user's init() may have bypassed the selectors
        for route in self._routes:
            mem32[route[0]] = route[1]

    def give_back(self) -> None:
        for route in self._routes:
            mem32[route[0]] = route[2]
