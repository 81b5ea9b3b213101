"""Binary-coded modulation and the row scan, by PIO and DMA alone.

One state machine shifts a bit plane and latches it. The other moves the rows and times OE, from a
table. They take turns through two IRQ flags, so the latch and the rows move only in the dark.
"""

from array import array

from ..._guards import const, finish
from ...scan.rows import Rows
from .. import HAS_PIO_LOOPS, cpu_hz
from .pio import fits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...scan.rows import Selector
    from ...transports import Transport
    from ..pin import Pin
    from .pio import Run
    from .pio_loop import Loop

_DARK = const(6)  # the IRQ flags
_LATCHED = const(7)
_AWAIT_DARK = "wait 1 irq %d" % _DARK

# CLK is the side-set pin and LE the `set` pin. y = the clocks in a plane - 1.
_SHIFTER = """
  out y, 32
wrap: mov x, y
  {before}
shift: out pins, {sample}
  jmp x--, shift side 1
  {after}
  set pins, 1 [1]
  set pins, 0
  irq {latched}
"""
# The rows are the `out` pins and OE the `set` pins. ISR = the cycles that a row step lasts. For
# each plane the table has: how many row steps, the pins' levels at each, time lit, time dark.
# Nothing is pulled while OE is on, so a late DMA cannot make a plane brighter.
_LIGHTER = """
  out isr, 32
wrap: out y, 32
  irq {dark}
  wait 1 irq {latched}
  jmp next
step: out pins, 32
  mov x, isr
hold: jmp x--, hold
next: jmp y--, step
  out x, 32
  jmp !x, rest
  set pins, {on}
lit: jmp x--, lit
  set pins, {off}
rest: out x, 32
idle: jmp x--, idle
"""
_LIT_EXTRA = const(2)  # OE is on for this many cycles more than the table says
_LIGHTER_CYCLES = const(11)  # of a plane, beside the times in the table
_SHIFTER_CYCLES = const(5)  # from the dark to the latch
_STEP_NS = const(400)  # for row drivers whose shortest pulse is unknown
_PLANES_QUEUED = const(3)  # at most, in the lighter and its FIFO

# OE's unit is as long as _AIM_HZ allows; and longer, down to _STEADY_HZ, to reach _LIT_PERCENT.
_AIM_HZ = const(800)
_STEADY_HZ = const(120)
_LOWEST_HZ = const(50)
_LIT_PERCENT = const(71)
_FULL = const(1024)


def _in_order(pins: "list[Pin]") -> "list[Pin]":
    return sorted(pins, key=lambda pin: pin.number)


def check(bus: "Transport", oe: "list[Pin]", rows: "list[Pin]") -> None:
    """Raise unless it can run here, on these pins."""
    others = "Without it, on/off chips have `brightness`, and Multiplexed scans rows"
    if not HAS_PIO_LOOPS:
        raise ValueError("greys on on/off chips need MicroPython on an RP2040 or RP2350. " + others)
    wires = bus._wiring()
    for name, run in (("sdi", wires.sdi), ("oe", _in_order(oe)), ("address", _in_order(rows))):
        if not fits(wires.outputs + oe + rows, run):
            raise ValueError(
                "greys need GPIOs 0-31, with the %s pins consecutive: rewire for PIO. %s"
                % (name, others)
            )


def _largest(low: int, high: int, holds: "Callable[[int], bool]") -> int:
    """The last number for which it holds, or `low`."""
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low


