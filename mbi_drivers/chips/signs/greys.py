"""Grey levels on on/off chips, static or multiplexed, which PIO and DMA keep up with no CPU."""

from ..._guards import ANY_LARGE, finish, fixed, whole
from ...ports.pins import check_distinct, claim, release
from ...ports.rp2.pio_engine import PlaneScan, check
from ...scan.rows import Selector
from ..common.channels import Channels
from ..common.frame import FULL
from ..common.onoff import OnOffDriver
from .forwarded import of_the_chips
from .plane_editor import Planes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...scan.rows import Rows


class Greys(Channels):
    """Channels of `bits` bits, numbered as a scan chip's: by lane, line, chip, then output."""

    bits: int = fixed("bits")
    address: object = fixed("address")
    brightness = of_the_chips("brightness")
    gain = of_the_chips("gain")
    current_ma = of_the_chips("current_ma")

    _is_testing = False
    _lit = _next_lit = FULL  # the share of its time for which a panel has OE on

    def __init__(
        self,
        driver: OnOffDriver,
        *,
        bits: int = 8,
        lines: int = 1,
        address: "Rows | Sequence[object]" = (),
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        if not isinstance(driver, OnOffDriver):
            raise TypeError("Greys takes the driver of an on/off chip, not %r" % (driver,))
        bits, lines = whole("bits", bits, 1, 8), whole("lines", lines, 1, 32)
        oe, chip = driver._grey_shape()
        pins, _, order = driver._row_shape()
        bus, self._rows = driver._transport(), Selector(address, lines)
        check_distinct(pins + self._rows.pins)
        check(bus, oe, self._rows.pins)
        self.driver, self.max_value, self._turns = driver, (1 << bits) - 1, bus._wiring().turns
        self.width = self._width = driver.width
        self._given = {"chips": driver.chips, "lanes": driver.lanes, "lines": lines}
        self._given.update(bits=bits, address=address)
        self._scan = scan = PlaneScan(bus, oe, self._rows, (bits, driver.chips * self.width), chip)
        if driver._has_greys():
            with self._turns:
                driver._serve(None)  # the same line typed again needs its memory and its PIO
        planes = Planes((driver.lanes, lines, driver.chips, driver.width), bits, order)
        self._planes, self._swap = planes, scan.swap
        planes.await_swap = scan.await_swap
        scan.reserve()
        try:
            self._open(planes)  # type: ignore[arg-type]
            with self._turns:
                driver._serve(self, self)
            claim(self, self._rows.pins)
            with self._turns:
                scan.park()
                driver._resume()
        except BaseException:
            finish(Greys._close, self)
            raise
        driver._attach(self)

    def __repr__(self) -> str:
        return "<Greys, %d bits, %d line(s) on %r>" % (self.bits, self.lines, self.driver)

    @property
    def needs_refresh(self) -> bool:
        return False

    def refresh(self, passes: int = 1) -> None:
        """Returns at once: the picture stays lit by itself."""
        self._check()
        whole("passes", passes, 0, ANY_LARGE)

    def _dim(self, level: int) -> int:
        """As far as OE can do it, no grey is lost."""
        self._next_lit = max(level, self._scan.dimmest)
        return level * FULL // self._next_lit

    def _show(self) -> None:
        """OE goes down before the picture that needs it, and up after."""
        if self._next_lit < self._lit:
            finish(Greys._retime, self)
        self._planes.flip(self._swap)
        if self._next_lit > self._lit:
            self._scan.await_swap()
            finish(Greys._retime, self)

    def _retime(self) -> None:
        self._scan.dim(self.driver._level() * self._next_lit // FULL)
        self._lit = self._next_lit

    def _recover(self) -> None:
        self.driver._recover()  # every pass sends the picture anyway

    def _chain(self) -> OnOffDriver:
        return self.driver

    # What the driver calls.

    def _pause(self) -> None:
        if self._is_open:
            finish(PlaneScan.stop, self._scan)

    def _resume(self) -> None:
        if self._is_open and not self._is_testing:
            self._scan.dim(self.driver._level() * self._lit // FULL)
            self._scan.start(self._planes.front)

    def _halt(self) -> None:
        if self._is_open:
            self._is_open = False
            self._scan.halt()

    def _watch_rows(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        return [("row", pin) for pin in watch.rows(self._rows.pins, self._rows.steps)]

    # The chip's LED tests.

    def _on_each_line(self, test: "Callable[[], list[int]]") -> "list[int]":
        size, found = self.chips * self._width, []
        self._check()
        try:
            with self._turns:
                self._is_testing = True  # the planes must not start again between the rows
                self._pause()
            for line in range(self.lines):
                self._rows.select(line)
                found += [
                    (each // size * self.lines + line) * size + each % size for each in test()
                ]
        finally:
            finish(Greys._end_test, self)
        return sorted(found)

    def _end_test(self) -> None:
        self._is_testing = False
        self._turns.run(type(self.driver)._resume, self.driver)

    if TYPE_CHECKING:  # a type checker would take __getattr__ for any name

        def open_channels(self) -> list[int]: ...

        def short_channels(self, lower_supply: Callable[[bool], object] = ...) -> list[int]: ...

        def leaky_channels(self) -> list[int]: ...

        def overheated_chips(self) -> list[int]: ...

    else:

        def __getattr__(self, name):
            """Only the tests that the chip has."""
            if name == "driver" or name not in self.driver._tests():
                raise AttributeError("Greys has no %s; its `driver` may" % name)
            test = getattr(self.driver, name)
            if name not in ("open_channels", "short_channels"):
                return test  # no row has a part in it
            return lambda *args, **named: self._on_each_line(lambda: test(*args, **named))

    def _darken(self) -> None:
        self.driver._deinit()

    def _end_program(self, is_resetting: bool) -> None:
        self.driver._end_program(is_resetting)

    def _close(self) -> None:
        if self._scan is not None:
            self._scan.close()
            if self._rows.pins and self._is_open:
                self._rows.output()
                self._rows.clear()
            release(self, self._rows.pins)
        self._is_open = False
        self._scan = self._planes = self._swap = None  # type: ignore[assignment]
        Channels._close(self)
