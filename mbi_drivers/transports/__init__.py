"""Transports move bits and know no chip."""

from .._guards import finish, fixed, number, whole
from ..ports.pins import check_distinct, claim, release, turns_of, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, Protocol, TypeVar

    from ..ports.pin import Pin
    from ..ports.watch import Watch

    Result = TypeVar("Result")

    class User(Protocol):
        """The driver that has a transport."""

        def _bind_transport(self) -> None: ...

        def _deinit(self) -> None: ...

        def _end_program(self, is_resetting: bool) -> None: ...

        def _own_pins(self) -> list[Pin]: ...

        def _while_paused(self, action: "Callable[..., Result]", *args: object) -> "Result": ...


MAX_CHIPS = 1024


def _listed(pins: object) -> "Sequence[object]":
    return pins if isinstance(pins, (tuple, list, range)) else (pins,)


class Wires:
    """A transport's pins, and what its driver needs to know of it. Making one moves nothing."""

    asked_hz = 0
    """The user's baudrate."""
    top_hz = 0
    """The rate that the transport reached before any chip had a say."""
    is_hardware = True
    """A peripheral has the pins, so the CPU must borrow them."""
    whole_bytes = False
    """It cannot send single clocks, and so no count but 0."""
    user: "User | None" = None
    is_inherited = False
    """The driver that is being made takes over from the user, so it must move nothing."""

    def __init__(self, sdi: object, clk: object, le: object, sdo: object) -> None:
        self.sdi = [wrap("sdi", pin) for pin in _listed(sdi)]
        self.sdo = [None if pin is None else wrap("sdo", pin) for pin in _listed(sdo)]
        self.clk, self.le = wrap("clk", clk), wrap("le", le)
        self.lanes = whole("the number of sdi lanes", len(self.sdi), 1, 12)
        if len(self.sdo) not in (1, self.lanes):
            raise ValueError("sdo takes one pin, or a pin or None for each sdi lane")
        self.outputs = [self.clk] + self.sdi + [self.le]
        self.pins = self.outputs + [pin for pin in self.sdo if pin]
        check_distinct(self.pins)
        self.turns = turns_of(self.clk)

    def send_by_hand(self, word: int, clocks: int, count: int) -> None:
        """Repeat a 16-bit word on every lane. For a soft reset: it needs no heap and no PIO."""
        level = 0
        self.le.halt(0)
        for pin in self.outputs:
            pin.halt(0)
        while clocks:
            clocks -= 1
            if word >> (clocks & 15) & 1 != level:
                level ^= 1
                for pin in self.sdi:
                    pin.value(level)
            if clocks < count:
                self.le.value(1)
            self.clk.value(1)
            self.clk.value(0)
        self.le.value(1)
        self.le.value(0)


