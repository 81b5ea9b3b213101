"""Picks the kind of scan."""

from ..ports import IS_ESP32, IS_RP2
from ..transports import wires_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..transports import Transport
    from . import Scan
    from .rows import Selector


def choose(
    bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int, by_cpu: bool, is_long: bool
) -> "Scan":
    """Nothing moves. Raises OSError if DMA was to make the scan, and cannot.

    `is_long` says that a line may have more than 513 pulses.
    """
    wires = wires_of(bus)
    if IS_RP2 and not by_cpu:
        from .pio import PIOScan, suits

        if suits(gclk, rows):
            if 5 * gclk_hz < wires.top_hz:
                raise ValueError(
                    "gclk_hz must be 20 %% of the baudrate or more, because GCLK clocks the "
                    "chips' SRAM: raise it to %d, or lower the baudrate" % -(-wires.top_hz // 5)
                )
            return PIOScan(bus, gclk, rows, gclk_hz)
    if IS_ESP32 and not by_cpu and all(pin.gpio for pin in [gclk] + rows.pins):
        from ..ports.esp32 import dma_stream

        stream = dma_stream()
        if stream and is_long:
            raise OSError("DMA's lines have up to 513 pulses, which bits=14 would do with")
        if stream:
            from .dma import DmaScan

            scan = DmaScan(bus, gclk, rows, gclk_hz, stream)
            if 5 * scan.gclk_hz < wires.top_hz:
                raise OSError("gclk_hz is under 20 % of the baudrate")
            return scan
    if wires.is_hardware and not wires.whole_bytes and not wires.clk.gpio:
        raise ValueError(
            "PIO cannot make this scan, and CircuitPython cannot lend PIO's pins to the CPU: put "
            "the row pins on consecutive GPIOs, leave a state machine free, or use BitBangTransport"
        )
    from .paced import PacedScan

    return PacedScan(bus, gclk, rows, gclk_hz)
