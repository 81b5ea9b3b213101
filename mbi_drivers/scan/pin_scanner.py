"""Scans through any pin objects. The plain-Python twin of scan() in native/shift_lanes.py."""

from .._guards import finish
from ..transports.pin_shifter import PinShifter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Wires
    from .rows import Selector


class PinScanner:
    """Keeps its place in attributes, so that a line can be finished after a Ctrl-C."""

    def __init__(
        self,
        wires: "Wires",
        gclk: "Pin",
        rows: "Selector",
        rates: "tuple[int, int]",
        watch: "Watch | None",
    ) -> None:
        self._shifter = PinShifter(wires, rates[0])
        self._gclk = watch.writer(gclk) if watch else gclk.value
        self._rows, self._wait_us, self._half_us = rows, gclk.sleep_us, 500_000 // rates[1]
        self.line = self._edge = 0
        self._step = self._next_edge  # bound once: binding allocates

    def set_line(self, pulses: int, even: bool) -> None:
        self._edges, self._even = 2 * (pulses - 1), even

    def _next_edge(self) -> None:
        """One GCLK edge, and the dead time if that was the line's last."""
        if self._edge < self._edges:
            if self._half_us:
                self._wait_us(self._half_us)
            self._gclk(~self._edge & 1)
            self._edge += 1
            if self._edge < self._edges:
                return
        if self._edge == self._edges:
            self._gclk(1)
            self._wait_us(1)
            self._edge += 1
        self._gclk(0)
        self._wait_us(1)
        line = (self.line + 1) % self._rows.lines
        self._rows.select(line)
        self._wait_us(1)
        self.line, self._edge = line, 0

    def _finish_line(self) -> None:
        while self._edge:
            self._next_edge()

    def send(self, data: bytearray) -> None:
        try:
            self._shifter.send(data, len(data), self._step, self._even)
        finally:
            finish(PinScanner._finish_line, self)

    def finish_pass(self) -> None:
        self._next_edge()
        while self.line or self._edge:
            self._next_edge()
