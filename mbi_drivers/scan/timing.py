"""For how long each bit plane is lit, in cycles of the engine's clock."""

from .._guards import FULL, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .engine import Columns
    from .rows import Selector

# What PIO's programs take, beside the times that they are given. The simulator counts the same.
_PLANE_CYCLES = const(11)
_LATCH_HALVES = const(5)  # of a clock, from the dark to the latch
_STEP_CYCLES = const(4)
_SHORTEST_CYCLES = const(3)

_STEP_NS = const(400)  # for row drivers whose shortest pulse is unknown
# OE's unit is as long as _AIM_HZ allows; and longer, down to _STEADY_HZ, to reach _LIT_PERCENT.
_AIM_HZ = const(800)
_STEADY_HZ = const(120)
_LOWEST_HZ = const(50)
_LIT_PERCENT = const(71)


def _largest(low: int, high: int, holds: "Callable[[int], bool]") -> int:
    """The last number for which it holds, or `low`."""
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low


class Timing:
    """Plane n has `unit << n` cycles. Raises ValueError if that many planes would flicker."""

    brightness = 65536
    level = FULL
    """A panel's share of that brightness, as the next picture wants it."""

    def __init__(self, columns: "Columns", rows: "Selector", bits: int, hz: int) -> None:
        self.hz, self._columns, self._lines = hz, columns, rows.lines
        self.half = -(
            -hz // (2 * columns.bus.baudrate + 2)
        )  # of a clock; baudrate was rounded down
        self.step = self._cycles(max(_STEP_NS, rows.clock_ns))
        self._steps = sum(map(len, rows.steps)) if rows.kind != "binary" else rows.lines
        self._shortest = max(self._cycles(columns.shortest_oe_ns), _SHORTEST_CYCLES)
        self.unit = self._choose_unit(bits)
        self.whole_pass = self._pass(self.unit, bits)
        self._dimmest = min(FULL, -(-self._shortest * FULL // self.unit))  # that keeps every plane

    def _cycles(self, ns: int) -> int:
        return -(-ns * (self.hz // 1000) // 1_000_000)

    def _pass(self, unit: int, bits: int) -> int:
        shift = (2 * self._columns.clocks + 1) * self.half
        line = bits * (_PLANE_CYCLES + _LATCH_HALVES * self.half)
        for bit in range(bits):
            line += shift + (unit << bit) if self._columns.shifts_dark else max(shift, unit << bit)
        return line * self._lines + self._steps * (self.step + _STEP_CYCLES)

    def _choose_unit(self, bits: int) -> int:
        hz, low = self.hz, self._shortest
        fitting = _largest(0, bits, lambda fewer: self._pass(low, fewer) <= hz // _LOWEST_HZ)
        if fitting < bits:
            raise ValueError(
                "%d bits would flicker, at %d Hz: raise baudrate%s"
                % (bits, hz // self._pass(low, bits), ", or use bits=%d" % fitting * (fitting > 0))
            )
        units = ((1 << bits) - 1) * self._lines

        def is_short(unit: int) -> bool:
            cycles = self._pass(unit, bits)
            was_dim = (unit - 1) * units * 100 < _LIT_PERCENT * self._pass(unit - 1, bits)
            return cycles <= hz // (_STEADY_HZ if was_dim else _AIM_HZ)

        return _largest(low, hz // _STEADY_HZ // units, is_short)

    def dim(self, level: int) -> int:
        """As Engine.dim(). As far as OE can do it, no grey is lost."""
        self.level = max(level, self._dimmest)
        return level * FULL // self.level

    def lit(self, bit: int, level: int) -> int:
        """Of that plane's cycles, at a panel's level. One too short for the chip stays dark."""
        whole, share = self.unit << bit, self.brightness * level // FULL
        # By bytes, because the whole product would need the heap.
        lit = whole * (share >> 8) + (whole * (share & 255) >> 8) + 128 >> 8
        return lit if lit >= self._shortest else 0

    def set_duty(self, duty: int) -> None:
        self.brightness = duty + (duty >> 15)  # from 65535ths to 65536ths
