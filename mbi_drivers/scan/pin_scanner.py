"""Runs a pass through any pin objects. The plain-Python twin of the scan in shift_lanes.py."""

from .._guards import finish
from ..transports.pin_shifter import PinShifter
from . import PULSES_BEFORE_VSYNC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Transport
    from .selector import Selector


class PinScanner:
    """Keeps its place in attributes, so that a pass can be finished after a Ctrl-C."""

    def __init__(
        self,
        bus: "Transport",
        gclk: "Pin",
        selector: "Selector",
        gclk_hz: int,
        watch: "Watch | None" = None,
    ) -> None:
        self._shifter = PinShifter(bus)
        self._gclk = watch.writer(gclk) if watch else gclk.value
        self._wait_us = gclk.sleep_us
        self._half_us = 500_000 // gclk_hz
        self._selector = selector
        self._line = self._edge = self._quiet = 0
        self._edges = 0
        self._step = self._next_edge  # bound once: binding allocates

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
        line = (self._line + 1) % len(self._selector.steps)
        self._selector.select(line)
        self._wait_us(1)
        self._line, self._edge = line, 0

    def _run_out(self) -> None:
        while self._line or self._edge or self._quiet < 2 * PULSES_BEFORE_VSYNC + 4:
            self._next_edge()
            self._quiet += 1

    def run(self, data: bytearray, pulses: int, even: bool) -> None:
        self._edges, self._quiet = 2 * (pulses - 1), 0
        try:
            self._shifter.send(data, len(data), self._step, even)
        finally:
            finish(PinScanner._run_out, self)
