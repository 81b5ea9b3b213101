"""The base of every chip's driver: its limits, its pins, its commands and its tests."""

from ..._guards import ANY_LARGE, finish, fixed, whole
from ...ports.pins import check_distinct, claim, release
from ...transports import MAX_CHIPS, wires_of
from ...transports.stream import stream
from ..limits import Rating
from .channels import Channels
from .frame import Frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...transports import Transport
    from ..limits import Limits, PerChip
    from .strip import Strip

    Result = TypeVar("Result")


class Driver(Channels):
    """A subclass's constructor checks its arguments after this one's, and then calls _start()."""

    rext: "PerChip | None" = fixed("rext")
    vdd: float = fixed("vdd")

    _LIMITS: "Limits"
    _TESTS: "tuple[str, ...]" = ()  # the names of its LED tests
    _GROUPS = 1  # of a chip's outputs, each with an OE and an Rext of its own
    _HAS_REGISTERS = False
    _strip: "Strip | None" = None
    _order: "list[int] | None" = None  # the channel of each output, if not the usual one

    def __init__(self, bus: "Transport", chips: int, rext: "PerChip | None", vdd: float) -> None:
        self._bus, self._wires, self._chain = bus, wires_of(bus), self
        self._turns, lanes = self._wires.turns, self._wires.lanes
        chips = whole("chips", chips, 1, MAX_CHIPS)
        self._arguments = {"chips": chips, "lanes": lanes, "lines": 1, "rext": rext, "vdd": vdd}
        self._width = self.width
        self._pins: list[Pin] = []
        resistors = self._GROUPS if self._GROUPS > 1 else lanes
        self._rating = Rating(
            type(self).__name__, self._LIMITS, self._wires.top_hz, vdd, rext, resistors
        )

    def __repr__(self) -> str:
        parts = ["%d chip%s" % (self.chips, "s" * (self.chips > 1))]
        parts += [
            "%d %s" % (self._arguments[n], n) for n in ("lanes", "lines") if self._arguments[n] > 1
        ]
        if self._rating.full_ma:
            currents = self._currents()
            low, high = min(currents), max(currents)
            parts.append("%.1f mA" % low if low == high else "%.1f to %.1f mA" % (low, high))
        parts += [] if self._is_open else ["shut down"]
        return "<%s, %s>" % (type(self).__name__, ", ".join(parts))

    @property
    def pixels(self) -> "Strip":
        """The same buffer as RGB pixels, which send nothing until show()."""
        if self._strip is None:
            from .strip import OnOffPixels, Strip

            self._strip = (Strip if self.max_value > 1 else OnOffPixels)(self, auto_write=False)
        return self._strip

    @pixels.setter
    def pixels(self, value: "Strip") -> None:
        self._strip = value

    # What a family supplies, beside what Channels asks for.
    if TYPE_CHECKING:

        def _begin(self) -> None:
            """From any state to dark and configured, without a flash. Safe to repeat."""

        def _restore(self) -> None:
            """Put mode and registers right, with the chain paused. Safe to repeat."""

        def _go_dark(self) -> None:
            """Dark with or without clocks, until _recover_picture(). Safe to repeat."""

        def _halt(self) -> None:
            """Go dark during a soft reset: with no heap, PIO or DMA."""

        def _harmless_command(self) -> int | None:
            """The count of an LE pulse that changes nothing if it is sent next, if there is one."""

        def _pause(self) -> None:
            """Make the chain ready for commands."""

        def _resume(self) -> None:
            """Undo _pause(), and whatever the commands disturbed. Safe to repeat."""

        def _watch_scan(self, watch: Watch) -> list[tuple[str, Pin]]:
            """While paused, move GCLK and the rows in its sight. Returns them, with names."""

        # From Gain, or from OnOffDriver for the chips that have none.
        gain: Any
        current_ma: Any

        def _check_start(self) -> None:
            """Raise if the chips must not be started with these settings."""

        def _currents(self) -> list[float]:
            """In mA: one for each Rext, or for each chip where there is a gain."""

        def _current_index(self, lane: int, chip: int, output: int) -> int:
            """Which of _currents() an output has."""

        def _settings_version(self) -> object:
            """Another object whenever the currents may have changed."""

        def _turn_down(self, gain: float) -> None:
            """Set this gain, if there is one and it is still as at power-on."""

    # From the constructor to deinit().

    def _start(
        self,
        counts: "list[int]",
        shift: int = 0,
        ceiling_hz: int = ANY_LARGE,
    ) -> None:
        """Make the last checks, and only then move pins. The arguments are Frame's and CLK's."""
        wires, bus = self._wires, self._bus
        check_distinct(wires.pins + self._pins)
        if wires.whole_bytes and (self._HAS_REGISTERS or (self._TESTS and wires.sdo[0])):
            bus._refuse_commands(type(self).__name__, not self._HAS_REGISTERS)
        self._check_start()
        shape = (self.lanes, self.lines, self.chips, self._width)
        is_plain = shape[:2] == (1, 1) and not self._order
        if wires.is_inherited:
            self._bind_transport()
            self._open(Frame(shape, counts, shift, self._order), is_plain)
            return
        try:
            bus._open(self, min(ceiling_hz, self._rating.top_hz(self.chips)), self._rating.pulse_ns)
            self._bind_transport()
            claim(self, self._pins)
            self._open(Frame(shape, counts, shift, self._order), is_plain)
            with self._turns:
                try:
                    finish(type(self)._begin, self)
                except KeyboardInterrupt:
                    self._deinit()  # the chips are started, so they can be left properly dark
                    raise
        except BaseException:
            finish(type(self)._close, self)
            raise

    def _bind_transport(self) -> None:
        """Once, and not at every frame: binding allocates."""
        self._send = self._bus._send

    def _close(self) -> None:
        Channels._close(self)
        release(self, self._pins)
        self._bus._close(self)

    def _end_program(self, is_resetting: bool) -> None:
        if self._is_open:
            if is_resetting:
                self._is_open = False
                self._halt()
            else:
                self.deinit()

    def _tests(self, unattended: bool = False) -> "tuple[str, ...]":
        """With `unattended`, only those that need no help from the user."""
        return self._TESTS

    def _own_pins(self) -> "list[Pin]":
        return self._pins

    # Commands and tests.

    def _stream(self, count: int) -> bytearray:
        return stream(self.lanes, [(count, count)])

    def _command(self, count: int, us: int = 0) -> None:
        """Send a command, and leave the chips alone for `us` afterwards, Ctrl-C or not."""
        data = self._stream(count)
        try:
            self._send(data)
        finally:
            finish(self._wires.clk.sleep_us, us)

    def _while_paused(self, action: "Callable[..., Result]", *args: object) -> "Result":
        try:
            self._pause()
            return action(*args)
        finally:
            finish(type(self)._resume, self)

    def _recover(self) -> None:
        self._while_paused(finish, type(self)._restore, self)

    def _inspect(self, test: "Callable[..., Result]", *args: object) -> "Result":
        """Prove the chain, then run test(reader, *args): a loose SDO must not read as all good."""
        from .inspector import Inspector

        self._check()
        reader = Inspector(self._bus, self.chips, self.lines, self._order or range(self._width))
        with self._turns:
            try:
                self._pause()
                reader.prove(self.chips, self._width)
                return test(reader, *args)
            finally:
                finish(type(self)._resume, self)
