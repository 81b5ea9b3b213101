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
_DIMMED_HZ = const(200)  # dimming lengthens the dark as far as this
_LOWEST_HZ = const(50)
_LIT_PERCENT = const(71)
_AS_USUAL = const(256)  # a pass's length is in 256ths of the usual


def _largest(low: int, high: int, holds: "Callable[[int], bool]") -> int:
    """The last number for which it holds, or `low`."""
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low


class Timing:
    """Plane n has `unit << n` cycles. Raises ValueError if that many planes would flicker.

    Dimming shortens OE as far as the chips allow, and then lengthens the dark.
    """

    brightness = 65536
    level = FULL
    """A panel's share of that brightness, as the next picture wants it."""

    def __init__(self, columns: "Columns", rows: "Selector", bits: int, hz: int) -> None:
        self.hz, self._columns, self._lines, self._bits = hz, columns, rows.lines, bits
        self.half = -(-hz // (2 * columns.bus.baudrate + 2))
        """Of a clock. The baudrate was rounded down."""
        self._shift = (2 * (columns.clocks - columns.latch) + 1) * self.half
        self.step = self._cycles(max(_STEP_NS, rows.clock_ns))
        self._steps = sum(map(len, rows.steps)) if rows.kind != "binary" else rows.lines
        self._shortest = max(self._cycles(columns.shortest_oe_ns), _SHORTEST_CYCLES)
        self.unit = self._choose_unit(bits)
        self._usual_pass = self._pass(self.unit, bits)
        self._most_stretch = max(_AS_USUAL, hz // _DIMMED_HZ * _AS_USUAL // self._usual_pass)
        self.longest_pass = self._usual_pass * self._most_stretch // _AS_USUAL
        self._least_share = -(-(self._shortest << 16) // self.unit)  # at which OE is its shortest
        self.dimmest = min(FULL, -(-4 * self._least_share // self._most_stretch))
        """The lowest level that keeps every plane."""

    def _cycles(self, ns: int) -> int:
        return -(-ns * (self.hz // 1000) // 1_000_000)

    def _pass(self, unit: int, bits: int) -> int:
        shift, latch = self._shift, self._columns.latch
        line = bits * (_PLANE_CYCLES + (_LATCH_HALVES + 2 * latch + bool(latch)) * self.half)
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
        self.level = max(level, self.dimmest)
        return level * FULL // self.level

    def stretch(self, level: int) -> int:
        """The length of a pass at a panel's level, in 256ths of the usual."""
        needed = -(-self._least_share * _AS_USUAL // max(1, self.brightness * level // FULL))
        return min(self._most_stretch, max(_AS_USUAL, needed))

    def lit(self, bit: int, level: int) -> int:
        """That plane's cycles of light. One too short for the chip stays dark."""
        whole = self.unit << bit
        share = self.brightness * level // FULL * self.stretch(level) // _AS_USUAL
        # By bytes, because the whole product would need the heap.
        lit = min(whole, whole * (share >> 8) + (whole * (share & 255) >> 8) + 128 >> 8)
        return lit if lit >= self._shortest else 0

    def slot(self, bit: int, level: int) -> int:
        """That plane's cycles, lit and dark. The next plane is shifted meanwhile."""
        added = self._usual_pass * (self.stretch(level) - _AS_USUAL) // _AS_USUAL
        whole = self.unit << bit
        if added and not self._columns.shifts_dark:
            whole = max(whole, self._shift)
        return whole + added // (self._lines * self._bits)

    def set_duty(self, duty: int) -> None:
        self.brightness = duty + (duty >> 15)  # from 65535ths to 65536ths
