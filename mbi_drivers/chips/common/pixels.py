"""A view of a driver's channels, three at a time."""

from ..._guards import whole
from .channels import position

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .driver import Driver


class Pixels:
    def __init__(self, driver: "Driver") -> None:
        self._driver = driver

    def __len__(self) -> int:
        return len(self._driver) // 3

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        first = 3 * position(index, len(self), "pixel")
        return tuple(self._driver[first : first + 3])

    def __setitem__(self, index: "Any", colour: "Any") -> None:
        if not isinstance(index, slice):
            self._check(colour)
            self._put(position(index, len(self), "pixel"), colour)
            return
        span = range(len(self))[index]
        if len(colour) != len(span):
            raise ValueError("the slice has %d pixels but got %d" % (len(span), len(colour)))
        for each in colour:
            self._check(each)
        for at, each in zip(span, colour):
            self._put(at, each)

    def fill(self, colour: "Any") -> None:
        """Set every pixel. Nothing is sent."""
        self._check(colour)
        for at in range(len(self)):
            self._put(at, colour)

    def _check(self, colour: "Any") -> None:
        if not isinstance(colour, (tuple, list)):
            raise TypeError("a pixel is three values such as (1, 0, 0), not %r" % (colour,))
        if len(colour) != 3:
            raise ValueError("a pixel is three values, not %d" % len(colour))
        for value in colour:
            whole("value", value, 0, self._driver.max_value)

    def _put(self, at: int, colour: "Any") -> None:
        for group in range(3):
            self._driver[3 * at + group] = colour[group]
