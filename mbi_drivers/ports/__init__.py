"""The only code that asks which runtime or MCU this is."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

RUNTIME = sys.implementation.name

# Who holds each real pin, so that the same line typed twice at the REPL takes over.
owners: "dict[object, Any]" = {}


def release(owner: "Any") -> None:
    for pin in owner._pins:
        pin.release()
        if owners.get(pin.key) is owner:
            del owners[pin.key]


def kernel(name: str) -> "Any":
    """The module of that name in `native`, or None where it cannot run."""
    if RUNTIME == "micropython":
        try:
            return __import__("mbi_drivers.native." + name, None, None, (name,))
        except (ImportError, SyntaxError, ValueError):
            pass  # left out of the build, no emitter, or built for another CPU
    return None
