"""Rows of LEDs that take turns on one chain of on/off chips, as in a mono sign."""

from array import array

from .. import ports
from .._guards import finish, whole
from ..scan.lit import KeptLit
from ..scan.rows import Rows
from ..scan.selector import Selector
from .indexing import position, store
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Multiplexed(KeptLit):
    """A driver for `lines` rows, numbered as a scan chip's: by lane, line, chip, then output.

    The CPU makes the scan, and leaves OE high between passes.
    """

    max_value = 1
    needs_refresh = True

    _users: "Any" = ()
    _shared = ()
    _state = False

    def __init__(
        self, driver: OnOffDriver, *, lines: int, address: "Any", line_us: int = 400
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        from ..ports import setup

        if not isinstance(driver, OnOffDriver):
            raise TypeError("Multiplexed takes the driver of an on/off chip, not %r" % (driver,))
        driver._require_oe("multiplexing")
        self.driver, self._turns = driver, driver._turns
        self.lanes, self.chips, self.width = driver.lanes, driver.chips, driver.width
        self.lines = whole("lines", lines, 1, 32)
        self._line_us = whole("line_us", line_us, 1, 100_000)
        rows = address if isinstance(address, Rows) else Rows(address)
        rows._check(self.lines)
        self._pins = [setup.wrap("address", pin) for pin in rows._given]
        setup.check(driver._bus._pins + driver._pins + self._pins)
        size = self.chips * self.width
        self._values = array("H", bytes(2 * len(driver) * self.lines))
        view = memoryview(self._values)
        self._rows = [view[at : at + size] for at in range(0, len(view), size)]
        driver.fill(0)
        self._frames = [bytearray(driver._data) for _ in range(self.lines)]
        self._selector = Selector(rows, self._pins, self.lines)
        self._is_busy = False
        self._line = self._every = self._frames_shown = 0
        if hasattr(driver, "_owner"):
            driver._owner._close()  # the same line typed again takes over, and keeps the driver
        try:
            setup.claim(self)
            driver._is_blank = True
            driver._blank()
            self._selector.clear()
            self._selector.select(0)
        except BaseException:
            finish(ports.release, self)
            raise
        self._state = True
        driver._users += (self,)
        driver._owner = self  # type: ignore[attr-defined]

    def _check(self) -> None:
        if not self._state:
            raise RuntimeError("this driver was shut down or replaced: create a new one")

    def __len__(self) -> int:
        self._check()
        return len(self._values)

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return [self._values[each] for each in range(len(self))[index]]
        return self._values[position(index, len(self))]

    def __setitem__(self, index: "Any", value: "Any") -> None:
        if isinstance(index, slice):
            span: Any = range(len(self))[index]
            if len(span) != len(value):
                raise ValueError("the slice has %d channels but got %d" % (len(span), len(value)))
        else:
            span, value = (position(index, len(self)),), (value,)
        for channel, each in zip(span, [whole("value", each, 0, 1) for each in value]):
            self._values[channel] = each

    def fill(self, value: int) -> None:
        """Set every channel. Nothing is sent."""
        self._check()
        value = whole("value", value, 0, 1)
        for channel in range(len(self._values)):
            self._values[channel] = value

    def show(self) -> None:
        """Make the buffer the picture that refresh() scans, and scan it once."""
        self._check()
        self._frames_shown += 1
        if self._every and self._frames_shown >= self._every:
            self.recover(self._every)
        self._turns.run(Multiplexed._show, self)

    def _show(self) -> None:
        driver, size = self.driver, self.chips * self.width
        for line in range(self.lines):
            for lane in range(self.lanes):
                store(driver, lane * size, self._rows[lane * self.lines + line], size, 2)
            self._frames[line][driver._everything] = driver._data
        self._pass()
        if self._timer:
            self._timer.revive()

    def _next_line(self) -> None:
        self._line = (self._line + 1) % self.lines
        self._selector.select(self._line)

    def _park(self) -> None:
        """Dark, with row 0 selected. Safe to repeat."""
        self.driver._blank()
        self._selector.select(self._line)
        while self._line:
            self._next_line()
        self._is_busy = False

    def _pass(self) -> None:
        driver = self.driver
        # `_is_blank` is None while a command or deinit() has the bus.
        if self._is_busy or not driver._state or driver._is_blank is None:
            return
        try:
            self._is_busy = True
            for line in range(self.lines):
                driver._bus._send(self._frames[line])
                driver._unblank()
                driver._bus._clk.sleep_us(self._line_us)
                driver._blank()
                self._next_line()
        finally:
            finish(Multiplexed._park, self)

    def recover(self, every: "int | None" = None) -> None:
        """As a chip driver's recover(). Every pass sends the picture anyway."""
        self._check()
        if every is not None:
            self._every, self._frames_shown = whole("every", every, 0, 1 << 29), 0
        self.driver.recover()

    def _pause(self) -> None:
        self.driver._is_blank = None
        self.driver._pause()

    def _resume(self) -> None:
        self.driver._is_blank = None  # keeps OE high
        self.driver._resume()
        self.driver._is_blank = True

    def _between_passes(self, action: "Any") -> "Any":
        try:
            self._is_busy = True
            return action()
        finally:
            finish(Multiplexed._park, self)

    def _on_each_line(self, test: str) -> "list[int]":
        """Run one of the driver's tests with each row selected in turn."""
        driver, size, found = self.driver, self.chips * self.width, []
        self._check()
        for line in range(self.lines):
            for channel in getattr(driver, test)():
                found.append((channel // size * self.lines + line) * size + channel % size)
            self._next_line()
        return sorted(found)

    def __getattr__(self, name: str) -> "Any":
        """Only the tests that the chip has."""
        if name in ("open_channels", "short_channels") and hasattr(self.driver, name):
            return lambda: self._between_passes(lambda: self._on_each_line(name))
        raise AttributeError("Multiplexed has no %s; its `driver` may" % name)

    @property
    def brightness(self) -> "Any":
        """0.0 to 1.0, by PWM on OE."""
        return self.driver.brightness

    @brightness.setter
    def brightness(self, value: "Any") -> None:
        self.driver.brightness = value

    def deinit(self) -> None:
        """Turn the outputs off and give the pins back. Safe to repeat."""
        if self._state:
            self.driver.deinit()

    def _needs_controller(self) -> bool:
        return False  # its driver answers for it

    def _close(self) -> None:
        if self._state:
            self.background = False
            self._selector.clear()
            for user in self._users:
                user._close()
            ports.release(self)
            self._state = False

    def __enter__(self) -> "Multiplexed":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
