"""Drivers for Macroblock LED chips on MicroPython, CircuitPython and CPython.

Names load on first use, so one chip costs the heap of one chip and one transport.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._exports import *  # noqa: F403

__version__ = "0.2.0"

# Each name, then its module. As a dict this would cost every program 400 bytes more.
_HOMES = """
connect transports
BitBangTransport transports.bitbang
SPITransport transports.spi
PIOTransport transports.pio
count_chips transports.readback
OneHotRows scan.rows
ShiftRows scan.rows
Multiplexed chips.multiplexed
self_test diagnosis.selftest
probe diagnosis.probing
"""


class WiringError(RuntimeError):
    """The chain answered wrongly, or a pin that the call needs is not wired."""


def __getattr__(name: str) -> object:
    words = _HOMES.split()
    home = dict(zip(words[::2], words[1::2])).get(name)
    if name.startswith("MBI"):
        home = "chips." + name.lower()
    try:
        # MicroPython also comes here for `from mbi_drivers import panels`.
        module = __import__("mbi_drivers." + (home or name), None, None, (name,))
    except ImportError as error:
        if name.lower() not in str(error).lower():
            raise
        raise AttributeError("mbi_drivers has no " + name)
    return getattr(module, name) if home else module
