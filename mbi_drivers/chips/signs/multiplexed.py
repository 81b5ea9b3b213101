"""Rows of LEDs that take turns on one chain of on/off chips, as in a mono sign."""

from ..._guards import finish, fixed, whole
from ...ports.pins import check_distinct, claim, release
from ...scan.lit import KeptLit
from ...scan.rows import Selector
from ...transports import wires_of
from ..common.channels import Channels
from ..common.frame import Frame
from ..common.onoff import OnOffDriver
from .forwarded import of_the_chips

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...scan.rows import Rows


class Multiplexed(Channels, KeptLit):
    """A driver for `lines` rows, numbered as a scan chip's: by lane, line, chip, then output.

    The CPU makes the scan, and leaves OE off between passes.
    """

    address: object = fixed("address")
    brightness = of_the_chips("brightness")
    gain = of_the_chips("gain")
    current_ma = of_the_chips("current_ma")
    rext = of_the_chips("rext")
    vdd = of_the_chips("vdd")

    _row = 0
    _is_testing = False

    def __init__(
        self,
        driver: OnOffDriver,
        *,
        lines: int,
        address: "Rows | Sequence[object]",
        line_us: int = 400,
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        if not isinstance(driver, OnOffDriver):
            raise TypeError("Multiplexed takes the driver of an on/off chip, not %r" % (driver,))
        pins, counts, order = driver._row_shape()
        self.driver, self.line_us = driver, line_us
        self.width = self._width = driver.width
        self._turns, lines = wires_of(driver._transport()).turns, whole("lines", lines, 1, 32)
        self._given = {"chips": driver.chips, "lanes": driver.lanes, "lines": lines}
        self._given["address"], self._rows = address, Selector(address, lines)
        check_distinct(pins + self._rows.pins)
        frame = Frame((driver.lanes, lines, driver.chips, driver.width), counts, 0, order)
        frame.buffer().own()
        self._open(frame)
        self[0] = 0  # loads the code that writes channels, before a panel's map breaks the heap up
        try:
            with self._turns:
                driver._serve(self)
            claim(self, self._rows.pins)
            self._rows.output()
            self._rows.clear()
            self._rows.select(0)
        except BaseException:
            self._is_open = False
            finish(Multiplexed._release, self)
            raise
        driver._attach(self)

    def __repr__(self) -> str:
        return "<Multiplexed, %d lines on %r>" % (self.lines, self.driver)

    @property
    def needs_refresh(self) -> bool:
        return True

    @property
    def line_us(self) -> int:
        """How long each row is lit."""
        return self._line_us

    @line_us.setter
    def line_us(self, value: int) -> None:
        self._line_us = whole("line_us", value, 1, 100_000)

    def _show(self) -> None:
        """Make the buffer the picture that refresh() scans, and scan it once."""
        self._frame.keep()
        self._pass()
        if self._timer:
            self._timer.revive()

    def _pass(self) -> None:
        if self._is_open and not self._is_testing:
            try:
                for data in self._frame.shown:
                    self.driver._flash(data, self._line_us)
                    self._next_line()
            finally:
                finish(Multiplexed._park, self)

    def _next_line(self) -> None:
        self._row = (self._row + 1) % self._rows.lines
        self._rows.select(self._row)

    def _park(self) -> None:
        """Dark, with row 0 selected. Safe to repeat."""
        self.driver._blank()
        self._rows.select(self._row)
        while self._row:
            self._next_line()
        self._is_testing = False

    def _recover(self) -> None:
        self.driver._recover()  # every pass sends the picture anyway

    def _chain(self) -> OnOffDriver:
        return self.driver

    def _watch_rows(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        return [("row", pin) for pin in watch.rows(self._rows.pins, self._rows.steps)]

    def _on_each_line(self, test: "Callable[[], list[int]]") -> "list[int]":
        """Run one of the driver's tests with each row selected in turn."""
        size, found = self.chips * self._width, []
        self._check()
        try:
            with self._turns:
                self._is_testing = True  # no pass may move the rows between the tests
            for line in range(self.lines):
                found += [
                    (each // size * self.lines + line) * size + each % size for each in test()
                ]
                self._next_line()
        finally:
            finish(Multiplexed._park, self)
        return sorted(found)

    if TYPE_CHECKING:  # a type checker would take __getattr__ for any name

        def open_channels(self) -> list[int]: ...

        def short_channels(self) -> list[int]: ...

    else:

        def __getattr__(self, name):
            """Only the tests that the chip has."""
            if name in ("open_channels", "short_channels") and name in self.driver._tests():
                return lambda: self._on_each_line(getattr(self.driver, name))
            raise AttributeError("Multiplexed has no %s; its `driver` may" % name)

    def _darken(self) -> None:
        self.driver._deinit()

    def _end_program(self, is_resetting: bool) -> None:
        self.driver._end_program(is_resetting)

    def _release(self) -> None:
        release(self, self._rows.pins)

    def _close(self) -> None:
        if self._is_open:
            self.background = False
            self._rows.clear()
            self._release()
        Channels._close(self)
