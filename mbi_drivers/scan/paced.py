"""A scan that the CPU makes. It stops only in a dead time, so a pause just dims the panel."""

from .. import ports
from .selector import Selector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..transports import Transport
    from .rows import Rows


class PacedScan:
    needs_cpu = True
    even = False
    """Whether GCLK must keep a 50 % duty."""

    def __init__(
        self, bus: "Transport", pins: "list[Pin]", rows: "Rows", lines: int, gclk_hz: int
    ) -> None:
        """`pins` is GCLK and then the row pins."""
        self._bus = bus
        self._gclk = pins[0]
        self._selector = Selector(rows, pins[1:], lines)
        self._nothing = bytearray()
        self._pulses = 0
        self.gclk_hz = gclk_hz
        self.is_busy = True

    def start(self) -> None:
        bus, gclk, selector = self._bus, self._gclk, self._selector
        real = all(each.mcu for each in bus._sdi + [bus._clk, bus._le, gclk] + selector.pins)
        kernel = real and ports.kernel("shift_lanes")
        if kernel:
            from .kernel_scanner import KernelScanner

            self._scanner: Any = KernelScanner(kernel, bus, gclk, selector, self.gclk_hz)
        else:
            from .pin_scanner import PinScanner

            self._scanner = PinScanner(bus, gclk, selector, self.gclk_hz)
        gclk.output(0)
        selector.clear()
        selector.select(0)

    def _run(self, data: bytearray) -> None:
        try:
            self.is_busy = True
            self._scanner.run(data, self._pulses, self.even)
        finally:
            self.is_busy = False

    def load(self, data: bytearray) -> None:
        self._run(data)

    def refresh(self) -> None:
        if not self.is_busy:
            self._run(self._nothing)

    def park(self) -> None:
        self.is_busy = True

    def resume(self, pulses: int) -> None:
        self._gclk.sleep_us(2)  # GCLK must wait 1200 ns after a VSYNC
        self._pulses = pulses
        self.is_busy = False

    def select(self, line: int) -> None:
        self._selector.select(line)

    def close(self) -> None:
        self.is_busy = True
        self._selector.clear()
