"""Transports move bits and know no chip."""

from .. import ports
from .._guards import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..ports.turns import Turns
    from ..ports.watch import Watch

MAX_CHIPS = 1024


class Transport:
    """`sdi` is one pin, or a tuple of pins for parallel lanes. `sdo` is the end of lane 0, or
    a tuple with one pin or None for each lane. `baudrate` is a ceiling in Hz.
    """

    baudrate: int
    """The clock rate really set, in Hz."""
    lanes: int

    # Set by setup.py.
    _sdi: "list[Pin]"
    _sdo: "list[Any]"
    _clk: "Pin"
    _le: "Pin"
    _pins: "list[Pin]"
    _rates: "tuple[int, int]"  # asked for, and what that gave before any chip had a say
    _ceiling: int
    _pulse_ns: int
    _driver: "Any"
    _turns: "Turns"
    _state: "bool | None"  # open; closed until the next driver comes; None after deinit()

    _shared: "Any" = ()  # keys of the pins that another transport may hold too
    _known: "Any"  # a stream that was analysed: set it to None after changing a header
    _spare: "bytearray | None" = None  # set aside for the next driver's frame
    _is_hardware = True  # a peripheral has the pins, so the CPU must borrow them
    _whole_bytes = False  # cannot send single clocks, and so no count but 0

    def __init__(
        self, *, sdi: "Any", clk: "Any", le: "Any", sdo: "Any" = None, baudrate: int = 4_000_000
    ) -> None:
        from .setup import init

        init(self, sdi, clk, le, sdo, baudrate)

    def __repr__(self) -> str:
        return "<%s, %d lane(s), %d Hz>" % (type(self).__name__, self.lanes, self.baudrate)

    def deinit(self) -> None:
        """Darken the driver on this transport, if any, and give everything back."""
        self._turns.run(type(self)._deinit, self)

    def _deinit(self) -> None:
        try:
            if self._driver is not None:
                self._driver._deinit()
        finally:
            finish(type(self)._close, self)
            self._state = None

    def _needs_controller(self) -> bool:
        """Whether the LEDs would come to harm, or get brighter, if the controller stopped."""
        return self._driver is not None and bool(self._driver._needs_controller())

    def _halt(self) -> None:
        self._driver._halt()

    def _send_by_hand(self, word: int, clocks: int, count: int) -> None:
        """Repeat a 16-bit word on every lane. For a soft reset: it needs no heap and no PIO."""
        self._le.halt(0)
        self._clk.halt(0)
        level = 0
        for pin in self._sdi:
            pin.halt(level)
        while clocks:
            clocks -= 1
            if word >> (clocks & 15) & 1 != level:
                level ^= 1
                for pin in self._sdi:
                    pin.value(level)
            if clocks < count:
                self._le.value(1)
            self._clk.value(1)
            self._clk.value(0)
        self._le.value(1)
        self._le.value(0)

    def _close(self) -> None:
        """Undo _start(), however far it got. Safe to repeat."""
        ports.release(self)
        if self._state:
            self._state = False

    if TYPE_CHECKING:

        def _check(self) -> None:
            """Raise if this transport cannot use these pins. Nothing has moved yet."""

        def _start(self) -> None:
            """Take the hardware, idle the outputs, and set `baudrate`. Also changes the rate."""

        def _watch(self, data: bytearray, watch: "Watch") -> None:
            """Send a short stream slowly, and let `watch` see the pins."""

        def _send(self, data: bytearray) -> None:
            """Send all of a stream, even through Ctrl-C: a short LE pulse is another command.

            That holds from the call on, so a `finally` can rely on it to send exactly once.
            """


def connect(
    *, sdi: "Any", clk: "Any", le: "Any", sdo: "Any" = None, baudrate: int = 4_000_000
) -> Transport:
    """Return the fastest transport that this board and these pins allow."""
    from . import setup

    return setup.connect({"sdi": sdi, "clk": clk, "le": le, "sdo": sdo, "baudrate": baudrate})
