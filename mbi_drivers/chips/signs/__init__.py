"""Rows and greys on on/off chips: channels that an engine keeps lit."""

from ..._guards import finish, fixed, get_early, set_early, whole
from ...ports.pins import check_distinct, claim, release
from ...scan.lit import KeptLit
from ...scan.rows import Selector
from ..common.channels import Channels
from ..common.onoff import OnOffDriver
from .plane_editor import PlaneEditor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ...scan.cpu_engine import CpuEngine
    from ...scan.engine import Columns, Engine
    from ...scan.rows import Rows
    from ..common.channels import User


def _of_the_chips(name: str) -> "Any":
    def get(self: "Sign") -> object:
        return getattr(self.driver, name) if self._arguments else get_early(self, name)

    def put(self: "Sign", value: object) -> None:
        if self._arguments:
            setattr(self.driver, name, value)
        else:
            set_early(self, name, value)

    return property(get, put)


def _wiring(
    driver: OnOffDriver, lines: int, address: "Rows | Sequence[object]", sign: str
) -> "tuple[Columns, Selector]":
    """What an engine is made from. Nothing moves."""
    if not isinstance(driver, OnOffDriver):
        raise TypeError("%s takes the driver of an on/off chip, not %r" % (sign, driver))
    columns, rows = driver._columns(sign), Selector(address, whole("lines", lines, 1, 32))
    check_distinct(columns.wires.pins + columns.oe + rows.pins)
    return columns, rows


