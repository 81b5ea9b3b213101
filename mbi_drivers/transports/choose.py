"""Picks a transport."""

from .._guards import number
from ..ports import IS_RP2, Compactly
from . import Transport, Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Up to this rate a kernel keeps up with SPI, and needs no hand-over for each word.
_SPI_FROM_HZ = 8_000_000


def connect(
    *, sdi: object, clk: object, le: object, sdo: object = None, baudrate: int = 4_000_000
) -> Transport:
    """Return the fastest transport that this board and these pins allow."""
    with Compactly():
        return _choose({"sdi": sdi, "clk": clk, "le": le, "sdo": sdo, "baudrate": baudrate})


def _choose(keywords: "dict[str, Any]") -> Transport:
    is_fast = number("baudrate", keywords["baudrate"], 1000, 100_000_000) > _SPI_FROM_HZ
    wires = Wires(keywords["sdi"], keywords["clk"], keywords["le"], keywords["sdo"])
    if IS_RP2:
        from .pio import PIOTransport, suits

        try:
            if suits(wires):
                return PIOTransport(**keywords)
        except OSError:
            pass  # no state machine or DMA channel is free
    # busio.SPI is never chosen, because it cannot serve every chip.
    if is_fast and wires.lanes == 1 and all(pin.gpio for pin in wires.outputs):
        from .spi import SPITransport, has_free_block

        if has_free_block(wires):
            return SPITransport(**keywords)
    from .bitbang import BitBangTransport

    return BitBangTransport(**keywords)
