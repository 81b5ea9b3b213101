"""What a chip's driver and a multiplexed sign have in common: a sequence of channels to show."""

from ..._guards import ANY_LARGE, const, finish, fixed, whole
from ...ports import SEARCHES_BASES, kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any, Protocol, overload

    from typing_extensions import Self

    from ...ports.turns import Turns
    from ...scan.engine import Engine
    from .darkness import Darkness
    from .frame import Frame

    class User(Protocol):
        """A panel or sign, which closes with what it is built on."""

        def _close(self) -> None: ...


_FULL = const(1024)  # as in _guards.py
# MicroPython finds a global several times faster than a builtin.
_type, _int = type, int


def position(index: object, size: int, what: str = "channel") -> int:
    try:
        return whole(what, index, -size, size - 1) % size
    except ValueError:
        raise IndexError("%s %s does not exist: they run from 0 to %d" % (what, index, size - 1))


def _check_count(values: "Any", span: range) -> None:
    try:
        if len(values) == len(span):
            return
    except TypeError:
        raise TypeError("a slice takes a list or array of values; fill() sets all to one")
    raise ValueError("the slice has %d channels but got %d values" % (len(span), len(values)))


class Channels:
    """Setting channels sends nothing until show()."""

    width = 16
    """Outputs on one chip."""
    max_value = 1
    chips: int = fixed("chips")
    lanes: int = fixed("lanes")
    lines: int = fixed("lines")

    _MADE_BY = "the constructor"
    _arguments: "dict[str, Any]" = {}
    _early_values: "dict[object, Any]" = {}
    brightness: "Any"
    _width: int  # a subclass may take `width` for its own use, once the constructor has run
    _turns: "Turns"
    _frame: "Frame"
    _chain: "Any"  # the Driver of the chips themselves
    _is_open = False  # between the constructor and deinit()
    _users: "tuple[User, ...]" = ()
    _engine: "Engine | None" = None  # of a sign, and of its chips
    _value_scale = _FULL  # of the brightness, where that scales the values
    _direct_channels = 0  # the channels below this one take the short way through __setitem__
    _every = _frames = 0
    _masks: "Any" = None  # chips/masks.py, once used

    # What a subclass supplies. Each is called in its own turn.
    if TYPE_CHECKING:

        def _show(self) -> None: ...

        def _recover(self) -> None:
            """Put modes and registers right."""

        def _darken(self) -> None:
            """Turn the outputs off for good. Safe to repeat."""

        @overload
        def __getitem__(self, index: int) -> int: ...
        @overload
        def __getitem__(self, index: slice) -> list[int]: ...
        def __getitem__(self, index: int | slice) -> int | list[int]: ...

    else:

        def __getitem__(self, index):
            if isinstance(index, slice):
                return [self[each] for each in range(len(self))[index]]
            channel = position(index, len(self))
            return self._frame.editor().load(channel)

    def _open(self, frame: "Frame", is_plain: bool = False) -> None:
        """A plain chain has one lane and one line, and its outputs in their usual order."""
        self._frame, self._size = frame, self.lanes * self.lines * self.chips * self._width
        self._in_turn = self._turns.run
        self._show_action: Callable[[Any], None] = type(self)._show
        if is_plain:
            self._put, buffer = kernel("put", "chips.common.samples").put, frame.buffer()
            self._line, self._layout = buffer.own()[0], buffer.layout
            self._direct_channels = self._size
        # That search takes longer than the work. A user's class is left as it was written.
        if SEARCHES_BASES:
            for name in ("max_value", "_value_scale"):
                setattr(self, name, getattr(self, name))
            if type(self).__module__.startswith("mbi_drivers."):
                for name in ("__setitem__", "_set", "show", "_check"):
                    setattr(type(self), name, getattr(type(self), name))
        self._is_open = True

    def _close(self) -> None:
        """Give back everything, however far the constructor got. Safe to repeat."""
        self._is_open, self._direct_channels, self._show_action = False, 0, Channels._check
        self._frame = self._line = None  # type: ignore[assignment]
        for user in self._users:
            user._close()
        self._turns.cancel(self)

    def _check(self) -> None:
        if not self._is_open:
            raise RuntimeError("this driver was shut down or replaced: create a new one")

    def deinit(self) -> None:
        """Turn the outputs off, idle the pins, and release clocks and DMA. Safe to repeat."""
        self._turns.run(Channels._deinit, self)

    def _deinit(self) -> None:
        if self._is_open:
            self._value_scale = _FULL  # dimming a dark frame could need heap that is not there
            try:
                finish(type(self)._darken, self)
            finally:
                finish(type(self)._close, self)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()

    def __len__(self) -> int:
        self._check()
        return self._size

    def __iter__(self) -> "Iterator[int]":
        return (self[channel] for channel in range(len(self)))

    def __setitem__(self, index: "int | slice", value: "int | Sequence[int]") -> None:
        if (
            _type(index) is _int
            and _type(value) is _int
            and 0 <= index < self._direct_channels  # type: ignore[operator]
            and 0 <= value <= self.max_value  # type: ignore[operator]
        ):
            self._put(self._line, self._layout, index, value)
        else:
            self._set(index, value)

    def _set(self, index: "int | slice", value: "int | Sequence[int]") -> None:
        if isinstance(index, slice):
            span = range(self._direct_channels or len(self))[index]
            _check_count(value, span)
            self._frame.editor().store_slice(span, value, self.max_value)
        else:
            channel, value = position(index, len(self)), whole("value", value, 0, self.max_value)
            self._frame.editor().store(channel, value, 1, 0)

    def fill(self, value: int) -> None:
        """Set every channel. Nothing is sent."""
        self._check()
        value = whole("value", value, 0, self.max_value)
        self._frame.buffer().fill(value)

    def set_outputs(self, chip: int, bits: int, *, lane: int = 0, line: int = 0) -> None:
        """Turn each OUTn of one chip fully on or off, by bit n. Nothing is sent."""
        self._check()
        if not self._masks:
            self._masks = kernel(None, "chips.masks").Masks(self, self._width)
        self._masks.store(self._frame, self._masks.first_channel(chip, lane, line), bits)

    def show(self) -> None:
        """Send the buffer and make it visible."""
        self._in_turn(self._show_action, self)

    def _show_counted(self) -> None:
        """Takes the place of _show() once `every` is given, so that others pay nothing for it."""
        self._count_frame()
        self._show()

    def _count_frame(self) -> None:
        if self._every:
            self._frames += 1
            if self._frames >= self._every:
                self._frames = 0
                self._recover()

    def recover(self, every: "int | None" = None) -> None:
        """Restore registers and picture after noise or a power loss.

        `every` also does so at every that-many show() calls from now on; 0 ends that.
        """
        self._check()
        if every is not None:
            self._every, self._frames = whole("every", every, 0, ANY_LARGE), 0
            self._show_action = Channels._show_counted
        self._turns.run(type(self)._recover_picture, self)

    def _recover_picture(self) -> None:
        self._recover()

    def dark(self) -> "Darkness":
        """`with leds.dark():` is for whatever stops the clocks. The picture returns afterwards."""
        from .darkness import Darkness

        return Darkness(self._chain, self._turns)

    def _attach(self, user: "User") -> None:
        self._users += (user,)
