"""Picks the kind of scan."""

from ..ports import pio_setup
from .rows import ShiftRows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..transports import Transport
    from .rows import Rows

SETUP_ONLY = True


def choose(
    bus: "Transport", pins: "list[Pin]", rows: "Rows", lines: int, gclk_hz: int, by_cpu: bool
) -> "Any":
    """`pins` is GCLK and then the row pins. Nothing moves."""
    run = pins[1:]
    if isinstance(rows, ShiftRows):
        run = sorted(run, key=lambda pin: pin.number or 0)  # its pins may come in any order
    if not by_cpu and pio_setup.fits(pins, run):
        from .pio import PIOScan

        if 5 * gclk_hz < bus._rates[1]:
            raise ValueError(
                "gclk_hz must be 20 %% of the baudrate or more, because GCLK clocks the "
                "chips' SRAM: raise it to %d, or lower the baudrate" % -(-bus._rates[1] // 5)
            )
        return PIOScan(bus, pins, rows, lines, gclk_hz)
    return _paced(bus, pins, rows, lines, gclk_hz)


def _paced(bus: "Transport", *arguments: "Any") -> "Any":
    from .paced import PacedScan

    if bus._is_hardware and not bus._whole_bytes and not bus._clk.mcu:
        raise ValueError(
            "PIO cannot make this scan, and CircuitPython cannot lend PIO's pins to the CPU: put "
            "the row pins on consecutive GPIOs, leave a state machine free, or use BitBangTransport"
        )
    return PacedScan(bus, *arguments)


def start(scan: "Any") -> "Any":
    """Start the scan, or one by the CPU if no state machine is free. Returns the one started."""
    try:
        scan.start()
    except OSError:
        if scan.needs_cpu:
            raise
        scan = _paced(*scan.arguments)
        scan.start()
    return scan
