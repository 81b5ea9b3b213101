"""Picks the kind of scan for scan chips. Nothing moves."""

from ..ports import IS_ESP32, IS_RP2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..transports import Transport
    from .gclk import Scan
    from .rows import Selector


def gclk_scan(
    bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int, by_cpu: bool, is_long: bool
) -> "Scan":
    """Raises OSError if DMA was to make the scan, and cannot.

    `is_long` says that a line may have more than 513 pulses.
    """
    if IS_RP2 and not by_cpu:
        from ..ports.rp2.pio_scan import PIOScan, suits

        if suits(gclk, rows):
            return PIOScan(bus, gclk, rows, gclk_hz)
    if IS_ESP32 and not by_cpu and gclk.gpio:
        from ..ports.esp32 import dma_stream

        stream = dma_stream(rows.pins, is_long)
        if stream:
            from ..ports.esp32.dma_scan import DmaScan

            return DmaScan(bus, gclk, rows, gclk_hz, stream)
    from .paced import PacedScan

    return PacedScan(bus, gclk, rows, gclk_hz)
