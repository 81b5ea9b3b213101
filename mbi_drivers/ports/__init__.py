"""The only code that asks which runtime or MCU this is."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

RUNTIME = sys.implementation.name
IS_RP2350 = "RP2350" in getattr(sys.implementation, "_machine", "")

# Who holds each real pin, so that the same line typed twice at the REPL takes over.
owners: "dict[object, Any]" = {}


def release(owner: "Any") -> None:
    for pin in owner._pins:
        pin.release()
        if owners.get(pin.key) is owner:
            del owners[pin.key]


def pwm_channel(gpio: "int | None") -> "int | None":
    """On an RP2: twice the number of the pin's PWM slice, plus 1 for the slice's half B."""
    if gpio is None or not sys.platform.lower().startswith("rp2"):
        return None
    return gpio & 15 if gpio < 32 else 16 + (gpio & 7)


def kernel(name: str) -> "Any":
    """The module of that name in `native`, or None where it cannot run."""
    if RUNTIME == "micropython":
        try:
            return __import__("mbi_drivers.native." + name, None, None, (name,))
        except (ImportError, SyntaxError, ValueError):
            pass  # left out of the build, no emitter, or built for another CPU
    return None


_exit_hook: object = None


def darken_at_exit() -> None:
    """See to it that no row stays on, and no dimming stops, when the program's pins do."""
    global _exit_hook
    if _exit_hook:
        return
    if RUNTIME != "micropython":
        import atexit

        atexit.register(_deinit_all)
        _exit_hook = True
        return
    try:
        from .soft_reset import Tripwire

        _exit_hook = Tripwire(_halt_all)
    except (ImportError, AttributeError):
        _exit_hook = True  # RP2 and ESP32 have littlefs; others need deinit()


def _deinit_all() -> None:
    for owner in list(owners.values()):
        if owner._needs_controller():
            owner.deinit()


def _halt_all() -> None:
    for key in owners:  # values() would need the heap
        owner = owners[key]
        if owner._needs_controller():
            owner._halt()
