"""Estimates the current that a picture draws, and finds how far to dim it for a limit."""

from array import array

from .._guards import FULL, const
from ..graphics import RGB565
from ..ports import kernel
from .packers import level_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..chips.common.driver import Driver
    from ..graphics import Format
    from .levels import Levels
    from .outputs import Output
    from .packers import Picture, Words

_UNIT = const(256)  # sums are in 1/256 mA


class Meter:
    # What the adder's table was made for.
    _form: "Format | None" = None
    _balance: object = None
    _version: object = None
    _has_warned = False
    _rounding = 0  # the most that rounding dimmed values can add to a load

    def __init__(self, output: "Output", levels: "Levels") -> None:
        self._output, self._levels, self._driver = output, levels, output.rating or output.driver()
        self._chips: Driver = self._driver._chain
        self._chips.current_ma  # noqa: B018 (it raises without rext)
        self._adder = Adder(output.is_mono)

    def _currents(self) -> "list[float]":
        """The highest current in mA that a channel of each colour is set to."""
        driver, currents, highest = self._driver, self._chips._currents(), [0.0] * 4
        if min(currents) == max(currents):
            return currents[:1] * 3
        lane_size, width = len(driver) // driver.lanes, driver.width
        for channel in range(len(driver)):
            pixel, place = self._output.locate(channel)
            if pixel >= 0:
                chip = channel // width % driver.chips
                at = self._chips._current_index(channel // lane_size, chip, channel % width)
                highest[place] = max(highest[place], currents[at])
        return [max(highest[place], highest[3]) for place in self._levels.lanes]

    def load(self, picture: "Picture", form: "Format") -> int:
        """The picture's mean current at full brightness. It errs high."""
        version, balance = self._chips._settings_version(), self._levels.balance
        # Any change of the options makes a new balance.
        if form is not self._form or balance is not self._balance or version is not self._version:
            self._version = version
            self._tabulate(form)
        return self._adder.total(picture)

    def _tabulate(self, form: "Format") -> None:
        curve, balance = self._levels.curve(form), self._levels.balance
        self._form, table = None, array("H", curve)
        driver, currents, dropped = self._driver, self._currents(), self._levels.dropped
        per_value = _UNIT / (driver.lines * driver.max_value)
        for colour, current in enumerate(currents):
            for level in range(form.starts[colour], form.starts[colour + 1]):
                value = curve[level] * balance[colour] / (1 << dropped)
                value = int(value + 0.5) if driver.max_value > 1 else value  # or OE does that
                table[level] = int(value * current * per_value + 0.999)
        if driver.max_value > 1:
            dimmest = driver._engine.dimmest if driver._engine else FULL
            self._rounding = int(len(driver) * max(currents) * per_value * dimmest / FULL)
        self._adder.load(table, form)
        self._balance, self._form = balance, form

    def limit(self, milliamps: float) -> int:
        """A limit, in the unit of load()."""
        oe = self._chips._own_pins()
        if self._driver.max_value == 1 and not (oe and oe[0].max_pwm):
            raise ValueError("limit_ma dims on/off chips through OE: pass a PWM pin as oe=")
        return int(milliamps * _UNIT)

    def milliamps(self, picture: "Picture") -> float:
        """What an RGB565 picture would draw with no limit."""
        return self.load(picture, RGB565) / _UNIT * self._levels.brightness / FULL

    def allow(self, limit: int, load: int) -> int:
        """As much of the brightness as keeps that load within the limit."""
        wanted, now = self._levels.brightness, self._levels.level
        limit = max(0, limit - self._rounding)
        while limit >> 19:  # keeps the sums small enough to need no heap
            limit, load = limit >> 1, load + 1 >> 1
        allowed = limit * FULL // max(load, 1)
        if wanted <= allowed:
            return wanted
        # Each change rebuilds the tables, so a brightness that is nearly right stays.
        return now if allowed - (allowed >> 4) <= now <= allowed else allowed - (allowed >> 5)

    def warn_if_black(self) -> None:
        """Say so, once, if the limit has left so little to the values that white is black."""
        top = self._driver.max_value
        if self._levels.left * (2 * top if top > 1 else FULL) < FULL and not self._has_warned:
            self._has_warned = True
            print("mbi_drivers: limit_ma leaves this picture black. Raise it, or lower the gain")


class Adder:
    """A mono LED takes the largest of its three entries. Totals must stay below 2 ** 31."""

    def __init__(self, is_mono: bool) -> None:
        self._is_mono = is_mono
        self._total: Callable[..., int] = level_kernels(for_pictures=True).total
        self._thumb = None if is_mono else kernel("pack_thumb")
        self._sums: tuple[Words, ...] = ()

    def load(self, table: "Words", form: "Format") -> None:
        """The table is not copied."""
        self._table, self._form, self._is_paired = table, form, False
        if self._thumb and form is RGB565 and max(table) < 0x8000:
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
        return self._sum_each(picture, len(picture) // self._form.pixel_bytes)

    def _sum_each(self, picture: "Picture", count: int) -> int:
        return self._total(picture, self._table, count, self._form.is_rgb, self._is_mono)


def _add_each(sums: "Words", rows: "Words", columns: "Words") -> None:
    at = 0
    for row in rows:
        for column in columns:
            sums[at] = row + column
            at += 1