class Transport:
    """`sdi` is one pin, or a tuple of pins for parallel lanes. `sdo` is the end of lane 0, or
    a tuple with one pin or None for each lane. `baudrate` is a ceiling in Hz.
    """

    baudrate: int = fixed("baudrate")
    """The clock rate really set, in Hz."""
    lanes: int = fixed("lanes")
    sdi: object = fixed("sdi")
    clk: object = fixed("clk")
    le: object = fixed("le")
    sdo: object = fixed("sdo")

    _MADE_BY = "connect()"
    _arguments: "dict[str, Any]" = {}
    _early_values: "dict[object, Any]" = {}
    _is_shut_down = False
    _shared: "Sequence[Pin]" = ()  # those that another transport may hold too

    def __init__(
        self, *, sdi: object, clk: object, le: object, sdo: object = None, baudrate: int = 4_000_000
    ) -> None:
        asked_hz = int(number("baudrate", baudrate, 1000, 100_000_000))
        self._wires = Wires(sdi, clk, le, sdo)
        self._wires.asked_hz = asked_hz
        self._arguments = {"sdi": sdi, "clk": clk, "le": le, "sdo": sdo, "lanes": self._wires.lanes}
        self._held = self._wires.pins
        self._check()
        self._open(None, self._wires.asked_hz, 0)
        self._wires.top_hz = self.baudrate

    def __repr__(self) -> str:
        return "<%s, %d lane(s), %d Hz>" % (type(self).__name__, self.lanes, self.baudrate)

    def deinit(self) -> None:
        """Darken the driver on this transport, if any, and give everything back."""
        self._wires.turns.run(Transport._deinit, self)

    def _deinit(self) -> None:
        try:
            if self._wires.user is not None:
                self._wires.user._deinit()
        finally:
            finish(self._close, self._wires.user)
            self._is_shut_down = True

    def _end_program(self, is_resetting: bool) -> None:
        if self._wires.user is not None:
            self._wires.user._end_program(is_resetting)

    # What each kind of transport supplies.
    if TYPE_CHECKING:

        def _check(self) -> None:
            """Raise if it cannot use these pins. Nothing has moved yet."""

        def _start(self, ceiling_hz: int, pulse_ns: int) -> int:
            """Take the hardware, idle the outputs, and return the rate. Also changes the rate."""

        def _send(self, data: bytearray) -> None:
            """Send all of a stream, even through Ctrl-C: a short LE pulse is another command.

            That holds from the call on, so a `finally` can rely on it to send exactly once.
            """

        def _watch(self, data: bytearray, watch: "Watch") -> None:
            """Send a short stream slowly, and let `watch` see the pins."""

        def _exchange(self, data: bytes) -> bytearray:
            """With `whole_bytes`: shift these in, and return what came out."""

        def _refuse_commands(self, chip: str, only_for_tests: bool) -> None:
            """With `whole_bytes`: raise, and name the cure."""

        def _stop(self) -> None:
            """Undo _start(), however far it got. Safe to repeat."""

        def _begin(self, data: bytearray) -> None:
            """As _send(), but it may return while `data` is still going out."""

        def _end(self) -> None:
            """Wait for what _begin() started. Safe to repeat."""

        def _lend(self) -> None:
            """Let the CPU have the pins, until _reclaim()."""

        def _reclaim(self) -> None: ...

    # What the other layers call.

    def _wiring(self) -> Wires:
        if self._is_shut_down:
            raise RuntimeError("this transport was shut down or replaced: call connect() again")
        return self._wires

    def _open(self, user: "User | None", ceiling_hz: int, pulse_ns: int) -> int:
        """Shut the last user down, and run no faster than this. Returns the rate."""
        turns = self._wires.turns
        if self._wires.user is not None:
            with turns:
                self._wires.user._deinit()
        try:
            self._wires.user = user
            claim(self, self._held, self._shared)
            self._ceiling_hz, self._pulse_ns = min(self._wires.asked_hz, ceiling_hz), pulse_ns
            with turns:
                self._arguments["baudrate"] = self._start(self._ceiling_hz, pulse_ns)
            for pin in self._wires.sdo:
                if pin and pin in self._held:
                    pin.input()
        except BaseException:
            finish(self._close, user)
            raise
        return self.baudrate

    def _close(self, user: "User | None") -> None:
        """Until the next user opens it. Safe to repeat."""
        if user is self._wires.user:
            self._stop()
            release(self, self._held)
            self._wires.user = None

    def _while_idle(self, action: "Callable[..., Result]", *args: object) -> "Result":
        """Run action(*args) with the chain open, and its driver, if any, paused."""
        if self._wires.user is None:
            self._open(None, self._wires.asked_hz, 0)
        with self._wires.turns:
            return (
                action(*args)
                if self._wires.user is None
                else self._wires.user._while_paused(action, *args)
            )

    def _give_up_pio(self) -> None:
        """Send by the CPU until the next user, so that PIO has room. Safe to repeat."""

    def _ceiling(self) -> int:
        return self._ceiling_hz


def wires_of(bus: object) -> Wires:
    """Raises unless that is a transport which can still be used."""
    if not isinstance(bus, Transport):
        raise TypeError("bus must be what connect() returns, not %r" % (bus,))
    return bus._wiring()
