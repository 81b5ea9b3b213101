"""What the chips with PWM outputs share, whether they scan or not."""

from ..._guards import FULL, fixed, number
from .driver import Driver


class GreyDriver(Driver):
    bits: int = fixed("bits")
    gclk: object = fixed("gclk")

    _brightness = 1.0

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, from the next show(). It scales the values: `gain` keeps every grey."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        if self._arguments:  # a subclass may set it before it calls the constructor
            self._check()
        self._value_scale = round(FULL * number("brightness", value, 0, 1))
        self._brightness = value

    def _recover_picture(self) -> None:
        self._recover()
        self._show()
