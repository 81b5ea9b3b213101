"""Estimates the current that a picture draws, and finds how far to dim it for a limit."""

from array import array

from .._guards import const
from ..chips.common.frame import FULL
from ..ports import kernel
from .packers import RGB_LEVELS, level_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..chips.common.channels import Channels
    from .feed import PixelMap
    from .packers import Picture, Words

    Three = tuple[int, ...]

_UNIT = const(256)  # sums are in 1/256 mA


class Meter:
    # What the adder's table was made for.
    _curve: "Words | None" = None
    _mix: object = None
    _version: object = None
    _has_warned = False

    def __init__(self, driver: "Channels", pixel_map: "PixelMap") -> None:
        self._driver, self._chips, self._map = driver, driver._chain(), pixel_map
        self._chips._currents()  # raises without rext
        self._adder = Adder(pixel_map.is_mono)

    def _currents(self, lanes: "Three") -> "list[float]":
        """The highest current in mA that a channel of each colour is set to."""
        driver, currents, highest = self._driver, self._chips._currents(), [0.0] * 4
        if min(currents) == max(currents):
            return currents[:1] * 3
        lane_size, width = len(driver) // driver.lanes, driver.width
        for channel in range(len(driver)):
            pixel, place = self._map.find(channel)
            if pixel >= 0:
                chip = channel // width % driver.chips
                at = self._chips._current_index(channel // lane_size, chip, channel % width)
                highest[place] = max(highest[place], currents[at])
        return [max(highest[place], highest[3]) for place in lanes]

    def load(self, curve: "Words", mix: "tuple[Three, Three]", picture: "Picture") -> int:
        """The picture's mean current at full brightness. It errs high.

        `mix` is the white balance in 1024ths, and the place of each colour in a pixel.
        """
        is_same = curve is self._curve and mix == self._mix
        if not is_same or self._chips._settings_version() is not self._version:
            self._tabulate(curve, mix)
        return self._adder.total(picture)

    def _tabulate(self, curve: "Words", mix: "tuple[Three, Three]") -> None:
        self._curve, table, level = None, array("H", curve), 0
        self._version = self._chips._settings_version()
        per_value = _UNIT / (self._driver.lines * self._driver.max_value * FULL)
        sizes = (256, 256, 256) if len(curve) == RGB_LEVELS else (32, 64, 32)
        for size, scale, current in zip(sizes, mix[0], self._currents(mix[1])):
            for _ in range(size):
                table[level] = int(curve[level] * current * scale * per_value + 0.999)
                level += 1
        self._adder.load(table)
        self._mix, self._curve = mix, curve

    def limit(self, milliamps: float) -> int:
        """A limit, in the unit of load()."""
        oe = self._chips._own_pins()
        if self._driver.max_value == 1 and not (oe and oe[0].max_pwm):
            raise ValueError("limit_ma dims on/off chips through OE: pass a PWM pin as oe=")
        return int(milliamps * _UNIT)

    def milliamps(self, load: int) -> float:
        return load / _UNIT

    def allow(self, limit: int, load: int, wanted: int, now: int) -> int:
        """The brightness, in 1024ths and up to `wanted`, that keeps `load` within `limit`."""
        while limit >> 19:  # keeps the sums small enough to need no heap
            limit, load = limit >> 1, load + 1 >> 1
        allowed = limit * FULL // max(load, 1)
        if wanted <= allowed:
            return wanted
        # Each change rebuilds the tables, so a brightness that is nearly right stays.
        return now if allowed - (allowed >> 4) <= now <= allowed else allowed - (allowed >> 5)

    def check(self, level: int) -> None:
        """Say so, once, if the limit has left so little to the values that white is black."""
        top = self._driver.max_value
        if level * (top if top > 1 else FULL) < FULL and not self._has_warned:
            self._has_warned = True
            print("mbi_drivers: limit_ma leaves this picture black. Raise it, or lower the gain")


class Adder:
    """A mono LED takes the largest of its three entries. Totals must stay below 2 ** 31."""

    def __init__(self, is_mono: bool) -> None:
        self._is_mono = is_mono
        self._total: Callable[..., int] = level_kernels(for_pictures=True).total
        self._thumb = None if is_mono else kernel("pack_thumb")
        self._sums: tuple[Words, ...] = ()

    def load(self, table: "Words") -> None:
        """Take a table as levels.py describes, and so the kind of picture. It is not copied."""
        self._table, self._is_paired = table, False
        if self._thumb and len(table) != RGB_LEVELS and max(table) < 0x8000:
            # Three look-ups then serve two pixels: each one's green and blue, and both reds.
            self._sums = self._sums or (array("H", range(64 * 32)), array("H", range(32 * 32)))
            _add_each(self._sums[0], table[32:96], table[96:])
            _add_each(self._sums[1], table[:32], table[:32])
            self._sum_pairs: Callable[..., int] = self._thumb.total
            self._is_paired = True

    def total(self, picture: "Picture") -> int:
        """An RGB565 picture must start on a 4-byte boundary, as a bytearray does."""
        if self._is_paired and len(picture) > 2 and not len(picture) & 2:
            return self._sum_pairs(picture, self._sums[0], self._sums[1], len(picture) >> 2)
        return self._sum_each(picture, len(self._table) == RGB_LEVELS)

    def _sum_each(self, picture: "Picture", is_rgb: bool) -> int:
        return self._total(
            picture, self._table, len(picture) // (2 + is_rgb), is_rgb, self._is_mono
        )


def _add_each(sums: "Words", rows: "Words", columns: "Words") -> None:
    at = 0
    for row in rows:
        for column in columns:
            sums[at] = row + column
            at += 1
