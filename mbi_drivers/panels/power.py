"""Estimates the current that a picture draws, and finds how far to dim it for a limit."""

from array import array

from .channels import kernel
from .tone import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .tone import Tone

_UNIT = 256  # sums are in 1/256 mA


class Meter:
    def __init__(self, driver: "Any", pixel_map: "Any", pixels: int) -> None:
        self._driver, self._map, self._pixels = driver, pixel_map, pixels
        self._chips = getattr(driver, "driver", driver)  # under a Multiplexed
        self._currents()  # raises without rext

    def _currents(self) -> "list[float]":
        """The highest current in mA that a channel of each colour is set to."""
        driver, chips = self._driver, self._chips
        currents = chips.current_ma
        if not isinstance(currents, tuple):
            return [currents] * 3
        highest = [0.0] * 4
        lane_size = len(driver) // driver.lanes
        for channel in range(len(driver)):
            pixel, colour = self._map.find(channel)
            lane, chip = channel // lane_size, channel // driver.width % driver.chips
            if hasattr(chips, "set_gain"):
                at = lane * driver.chips + chip
            else:
                at = channel % 3 if hasattr(chips, "pixels") else lane
            if pixel >= 0:
                highest[colour] = max(highest[colour], currents[at])
        return [max(each, highest[3]) for each in highest[:3]]

    def load(self, tone: "Tone", scales: "Any", source: "Any", rgb: bool) -> int:
        """The picture's mean current before any limit. It errs high."""
        words = getattr(self._chips, "_words", None)
        if not tone.loads or tone.loads[1] is not scales or tone.loads[2] is not words:
            table, level = array("H", tone.curve), 0
            per_value = _UNIT / (self._driver.lines * self._driver.max_value * FULL)
            for size, scale, current in zip(tone.sizes, scales, self._currents()):
                factor = current * scale * per_value
                for _ in range(size):
                    table[level] = int(tone.curve[level] * factor + 0.999)
                    level += 1
            tone.loads = (table, scales, words)
        return int(kernel.total(source, tone.loads[0], self._pixels, rgb, self._map.is_mono))

    def limit(self, milliamps: float) -> int:
        """A limit, in the unit of load()."""
        if self._driver.max_value == 1 and not (self._chips._pins and self._chips._pins[0].max_pwm):
            raise ValueError("limit_ma dims on/off chips through OE: pass a PWM pin as oe=")
        return int(milliamps * _UNIT)

    def milliamps(self, load: int) -> float:
        return load / _UNIT

    def share(self, limit: int, load: int, now: int) -> int:
        """The 1024ths of the brightness that keep `load` within `limit`."""
        if load <= limit:
            return FULL
        while limit >> 19:  # keeps the sums small enough to need no heap
            limit, load = limit >> 1, load + 1 >> 1
        allowed = limit * FULL // load
        # Each change rebuilds the tables, so a share that is nearly right stays.
        return now if allowed - (allowed >> 4) <= now <= allowed else allowed - (allowed >> 5)