class PlaneScan:
    """Making one moves nothing. Times are in CPU cycles."""

    _loops: "tuple[Loop, ...]" = ()
    _has_pins = _is_running = False
    _level = -1

    def __init__(
        self,
        bus: "Transport",
        oe: "list[Pin]",
        rows: "Selector",
        shape: "tuple[int, int]",
        chip: "tuple[int, int, bool]",
    ) -> None:
        """`shape` is (planes, clocks in each). `chip` is OE's active level, its shortest pulse in
        ns, and whether OE must be off while bits move.
        """
        self._bus, self._wires, self._oe, self._rows = bus, bus._wiring(), oe, rows
        self._bits, self._clocks = shape
        self._on, shortest_ns, self._shifts_dark = chip
        self._hz = hz = cpu_hz()
        self._half = -(-hz // (2 * bus.baudrate + 2))  # of a clock; baudrate was rounded down
        self._shortest = max(self._cycles(shortest_ns), _LIT_EXTRA + 1)
        self._hold = self._cycles(max(_STEP_NS, rows.clock_ns))
        self._table, self._starts = array("I"), array("H")
        self._tabulate_rows()
        self._unit = self._choose_unit()
        self._pass_us = self._pass(self._unit, self._bits) * 1000 // (hz // 1000) + 1
        self.dimmest = min(_FULL, -(-self._shortest * _FULL // self._unit))
        """The lowest level, in 1024ths, that keeps every plane."""

    def _cycles(self, ns: int) -> int:
        return -(-ns * (self._hz // 1000) // 1_000_000)

    def _tabulate_rows(self) -> None:
        rows, self._steps = self._rows, 0
        masks = [1 << _in_order(rows.pins).index(pin) for pin in rows.pins]
        levels = sum([mask for mask, level in zip(masks, rows.off) if level])
        for is_kept in (False, True):  # the first round finds the levels that a pass ends with
            for steps in rows.steps:
                words = []
                for step in steps:
                    mask = masks[step >> 1]
                    levels = levels | mask if step & 1 else levels & ~mask
                    words.append(levels)
                if is_kept:
                    self._add_line(words[-1:] if type(rows.rows) is Rows else words)

    def _add_line(self, steps: "list[int]") -> None:
        self._table.extend(array("I", [len(steps)] + steps))
        self._starts.append(len(self._table))
        self._table.extend(array("I", [0] * (3 * self._bits - 1)))
        self._steps += len(steps)

    def _pass(self, unit: int, bits: int) -> int:
        shift = (2 * self._clocks + 1) * self._half
        line = bits * (_LIGHTER_CYCLES + _SHIFTER_CYCLES * self._half)
        for bit in range(bits):
            line += shift + (unit << bit) if self._shifts_dark else max(shift, unit << bit)
        return line * self._rows.lines + self._steps * (self._hold + 4)

    def _choose_unit(self) -> int:
        hz, bits, low = self._hz, self._bits, self._shortest
        fitting = _largest(0, bits, lambda fewer: self._pass(low, fewer) <= hz // _LOWEST_HZ)
        if fitting < bits:
            raise ValueError(
                "%d bits would flicker, at %d Hz: raise baudrate%s"
                % (bits, hz // self._pass(low, bits), ", or use bits=%d" % fitting * (fitting > 0))
            )
        units = ((1 << bits) - 1) * self._rows.lines

        def is_short(unit: int) -> bool:
            cycles = self._pass(unit, bits)
            was_dim = (unit - 1) * units * 100 < _LIT_PERCENT * self._pass(unit - 1, bits)
            return cycles <= hz // (_STEADY_HZ if was_dim else _AIM_HZ)

        return _largest(low, hz // _STEADY_HZ // units, is_short)

    def dim(self, level: int) -> None:
        """Shorten every plane's light to that many 65536ths, and keep its time.

        One that is too short for the chip stays dark.
        """
        if level != self._level:
            table = self._table
            for bit in range(self._bits):
                whole = self._unit << bit
                # By bytes, because the whole product would need the heap.
                lit = whole * (level >> 8) + (whole * (level & 255) >> 8) + 128 >> 8
                count = lit - _LIT_EXTRA if lit >= self._shortest else 0
                for start in self._starts:
                    table[start + 3 * bit] = count
                    table[start + 3 * bit + 1] = whole - (count and lit)
            self._level = level

    def reserve(self) -> None:
        """Take PIO and DMA, or raise OSError."""
        from .pio_loop import pair

        wires, rows, every = self._wires, self._rows, (1 << len(self._oe)) - 1
        before, after = (_AWAIT_DARK, "nop") if self._shifts_dark else ("", _AWAIT_DARK)
        sample = 8 if wires.lanes <= 8 else 16
        shifter = _SHIFTER.format(before=before, after=after, sample=sample, latched=_LATCHED)
        on = every * self._on
        lighter = _LIGHTER.format(dark=_DARK, latched=_LATCHED, on=on, off=every - on)
        row_run: Run = [(pin, rows.off[rows.pins.index(pin)]) for pin in _in_order(rows.pins)]
        self._words = rows.lines * self._bits * self._clocks * sample // 32
        programs = (
            (shifter, wires.clk, [(pin, 0) for pin in wires.sdi], [(wires.le, 0)]),
            (lighter, None, row_run, [(pin, 1 - self._on) for pin in _in_order(self._oe)]),
        )
        try:
            self._loops = pair(*programs)
        except OSError:
            # The transport has only commands to send from now on, which the CPU can do.
            with self._wires.turns:
                finish(type(self._bus)._give_up_pio, self._bus)
            self._loops = pair(*programs)

    def start(self, planes: bytearray) -> None:
        """From row 0. Safe to repeat."""
        if not self._is_running:
            self.stop()
            shifter, lighter = self._loops
            self._has_pins = True
            self._rows.clear()
            self._bus._lend()
            shifter.prepare(self._half << 8, self._clocks - 1, _DARK)
            lighter.prepare(1 << 8, self._hold, _LATCHED)
            shifter.run(planes, self._words)
            lighter.run(self._table, len(self._table))
            self._is_running = True

    def stop(self) -> None:
        """Give the pins back, with OE off and row 0 selected. Safe to repeat."""
        self._is_running = False
        if self._has_pins:
            # Left to run dry, the machines cut no pulse short.
            self._loops[1].starve()
            longest = (self._unit << self._bits - 1) + 2 * self._clocks * self._half
            cycles = (_PLANES_QUEUED + 1) * longest + 8 * self._hold
            if self._loops[1].is_running():
                self._wires.clk.sleep_us(cycles // (self._hz // 1_000_000) + 1)
            for pin in self._oe:
                pin.output(1 - self._on)
            self.halt()
            for pin in self._wires.outputs:
                pin.output(0)
            self._bus._reclaim()
            self.park()
            self._has_pins = False

    def park(self) -> None:
        self._rows.output()
        self._rows.clear()
        self._rows.select(0)

    def halt(self) -> None:
        """Needs no heap."""
        for loop in self._loops:
            loop.halt()

    def swap(self, planes: bytearray) -> None:
        """Show these from the next pass on."""
        self._loops[0].aim(planes)

    def await_swap(self) -> None:
        """Until DMA has left the planes that were shown before. A stall goes dark, and raises."""
        turns = 2 * self._pass_us + 1000  # each takes a microsecond or more
        while self._is_running:
            shifter, lighter = self._loops
            turns -= 1
            if not (turns and lighter.is_running() and shifter.is_running()):
                finish(PlaneScan.stop, self)
                raise shifter.stalled()
            if shifter.has_arrived():
                return

    def close(self) -> None:
        self.stop()
        for loop in self._loops:
            loop.close()
        self._loops = ()
