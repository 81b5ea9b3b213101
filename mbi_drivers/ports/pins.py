"""Turns what the user gave into pins, and keeps track of who holds them."""

from . import RUNTIME, owners

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .pin import Owner, Pin
    from .turns import Turns

elif RUNTIME == "circuitpython":
    from .circuitpython.no_turns import Turns
else:
    from .turns import Turns

_shared: "set[object]" = set()  # the keys of the pins whose owner lets others hold them too
_turns: "dict[object, Turns]" = {}
_exit_hook: object = None


def wrap(name: str, value: object) -> "Pin":
    """`name` is the argument that `value` was given for. Nothing moves."""
    try:
        import machine

        is_native = type(value) in (int, machine.Pin)
    except (ImportError, AttributeError):
        is_native = False
    if is_native:
        from .generic.machine_pin import MachinePin

        return MachinePin(name, value)
    from .circuitpython.board_pin import wrap_other

    return wrap_other(name, value)


def turns_of(clock: "Pin") -> Turns:
    """All that share the wire get the same."""
    return _turns.setdefault(clock.key, Turns())


def check_distinct(pins: "list[Pin]") -> None:
    keys = [pin.key for pin in pins]
    for pin in pins:
        if keys.count(pin.key) > 1:
            raise ValueError("%r is given twice: each signal needs its own pin" % pin.raw)


def claim(owner: "Owner", pins: "list[Pin]", shared: "Sequence[Pin]" = ()) -> None:
    """Shut down whoever held the pins, so that the same line typed twice at the REPL works."""
    for pin in pins:
        if pin.real:
            _watch_for_the_end()
            old = owners.get(pin.key, owner)
            if old is not owner and not (pin in shared and pin.key in _shared):
                old.deinit()
            owners[pin.key] = owner
            (_shared.add if pin in shared else _shared.discard)(pin.key)


def release(owner: "Owner", pins: "list[Pin]") -> None:
    for pin in pins:
        pin.release()
        if owners.get(pin.key) is owner:
            del owners[pin.key]


def _watch_for_the_end() -> None:
    global _exit_hook
    if _exit_hook:
        return
    try:
        if RUNTIME == "micropython":
            from .generic.soft_reset import Tripwire

            _exit_hook = Tripwire(_end_program)
        else:
            _exit_hook = __import__("atexit").register(_end_program) or True
    except (ImportError, AttributeError):
        _exit_hook = True  # RP2 and ESP32 have all that these need


def _end_program() -> None:
    is_resetting = RUNTIME == "micropython"
    for key in owners if is_resetting else list(owners):
        if key in owners:
            owners[key]._end_program(is_resetting)
