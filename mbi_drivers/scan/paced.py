"""A scan that the CPU makes. It stops only in a dead time, so a pause just dims the panel."""

from .. import ports
from .._guards import finish
from .selector import Selector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Transport
    from .rows import Rows


class PacedScan:
    needs_cpu = True

    def __init__(
        self, bus: "Transport", pins: "list[Pin]", rows: "Rows", lines: int, gclk_hz: int
    ) -> None:
        """`pins` is GCLK and then the row pins."""
        self._bus = bus
        self._gclk = pins[0]
        self._selector = Selector(rows, pins[1:], lines)
        self._nothing = bytearray()
        self._pulses, self._even = 0, False
        self.gclk_hz = gclk_hz
        self.is_busy = True

    def ceiling(self, clocks: int) -> int:
        return 1 << 29  # GCLK makes an edge for each DCLK, so it always keeps up

    def start(self) -> None:
        self.is_busy = True
        bus, gclk, selector = self._bus, self._gclk, self._selector
        outputs = [bus._clk, bus._le] + bus._sdi
        self._loan = None
        if bus._is_hardware:
            from ..ports.loan import Loan

            self._loan = Loan(outputs, getattr(bus, "_port", None))
        real = all(each.mcu for each in outputs + [gclk] + selector.pins)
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
            self._scanner.run(data, self._pulses, self._even)
        finally:
            self.is_busy = False

    def load(self, data: bytearray) -> None:
        if not self._loan:
            self._run(data)
            return
        try:
            self._loan.take()
            self._run(data)
        finally:
            finish(type(self._loan).give_back, self._loan)

    def refresh(self) -> None:
        if not self.is_busy:
            self._run(self._nothing)

    def park(self) -> None:
        self.is_busy = True

    def resume(self, pulses: int, even: bool) -> None:
        self._gclk.sleep_us(2)  # GCLK must wait 1200 ns after a VSYNC
        self._pulses, self._even = pulses, even
        self.is_busy = False

    def select(self, line: int) -> None:
        self._selector.select(line)

    def watch(self, watch: "Watch") -> "list[Pin]":
        """Run a pass from Python, since nothing can look at the pins while a kernel runs."""
        from .pin_scanner import PinScanner

        scanner = PinScanner(self._bus, self._gclk, self._selector, self.gclk_hz, watch)
        scanner.run(self._nothing, self._pulses, self._even)
        return [self._gclk] + self._selector.watch(watch.writer)

    def close(self) -> None:
        self.is_busy = True
        self._selector.clear()