class Sign(Channels, KeptLit):
    """Channels are numbered as a scan chip's: by lane, line, chip, then output."""

    address: object = fixed("address")
    brightness = _of_the_chips("brightness")
    gain = _of_the_chips("gain")
    current_ma = _of_the_chips("current_ma")
    rext = _of_the_chips("rext")
    vdd = _of_the_chips("vdd")

    _engine: "Engine"
    _discharge_us = 1000  # our choice: it depends on the board, and no document has a figure

    def __init__(self, driver: OnOffDriver, engine: "Engine", address: object) -> None:
        self._engine, self._turns = engine, engine.columns.wires.turns
        try:
            with self._turns:
                driver._make_way(engine)
                engine.open()
                self._take(driver, engine, address)
            claim(self, engine.rows.pins)
            with self._turns:
                engine.set_brightness(engine.columns.duties)
                engine.rows.start()
                driver._resume()
        except BaseException:
            finish(Sign._close, self)
            raise

    def _take(self, driver: OnOffDriver, engine: "Engine", address: object) -> None:
        """Become the channels of an engine that is open."""
        self.driver = self._chain = driver
        self._engine, self._turns = engine, engine.columns.wires.turns
        self.width = self._width = driver.width
        self.max_value = (1 << engine.bits) - 1
        self._arguments = {"chips": driver.chips, "lanes": driver.lanes, "lines": engine.rows.lines}
        self._arguments.update(bits=engine.bits, address=address)
        self._editor = PlaneEditor(engine, driver.width)
        self._open(self._editor)  # type: ignore[arg-type]
        driver._serve(self, engine)

    @property
    def needs_refresh(self) -> bool:
        return self._engine.needs_cpu

    @property
    def discharge_us(self) -> int:
        """How long short_channels() waits on each row, for the one before to fall to 0 V."""
        return self._discharge_us

    @discharge_us.setter
    def discharge_us(self, value: int) -> None:
        self._discharge_us = whole("discharge_us", value, 0, 1_000_000)

    def _show(self) -> None:
        self._editor.publish()
        self._engine.resume()  # in case a full heap kept it from that
        self._engine.poll()
        if self._timer:
            self._timer.revive()

    def _pass(self) -> None:
        self._engine.poll()

    def _recover(self) -> None:
        self._chain._recover()  # every pass sends the picture anyway

    def _note_picture(self) -> None:
        """A panel has put one straight into the engine."""
        self._editor.forget()
        self._count_frame()

    def _on_each_line(self, test: "Callable[[], list[int]]", wait_us: int) -> "list[int]":
        """Run one of the driver's tests on each row, once it has been selected for that long."""
        engine, found = self._engine, []
        size = engine.columns.clocks
        self._check()
        try:
            with self._turns:
                engine.is_held = True
                finish(type(engine).pause, engine)
            for line in range(self.lines):
                if wait_us and self.lines > 1:
                    engine.columns.wires.clk.sleep_us(wait_us)
                found += [
                    (each // size * self.lines + line) * size + each % size for each in test()
                ]
                engine.rows.advance()
        finally:
            finish(Sign._end_test, self)
        return sorted(found)

    def _end_test(self) -> None:
        if self._is_open:
            self._engine.rows.rewind()
            self._engine.is_held = False
            self._turns.run(type(self._chain)._resume, self._chain)

    if TYPE_CHECKING:  # a type checker would take __getattr__ for any name

        def open_channels(self) -> list[int]: ...

        def short_channels(self, lower_supply: Callable[[bool], object] = ...) -> list[int]: ...

        def leaky_channels(self) -> list[int]: ...

        def overheated_chips(self) -> list[int]: ...

    else:

        def __getattr__(self, name):
            """Only the tests that the chip has."""
            if name == "driver" or name not in self.driver._tests():
                raise AttributeError("%s has no %s; its `driver` may" % (type(self).__name__, name))
            test = getattr(self.driver, name)
            if name not in ("open_channels", "short_channels"):
                return test  # no row has a part in it
            return lambda *args, **named: self._on_each_line(
                lambda: test(*args, **named), self._discharge_us * (name == "short_channels")
            )

    def _darken(self) -> None:
        self._chain._deinit()

    def _end_program(self, is_resetting: bool) -> None:
        self._chain._end_program(is_resetting)

    def _close(self) -> None:
        rows = self._engine.rows
        self.background = False
        self._engine.close()
        if self._is_open:
            rows.output()
            rows.clear()
        release(self, rows.pins)
        Channels._close(self)
        self._editor = None  # type: ignore[assignment]


class Greys(Sign):
    """Grey levels of `bits` bits, static or multiplexed, which hardware keeps up with no CPU."""

    bits: int = fixed("bits")

    def __init__(
        self,
        driver: OnOffDriver,
        *,
        bits: int = 8,
        lines: int = 1,
        address: "Rows | Sequence[object]" = (),
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        from ...scan.choose_engine import plane_engine

        columns, rows = _wiring(driver, lines, address, "Greys")
        driver._check_greys(columns.duties)
        kind = plane_engine(columns.wires, columns.oe, rows)
        engine = kind(columns, rows, whole("bits", bits, 1, kind.MOST_BITS))
        Sign.__init__(self, driver, engine, address)

    def __repr__(self) -> str:
        return "<Greys, %d bits, %d line(s) on %r>" % (self.bits, self.lines, self.driver)


def on_engine(
    driver: OnOffDriver, engine: "Engine", address: object, users: "Sequence[User]"
) -> Greys:
    """For an engine that is running already."""
    sign = object.__new__(Greys)
    sign._take(driver, engine, address)
    for user in users:
        sign._attach(user)
    return sign


class Multiplexed(Sign):
    """A driver for `lines` rows. The CPU makes the scan, and leaves OE off between passes."""

    _engine: "CpuEngine"

    def __init__(
        self,
        driver: OnOffDriver,
        *,
        lines: int,
        address: "Rows | Sequence[object]",
        line_us: int = 400,
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        from ...scan.cpu_engine import CpuEngine

        columns, rows = _wiring(driver, lines, address, "Multiplexed")
        self.line_us = line_us
        Sign.__init__(self, driver, CpuEngine(columns, rows, 1), address)
        self.line_us = line_us

    def __repr__(self) -> str:
        return "<Multiplexed, %d lines on %r>" % (self.lines, self.driver)

    @property
    def line_us(self) -> int:
        """How long each row is lit."""
        return self._line_us

    @line_us.setter
    def line_us(self, value: int) -> None:
        self._line_us = whole("line_us", value, 1, 100_000)
        if self._arguments:
            self._engine.line_us = self._line_us
