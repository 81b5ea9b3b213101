"""Drivers for Macroblock LED chips on MicroPython, CircuitPython and CPython.

Names load on first use, so one chip costs the heap of one chip and one transport.
"""

from .ports import RUNTIME, Compactly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ._exports import *  # noqa: F403

__version__ = "0.3.0"

# Each name's module. As keywords the names are interned, and MicroPython lists no others.
_HOMES = dict(  # noqa: C408
    connect="transports.choose",
    BitBangTransport="transports.bitbang",
    SPITransport="transports.spi",
    PIOTransport="transports.pio",
    count_chips="transports.readback",
    OneHotRows="scan.row_drivers",
    ShiftRows="scan.row_drivers",
    Multiplexed="chips.signs",
    Greys="chips.signs",
    Strip="chips.common.strip",
    Panel="panels.panel",
    DMG1083="panels",
    Hacklab88="panels",
    HUB75="panels.hub75",
    self_test="diagnosis.selftest",
    probe="diagnosis.probing",
    find_commands="diagnosis.commands",
    find_panel="panels.guide",
    # The chips. `make manifest` writes these.
    FM6353="chips.icn2053",
    ICN2053="chips",
    ICND2153="chips.icn2053",
    MBI5020="chips.plain",
    MBI5023="chips.plain",
    MBI5024="chips.plain",
    MBI5026="chips",
    MBI5030="chips",
    MBI5034="chips",
    MBI5035B="chips.plain",
    MBI5037="chips",
    MBI5039="chips",
    MBI5042="chips",
    MBI5043="chips",
    MBI5120="chips.plain",
    MBI5124="chips",
    MBI5151="chips",
    MBI5152="chips",
    MBI5153="chips",
    MBI5168="chips",
    MBI5169="chips",
    MBI5252="chips",
    MBI5324="chips",
    # End of the chips.
)
_IS_BOARD = RUNTIME != "cpython"
_listing = 0  # how many more of the names asked for are only being listed


class WiringError(RuntimeError):
    """The chain answered wrongly, or a pin that the call needs is not wired."""


def _load(name: str) -> "Any":
    home = "chips." + name.lower() if _HOMES[name] == "chips" else _HOMES[name]
    with Compactly():
        return getattr(__import__("mbi_drivers." + home, None, None, (name,)), name)


def _on_call(name: str) -> "Callable[..., object]":
    return lambda *args, **keywords: _load(name)(*args, **keywords)


def _find(name: str) -> object:
    """MicroPython lists a module by asking it for every word that it knows: dir() once, from
    "__dir__" on, and Tab twice, from "ArithmeticError" on. Loading them all would take seconds.
    """
    global _listing
    if name in _HOMES:
        if not _listing:
            return _load(name)
        _listing -= 1
        return _on_call(name)
    if name == "panels" and not _listing:  # MicroPython comes here for `from ... import panels`
        return __import__("mbi_drivers.panels", None, None, (name,))
    if _IS_BOARD and (name == "__dir__" or (name == "ArithmeticError" and not _listing)):
        _listing = sum(each not in globals() for each in _HOMES) * (1 if name == "__dir__" else 2)
    raise AttributeError("mbi_drivers has no " + name)


if TYPE_CHECKING:
    pass  # with __getattr__, a type checker would accept any name
else:
    __getattr__, __all__ = _find, ["WiringError"] + list(_HOMES)
    if _IS_BOARD:
        # Before 1.26, `import *` takes only what is here already.
        globals().update({name: _on_call(name) for name in _HOMES if name.islower()})
    else:

        def __dir__():
            return __all__ + list(globals())
