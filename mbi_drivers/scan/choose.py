"""Picks the back end that keeps a picture lit. Nothing moves."""

from ..ports import HAS_PIO_LOOPS, IS_ESP32, IS_RP2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..transports import Transport, Wires
    from .engine import Engine
    from .gclk import Scan
    from .rows import Selector


def plane_engine(wires: "Wires", oe: "list[Pin]", rows: "Selector") -> "type[Engine]":
    """The kind that can light greys on these pins. Raises ValueError, which says why none can."""
    offer = getattr(oe[0].raw, "plane_engine", None)  # the simulator's pins have their own
    kind: type[Engine] | None = offer and offer(wires, oe, rows)
    if HAS_PIO_LOOPS and not kind:
        from ..ports.rp2.pio import check_runs
        from ..ports.rp2.pio_engine import PioEngine

        check_runs(wires.outputs, wires.sdi, oe, rows.pins)
        return PioEngine
    if not kind:
        raise ValueError(
            "greys on on/off chips need MicroPython on an RP2040 or RP2350. Without it, on/off "
            "chips have `brightness`, and Multiplexed scans rows"
        )
    return kind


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
