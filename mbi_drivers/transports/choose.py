"""Picks the transport for connect()."""

from .._guards import number
from ..ports import pio_setup
from ..ports import setup as pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Transport

SETUP_ONLY = True


def connect(options: "dict[str, Any]") -> "Transport":
    sdi, baudrate = options["sdi"], number("baudrate", options["baudrate"], 1000, 100_000_000)
    lanes = [
        pins.wrap("sdi", pin) for pin in (sdi if isinstance(sdi, (tuple, list, range)) else [sdi])
    ]
    outputs = [pins.wrap("clk", options["clk"]), pins.wrap("le", options["le"])] + lanes
    if pio_setup.fits(outputs, lanes):
        from .pio import PIOTransport

        try:
            return PIOTransport(**options)
        except OSError:
            pass  # no state machine or DMA channel is free
    # Up to this rate a kernel keeps up, and needs no hand-over for each word. busio.SPI is never
    # chosen, because it cannot serve every chip.
    if len(lanes) == 1 and all(pin.mcu for pin in outputs) and baudrate > 8_000_000:
        from ..ports.spi import MachineSPI
        from .spi import SPITransport

        try:
            usable = not MachineSPI(None, outputs[0], lanes[0]).is_taken()
        except ValueError:
            usable = False
        if usable:
            return SPITransport(**options)
    from .bitbang import BitBangTransport

    return BitBangTransport(**options)
