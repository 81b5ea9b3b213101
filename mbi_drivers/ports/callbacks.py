"""Work that runs from MicroPython's scheduler, whose short queue is shared with the user."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_CTRL_C = 3


def in_hard_interrupt() -> bool:
    """Only there is the heap locked already."""
    micropython.heap_lock()
    return bool(micropython.heap_unlock())


def soon(action: "Callable[[], None]") -> bool:
    """Queue the action, if there is room."""
    try:
        micropython.schedule(passing_ctrl_c_on, action)
    except RuntimeError:
        return False
    return True


def passing_ctrl_c_on(action: "Callable[[], object]") -> object:
    """Run a callback's work. MicroPython would print a Ctrl-C that came meanwhile, and go on."""
    try:
        return action()  # the jump at the end of a `try` is one more place to lose it
    except KeyboardInterrupt:
        return _type_ctrl_c()


def _type_ctrl_c() -> object:
    """The terminal is the only way to make an exception pending. No branch may follow that."""
    import io
    import os

    class Keyboard(io.IOBase):
        def readinto(self, data: bytearray) -> int:
            data[0] = _CTRL_C
            return 1

    terminal = os.dupterm(Keyboard())  # type: ignore[attr-defined]
    try:
        return os.dupterm_notify(None)  # type: ignore[attr-defined]
    finally:
        os.dupterm(terminal)  # type: ignore[attr-defined]
