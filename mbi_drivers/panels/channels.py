"""The way from picture to driver that suits any wiring."""

from array import array

from .. import ports
from ..chips.indexing import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

kernel: "Any" = ports.kernel("levels")
if not kernel:
    from . import levels as kernel

MONO = 3


class ChannelMap:
    """Which pixel and colour each channel shows."""

    is_mono = False

    def __init__(self, driver: "Any") -> None:
        self._driver = driver
        self._pixels = array("H", bytes(2 * len(driver)))
        # A Multiplexed keeps plain values, which can be written in place.
        self._is_plain = hasattr(driver, "_values")
        self._values = driver._values if self._is_plain else array("H", self._pixels)
        self._colours = bytearray(len(driver))
        self._tables: list[Any] = [None, None]

    def add(self, channel: int, pixel: int, colour: int) -> bool:
        """Returns False if the channel was taken."""
        is_free = not self._pixels[channel]
        self._pixels[channel], self._colours[channel] = pixel + 1, colour
        self.is_mono = colour == MONO
        return is_free

    def shift(self, driver: "Any") -> int:
        return 0  # the driver aligns the values as it stores them

    def load(self, words: "Any") -> None:
        self._tables[len(words) == 768] = words

    def pack(self, source: "Any", rgb: bool) -> None:
        values, driver = self._values, self._driver
        kernel.gather(
            source, self._tables[rgb], self._pixels, self._colours, values, len(values), rgb
        )
        if not self._is_plain:
            store(driver, 0, values, len(values), 2)

    def find(self, channel: int) -> "tuple[int, int]":
        """A channel's pixel (-1 for none) and colour."""
        return self._pixels[channel] - 1, self._colours[channel]
