"""One file for each chip, on top of this base and the families in onoff.py and scanned.py."""

from .. import ports
from .._guards import finish, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..ports.turns import Turns
    from ..transports import Transport

# MicroPython finds a global several times faster than a builtin.
_type, _int = type, int


class Driver:
    """A sequence of channels. Setting them sends nothing until show().

    Code that a running program may never need lives in modules that load on first use.
    """

    width = 16
    """Outputs on one chip."""
    max_value = 1
    chips: int
    lanes: int
    lines = 1

    # Iout x Rext at a gain of 1 in volts; then, each at 5 V and at 3.3 V: the highest current
    # in mA, the fastest CLK in MHz, the shortest CLK pulse in ns, and any limits on GCLK.
    _LIMITS: "Any"

    # Set by setup.py.
    _bus: "Transport"
    _turns: "Turns"
    _pins: "list[Pin]"
    _limits: "list[Any]"  # those of _LIMITS that apply at this vdd
    _full_ma: "list[float] | None"  # at a gain of 1, for each Rext
    _size: int  # what the kernels may rely on, even if someone assigns to `chips`
    _data: bytearray  # the buffer, as a stream
    _layout: "Any"  # these three are explained in channels.py
    _plan: "Any"
    _put: "Any"
    _copies: "list[tuple[slice, memoryview]]"  # which spread the first word over the buffer

    _users: "Any" = ()  # what is built on this driver, and closes with it
    _shared = ()
    _state = False  # between the constructor and deinit()
    _direct = 0  # the channels below this one take the short way through __setitem__
    _write: "Any" = None

    if TYPE_CHECKING:

        def _begin(self) -> None:
            """From any state to dark and configured, without a flash. Safe to repeat."""

        def _restore(self) -> None:
            """Put mode and registers right, with the chain paused. Safe to repeat."""

        def _darken(self) -> None:
            """Turn the outputs off for good. Safe to repeat."""

        def _halt(self) -> None:
            """Go dark during a soft reset: with no heap, PIO or DMA."""

        def _show(self) -> None:
            """show(), for a caller whose turn it is."""

    def show(self) -> None:
        """Send the buffer and make it visible."""
        self._turns.run(type(self)._show, self)

    def _needs_controller(self) -> bool:
        """Whether the LEDs would come to harm, or get brighter, if the controller stopped."""
        return self._state

    def _close(self) -> None:
        """Give back everything, however far the constructor got. Safe to repeat."""
        self._state = False
        self._direct = 0
        self._data = self._copies = None  # type: ignore[assignment]
        for user in self._users:
            user._close()
        ports.release(self)
        self._turns.cancel(self)
        if self._bus._driver is self:
            self._bus._close()
            self._bus._driver = None

    def deinit(self) -> None:
        """Turn the outputs off, idle the pins, and release clocks and DMA. Safe to repeat."""
        self._turns.run(type(self)._deinit, self)

    def _deinit(self) -> None:
        if self._state:
            try:
                finish(type(self)._darken, self)
            finally:
                finish(type(self)._close, self)

    def __enter__(self) -> "Any":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()

    def _check(self) -> None:
        if not self._state:
            raise RuntimeError("this driver was shut down or replaced: create a new one")

    def __len__(self) -> int:
        self._check()
        return self._size

    def __getitem__(self, index: "Any") -> "Any":
        from .indexing import read

        return read(self, index)

    def __setitem__(self, index: "Any", value: "Any") -> None:
        if (
            _type(index) is _int
            and _type(value) is _int
            and 0 <= index < self._direct
            and 0 <= value <= self.max_value
        ):
            self._put(self._data, self._plan, index, value)
        else:
            self._assign(index, value)

    def _assign(self, index: "Any", value: "Any") -> None:
        if not self._write:
            from .indexing import write

            self._write = write  # an import statement takes longer than a slice
        self._write(self, index, value)

    def fill(self, value: int) -> None:
        """Set every channel. Nothing is sent."""
        self._check()
        word = whole("value", value, 0, self.max_value) << self._layout[4]
        data = self._data
        bits, depth = self._layout[2], self._layout[5]
        if depth == 1:
            word *= 0xFFFF
        for index in range((depth * bits + 7) >> 3):
            if bits == 1:
                data[4 + index] = word >> 8 - 8 * index & 255
            else:
                data[4 + index] = 255 * (word >> 15 - 8 * index // bits & 1)
        for index in range(len(self._copies)):
            data[self._copies[index][0]] = self._copies[index][1]

    def recover(self, every: "int | None" = None) -> None:
        """Restore registers and picture after noise or a power loss.

        `every` also does so at every that-many show() calls from now on; 0 ends that.
        """
        from .recovery import recover

        recover(self, every)

    @property
    def gain(self) -> "Any":
        """The gain really set: one number, or one for each chip where they differ."""
        return 1.0

    @property
    def current_ma(self) -> "Any":
        """The current of a lit channel: one number, or several where they differ."""
        from .current import current_ma

        return current_ma(self)

    def _pause(self) -> None:
        """Make the chain ready for commands."""

    # Undoes _pause() and whatever the commands disturbed. Safe to repeat.
    _resume = _pause
