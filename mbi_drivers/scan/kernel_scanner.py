"""Runs a pass with the native kernel that clocks GCLK, rows and data together."""

from array import array

from ..transports.lane_plan import SCAN_AT, lane_plan
from . import DEAD_HIGH_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..transports import Transport
    from .selector import Selector

# The fewest cycles that any core can take for these parts of the kernel.
_TURN_CYCLES = 4
_CLOCK_CYCLES = 48
_EDGE_CYCLES = 10


class KernelScanner:
    def __init__(
        self, kernel: "Any", bus: "Transport", gclk: "Pin", selector: "Selector", gclk_hz: int
    ) -> None:
        self._shift = kernel.shift
        self._bus = bus
        self._gclk_hz = gclk_hz
        self._cpu_hz = gclk.freq
        self._paced_for = 0
        self._plan = plan = lane_plan(bus)
        plan[SCAN_AT], plan[SCAN_AT + 1], plan[SCAN_AT + 2] = gclk.gpio
        plan[SCAN_AT + 4] = len(selector.steps)
        plan[SCAN_AT + 5] = len(selector.steps[0])
        for steps in selector.steps:
            for at, level in steps:
                set_address, clear_address, bit = selector.pins[at].gpio
                plan.extend(array("I", (set_address if level else clear_address, bit)))

    def _pace(self) -> None:
        plan = self._plan
        self._paced_for = cpu_hz = self._cpu_hz()
        plan[0] = _turns((cpu_hz // self._bus._ceiling + 2 - _CLOCK_CYCLES) // 2)
        plan[SCAN_AT + 6] = _turns(cpu_hz // (2 * self._gclk_hz) + 1 - _EDGE_CYCLES)
        plan[SCAN_AT + 7] = _turns(cpu_hz // 1_000_000 * DEAD_HIGH_NS // 1000 + 1)

    def run(self, data: bytearray, pulses: int, even: bool) -> None:
        if self._cpu_hz() != self._paced_for:
            self._pace()
        self._plan[SCAN_AT + 3] = 2 * (pulses - 1)
        self._shift(data, len(data), self._plan)


def _turns(cycles: int) -> int:
    return max(0, -(-cycles // _TURN_CYCLES))
