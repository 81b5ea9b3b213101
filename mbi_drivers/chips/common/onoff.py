"""The family whose outputs are on or off, and dimmed together through OE."""

from ... import WiringError
from ..._guards import ALL, collapse, const, finish, fixed, spread, whole
from ...ports import kernel
from ...ports.pins import wrap
from ...transports.stream import constant
from .driver import Driver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...scan.engine import Columns, Engine
    from ...transports import Transport
    from ..limits import PerChip
    from .channels import User
    from .frame import Frame
    from .inspector import Inspector

_PWM_HZ = const(4000)
_FULL = const(65535)


class OnOffDriver(Driver):
    """`_pins` are the OE pins."""

    oe: object = fixed("oe")
    oe_active: int = fixed("oe_active")

    _DATA_LATCH = 0
    _CLOCKED_LATCH = 0  # a count that latches where the clock never stops, if there is one
    _SHIFTS_DARK = False  # OE must not move between clocks
    _sign: "User | None" = None
    _dimming: "Any" = None  # dimming.py, once used: an import statement would slow a fade
    _is_lit = False  # OE is letting the picture through now
    _rests_lit = False  # and is to, whenever nothing else is going on

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: object = None,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        oe_active: int = 0,
    ) -> None:
        """`oe=None` means that OE is grounded, and `oe_active` is the level that lights the LEDs.

        `rext` is in ohms and `vdd` in volts.
        """
        Driver.__init__(self, bus, chips, rext, vdd)
        self._arguments.update(oe=oe, oe_active=oe_active)
        if oe is not None:
            pins = spread("oe", oe, self._GROUPS) if isinstance(oe, (tuple, list)) else [oe]
            self._pins = [wrap("oe", pin) for pin in pins]
        self._on = whole("oe_active", oe_active, 0, 1)
        if oe_active and oe is None:
            raise ValueError("oe_active describes the OE pin: pass that as oe=")
        self._duties, self._is_dimmed = [_FULL] * len(self._pins), False
        self._shortest_oe_ns = self._rating.shortest_oe_ns
        self._prepare()
        self._start([self._DATA_LATCH])

    def _prepare(self) -> None:
        """Check the chip's own arguments, and work out its first register words."""

    def _open(self, frame: "Frame", is_plain: bool = False) -> None:
        self._buffer, self._shown = frame.buffer().own()[0], frame.buffer().kept(True)[0]
        Driver._open(self, frame, is_plain)

    def _begin(self) -> None:
        for pin in self._pins:
            if pin.starts_low and not self._on:
                self._send(self._shown)  # OE will dip, so the latch must be dark first
            pin.output(1 - self._on)
        self._send(self._shown)
        self._restore_chips()

    def _restore_chips(self) -> None:
        """With OE off, put the chips' mode and registers right."""

    def _restore(self) -> None:
        self._blank()
        self._restore_chips()
        self._send(self._shown)

    def _go_dark(self) -> None:
        self._blank()
        self._send_level(0)

    def _darken(self) -> None:
        self._rests_lit = False
        self._go_dark()

    def _end_program(self, is_resetting: bool) -> None:
        """A chain at full brightness keeps its picture by itself."""
        if self._engine or (self._duties and min(self._duties) < _FULL):
            Driver._end_program(self, is_resetting)

    def _halt(self) -> None:
        for pin in self._pins:
            pin.halt(1 - self._on)
        if self._engine:
            self._engine.halt()

    def _harmless_command(self) -> "int | None":
        self._send(self._shown)
        return None if self._DATA_LATCH else 0

    def _pause(self) -> None:
        if self._engine:
            self._blank()

    def _blank(self) -> None:
        self._is_lit = False
        if self._engine:
            finish(type(self._engine).pause, self._engine)
        for pin in self._pins:
            pin.hold(1 - self._on)

    def _light(self) -> None:
        for index in range(len(self._pins)):
            pin, duty = self._pins[index], self._duties[index]
            if 0 < duty < _FULL:
                pin.pwm(_PWM_HZ, duty if self._on else _FULL - duty)
            else:
                pin.hold(self._on if duty else 1 - self._on)

    def _resume(self) -> None:
        if self._rests_lit and not self._is_lit:
            self._light()
            self._is_lit = True
        elif self._engine:
            self._engine.resume()

    def _show(self) -> None:
        if self._is_lit:
            self._shown[ALL] = self._buffer
            self._send(self._shown)
        else:
            self._show_blanked(0)

    def _show_blanked(self, us: int) -> None:
        """With OE off while the bits move, and for `us` longer."""
        try:
            self._rests_lit = not self._engine
            self._blank()
            self._shown[ALL] = self._buffer
            self._send(self._shown)
        finally:
            self._wires.clk.sleep_us(us)
            finish(OnOffDriver._resume, self)

    def _send_level(self, level: int) -> None:
        """Latch all ones or all zeros."""
        self._send(constant(self.lanes, self.chips * self._width, self._DATA_LATCH, level))

    def _require_oe(self, name: str) -> None:
        self._check()
        if not self._pins:
            raise WiringError("%s needs OE: wire it to a pin and pass that as oe=" % name)

    # The current, on the chips that have no gain.

    @property
    def gain(self) -> "Any":
        return 1.0

    @gain.setter
    def gain(self, value: "Any") -> None:
        raise AttributeError("%s has no gain: use brightness, or change Rext" % type(self).__name__)

    @property
    def current_ma(self) -> "Any":
        """The current of a lit channel: one number, or several where they differ."""
        return collapse(self._currents())

    @current_ma.setter
    def current_ma(self, value: "Any") -> None:
        self.gain = value

    def _currents(self) -> "list[float]":
        return self._rating.known_ma()

    def _current_index(self, lane: int, chip: int, output: int) -> int:
        return output % self._GROUPS if self._GROUPS > 1 else lane

    def _check_start(self) -> None:
        self._rating.check_current(self._rating.full_ma)

    def _settings_version(self) -> object:
        return None

    def _turn_down(self, gain: float) -> None:
        pass

    # Brightness.

    @property
    def brightness(self) -> "Any":
        """0.0 to 1.0, by PWM on OE. With several OE pins, one value or one for each."""
        return collapse([round(duty / _FULL, 4) for duty in self._duties] or [1.0])

    @brightness.setter
    def brightness(self, value: "Any") -> None:
        self._check()
        dimming = self._dimming = self._dimming or kernel(None, "chips.common.dimming")
        before, has_greys = (self._duties, self._is_dimmed), self._has_greys()
        duties, is_dimmed = dimming.duties_for(value, self._pins, has_greys, self._shortest_oe_ns)
        if has_greys:
            self._check_greys(duties)
        self._duties, self._is_dimmed = duties, is_dimmed
        try:
            self._turns.run(OnOffDriver._apply_duties, self)
        except Exception as error:
            self._duties, self._is_dimmed = before
            self._turns.run(OnOffDriver._apply_duties, self)
            raise dimming.no_pwm(error)

    def _apply_duties(self) -> None:
        self._rests_lit, self._is_lit = not self._engine, False
        finish(OnOffDriver._use_duties, self)

    def _use_duties(self) -> None:
        if self._engine:
            self._engine.set_brightness(self._duties)
        else:
            OnOffDriver._resume(self)

    # The silent tests that several chips have.

    def _detect(self, reader: "Inspector", count: int, oe_us: int = 0) -> "list[int]":
        """700 ns with OE off; or, if `oe_us`, until OE has been on for that long."""
        from ...ports.strobe import strobe

        pulse = strobe(self._pins, [_FULL], self._on) if oe_us else bool
        self._blank()
        try:
            self._command(count, 1)
        finally:
            finish(pulse, oe_us)  # nothing else ends such a test
        self._relight()
        return reader.channels()

    def _relight(self) -> None:
        if not self._engine:
            self._resume()  # reading back is slow, and disturbs nothing

    def _detect_heat(self, reader: "Inspector", count: int) -> "list[int]":
        self._command(count, 1)
        return reader.hot_chips()

    # What a sign calls.

    def _columns(self, sign: str) -> "Columns":
        from ...scan.engine import Columns

        self._require_oe(sign)
        clocks, top_hz = self.chips * self._width, self._rating.top_hz(self.chips)
        columns = Columns(self._bus, self._pins, self._on, clocks, self._shortest_oe_ns, top_hz)
        columns.latch, columns.clocked_latch = self._DATA_LATCH, self._CLOCKED_LATCH
        columns.shifts_dark = self._SHIFTS_DARK
        columns.order, columns.duties = self._order, self._duties
        return columns

    def _make_way(self, engine: "Engine") -> None:
        """The same line typed again needs the memory and the PIO of the greys before it."""
        if self._has_greys() and not engine.needs_cpu:
            self._serve(None, None)

    def _serve(self, sign: "User | None", engine: "Engine | None") -> None:
        """From now on only that engine turns OE on. It takes over from any earlier sign."""
        if self._sign is not None:
            self._sign._close()
        self._rests_lit = False
        self._blank()
        self._sign, self._engine = sign, engine

    def _check_greys(self, duties: "list[int]") -> None:
        """Raise unless bit planes can run with this brightness and the chip's settings."""
        if min(duties) != max(duties):
            raise ValueError("greys take one brightness for all OE pins: use white_balance")

    def _has_greys(self) -> bool:
        return bool(self._engine and not self._engine.needs_cpu)

    def _close(self) -> None:
        if self._sign is not None:
            self._sign._close()
        Driver._close(self)

    def _watch_scan(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        rows = self._engine and self._engine.rows
        return [("row", pin) for pin in watch.rows(rows.pins, rows.steps)] if rows else []
