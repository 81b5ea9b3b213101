"""The only code that asks which runtime or MCU this is."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Owner

RUNTIME = sys.implementation.name
BOARD: str = getattr(sys.implementation, "_machine", sys.platform)
IS_RP2 = sys.platform.lower().startswith("rp2")
IS_ESP32 = sys.platform == "esp32"
# On CircuitPython a line takes far longer to pack than to send, and heap is short.
SENDS_IN_BACKGROUND = RUNTIME == "micropython"
HAS_PIO_LOOPS = IS_RP2 and RUNTIME == "micropython"  # see pio_loop.py
# A board looks through a class's bases again at every use of a name.
SEARCHES_BASES = RUNTIME != "cpython"
SLEEP_SHORT_US = 5 if IS_ESP32 else 0  # its sleep_us() takes that off, for its own overhead
IS_RP2350 = "RP2350" in BOARD

gc: "Any" = __import__("gc")
_COLLECT_EVERY_BYTES = 12_000

# Who holds each real pin. `mbi install` shuts these down, whichever release is on the board.
owners: "dict[object, Owner]" = {}


def cpu_hz() -> int:
    if RUNTIME == "circuitpython":
        return int(__import__("microcontroller").cpu.frequency)
    return int(__import__("machine").freq())


def kernel(name: "str | None", twin: str = "") -> "Any":
    """The module of that name in `native`. Where that cannot run: the module `twin`, or None."""
    if name and RUNTIME == "micropython":
        try:
            return __import__("mbi_drivers.native." + name, None, None, (name,))
        except (ImportError, SyntaxError, ValueError):
            pass  # left out of the build, no emitter, or built for another CPU
    return __import__("mbi_drivers." + twin, None, None, ("__name__",)) if twin else None


def heap_is_below(free_bytes: int) -> bool:
    if RUNTIME == "cpython":
        return False
    gc.collect()
    return bool(gc.mem_free() < free_bytes)


class Compactly:
    """A context for loading code, which leaves live objects among its garbage.

    Unless that is collected often, they end up all over the heap, and no gap takes a picture.
    """

    def __enter__(self) -> None:
        if RUNTIME == "micropython":
            self._before = gc.threshold()
            gc.threshold(_COLLECT_EVERY_BYTES)
        elif RUNTIME == "circuitpython":
            gc.collect()

    def __exit__(self, *args: object) -> None:
        if RUNTIME == "micropython":
            gc.threshold(self._before)
