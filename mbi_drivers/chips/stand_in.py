"""Keeps a panel's greys lit without a driver, whose code would take a third of the panel's heap."""

from .._guards import const, finish, whole
from ..ports import Compactly, owners
from ..ports.pins import claim, release, wrap
from ..scan.engine import Columns
from ..transports import MAX_CHIPS, wires_of
from ..transports.stream import constant
from .limits import Rating

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from ..ports.pin import Pin
    from ..scan.engine import Engine
    from ..scan.rows import Selector
    from ..transports import Transport
    from .common.channels import User
    from .record import Chip
    from .signs import Greys

    Result = TypeVar("Result")

_OUTPUTS = const(16)


class StandIn:
    """For chips that need only their record. It is their transport's user, and holds their pins."""

    engine: "Engine" = None  # type: ignore[assignment]
    _is_open = False
    _users: "tuple[User, ...]" = ()

    def __init__(self, chip: "Chip", bus: "Transport", chips: int, settings: "dict[str, Any]"):
        """`settings` are the keywords of the chip's driver. Nothing moves."""
        assert chip.limits
        self._chip, self._chips, self._settings = chip, chips, settings
        clocks, oe = _OUTPUTS * whole("chips", chips, 1, MAX_CHIPS), [wrap("oe", settings["oe"])]
        self._wires = wires = wires_of(bus)
        self.rating = rating = Rating(
            chip.name, chip.limits, wires.top_hz, settings["vdd"], settings["rext"], wires.lanes
        )
        rating.check_current(rating.full_ma)
        columns = Columns(bus, oe, 0, clocks, rating.shortest_oe_ns, rating.top_hz(chips))
        self._columns, columns.latch, columns.clocked_latch = (
            columns,
            chip.latch,
            chip.clocked_latch,
        )

    def __repr__(self) -> str:
        return "<%s, %d chips, %d lanes>" % (self._chip.name, self._chips, self._wires.lanes)

    def start(self, kind: "type[Engine]", rows: "Selector", bits: int) -> None:
        columns = self._columns
        self._pins, self._is_open = columns.oe + rows.pins, True
        try:
            columns.bus._open(self, columns.top_hz, self.rating.pulse_ns)
            claim(self, self._pins)
            with self._wires.turns:
                columns.oe[0].output(1)
                self._latch_zeros()
                self._set_up()
                self.engine = engine = kind(columns, rows, bits)
                engine.open()
                engine.set_brightness(columns.duties)
                rows.start()
                engine.resume()
        except BaseException:
            finish(StandIn._close, self)
            raise

    def make_driver(self, address: object, action: "Callable[..., Greys] | None" = None) -> "Greys":
        """It takes over, by `action` or on_engine(). If this raises, nothing has changed."""
        self._check()
        self._wires.is_inherited = True
        try:
            with Compactly():
                from .signs import on_engine

                chips = self._chip.driver()(self._columns.bus, self._chips, **self._settings)
                sign = (action or on_engine)(chips, self.engine, address, self._users)
        finally:
            self._wires.is_inherited = False
        self._wires.user = chips
        for pin in self._pins:
            if pin.real:
                owners[pin.key] = chips if pin in self._columns.oe else sign
        return sign

    def _latch_zeros(self) -> None:
        self._columns.bus._send(
            constant(self._wires.lanes, self._columns.clocks, self._chip.latch, 0)
        )

    def _set_up(self) -> None:
        if self._chip.start:
            from .set_up import set_up

            set_up(self._chip, self._columns.bus._send, self._wires.lanes, self._chips)

    # As a driver's.

    def deinit(self) -> None:
        self._wires.turns.run(StandIn._deinit, self)

    def recover(self, every: None) -> None:
        """Every pass sends the picture anyway."""
        self._check()
        self._wires.turns.run(StandIn._restart, self)

    def _restart(self) -> None:
        self._check()
        self._while_paused(finish, StandIn._set_up, self)

    def _check(self) -> None:
        if not self._is_open:
            raise RuntimeError("this driver was shut down or replaced: create a new one")

    def _attach(self, user: "User") -> None:
        self._users += (user,)

    def _while_paused(self, action: "Callable[..., Result]", *args: object) -> "Result":
        try:
            finish(type(self.engine).pause, self.engine)
            return action(*args)
        finally:
            finish(type(self.engine).resume, self.engine)

    def _deinit(self) -> None:
        if self._is_open and self._wires.user is self:
            try:
                finish(StandIn._darken, self)
            finally:
                finish(StandIn._close, self)
        elif self._is_open and self._wires.user is not None:
            self._wires.user._deinit()  # a callback asked before the driver took over

    def _darken(self) -> None:
        self.engine.pause()
        self._latch_zeros()
        self.engine.rows.clear()

    def _close(self) -> None:
        self._is_open = False
        if self.engine:
            self.engine.close()
        for user in self._users:
            user._close()
        release(self, self._pins)
        self._columns.bus._close(self)

    def _end_program(self, is_resetting: bool) -> None:
        if not is_resetting:
            self.deinit()
        elif self._is_open:
            self._is_open = False
            self._columns.oe[0].halt(1)
            self.engine.halt()

    def _own_pins(self) -> "list[Pin]":
        return self._columns.oe

    def _bind_transport(self) -> None:
        """It sends too seldom to keep a bound method."""
