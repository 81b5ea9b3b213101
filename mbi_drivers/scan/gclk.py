"""GCLK and row sequencing for scan chips."""

from .._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Transport
    from .rows import Selector

    class Scan(Protocol):
        """It starts *parked* in the dead time before line 0: GCLK low, outputs off, row 0 on."""

        gclk_hz: int
        needs_cpu: bool

        def ceiling(self, clocks: int) -> int:
            """The fastest DCLK for latches of that many clocks. Nothing has moved yet."""

        def start(self) -> None:
            """Raises OSError if the hardware is not to be had. Safe to repeat."""

        def load(self, data: bytearray) -> None:
            """Send part of a frame while GCLK runs. It may still be going out on return."""

        def end_load(self) -> None:
            """Wait for that, and let 50 more pulses pass. Safe to repeat."""

        def park(self) -> None:
            """Stop at the end of the pass, so that commands can be sent."""

        def resume(self, pulses: int, even: bool) -> None:
            """Run again, with that many pulses to a line. `even` asks for a 50 % duty."""

        def select(self, line: int) -> None:
            """While parked, move on to the next row, whose number this is."""

        def refresh(self) -> None:
            """Run one pass, where the CPU does the work."""

        def watch(self, watch: Watch) -> list[Pin]:
            """While parked, move GCLK and the rows in its sight. Returns them, GCLK first."""

        def halt(self) -> None:
            """Stop GCLK during a soft reset, without the heap."""

        def close(self) -> None: ...


# The last pulse of a line is the dead time, in which the outputs are off.
DEAD_HIGH_NS = 300
DEAD_LOW_NS = 1200
PULSES_BEFORE_VSYNC = 50
_PULSES_TO_A_LATCH = const(4)  # at least
CLOCKS_TO_A_PULSE = 5  # at most: GCLK clocks the chips' SRAM
_SHORTEST_LINE = const(128)  # pulses


class HardwareScan:
    """What the scans by PIO and by DMA share."""

    needs_cpu = False

    def __init__(
        self, bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int, dead_us: float
    ) -> None:
        """`gclk_hz` is the rate really made, and `dead_us` the longest gap between two pulses."""
        self._bus, self._gclk, self._rows = bus, gclk, rows
        self.gclk_hz, self._dead_us = gclk_hz, dead_us
        self._settle_us = int((PULSES_BEFORE_VSYNC + 2) * 1e6 / gclk_hz + dead_us) + 1

    def ceiling(self, clocks: int) -> int:
        pulses = max(_PULSES_TO_A_LATCH, clocks // CLOCKS_TO_A_PULSE + 1) + 1
        dead_times = pulses // _SHORTEST_LINE + 1
        return int(clocks / (pulses / self.gclk_hz + dead_times * self._dead_us / 1e6))

    def end_load(self) -> None:
        self._bus._end()
        self._gclk.sleep_us(self._settle_us)

    def refresh(self) -> None:
        pass
