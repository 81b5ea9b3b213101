"""A scan that PIO runs for ever, with no CPU."""

from ..._guards import const
from ...scan.gclk import CLOCKS_TO_A_PULSE, DEAD_HIGH_NS, DEAD_LOW_NS, HardwareScan
from ...scan.rows import by_number
from ...transports import wires_of
from .. import cpu_hz
from . import start
from .pio import encode, fits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...scan.rows import Selector, Writer
    from ...transports import Transport
    from ..pin import Pin
    from ..watch import Watch
    from .pio import StateMachine

# GCLK is the side-set pin, and y counts lines. OSR holds the pulses in a line less two, or 0 to
# park at the end of the pass. `pull noblock` takes x if nothing is waiting.
_PROGRAM = """
parked: pull
pass: set y, {last_line}
  {start}
wrap: {settle}
  mov x, osr
pulse: nop side 1
  jmp x--, pulse
  {dead_high}
  {settle}
  jmp y--, next_row
  {first_row}
  mov x, osr
  pull noblock
  mov x, osr
  jmp x--, pass
  push noblock
  jmp parked
next_row: {next_row}
"""
_PARK = const(0)
_LONGEST_LINE = const(1025)  # pulses
_ROW_SETUP_NS = const(200)  # at most
_ROW_STEP_NS = const(60)  # on each side of a shift register's clock pulse


def suits(gclk: "Pin", rows: "Selector") -> bool:
    run = by_number(rows.pins) if rows.kind == "shift" else rows.pins  # `set` takes any order
    return rows.kind in ("binary", "one-hot", "shift") and fits([gclk] + run, run)


class PIOScan(HardwareScan):
    _machine: "StateMachine"
    _is_started = False

    def __init__(self, bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int) -> None:
        lowest_hz = -(-wires_of(bus).top_hz // CLOCKS_TO_A_PULSE)
        if gclk_hz < lowest_hz:
            raise ValueError(
                "gclk_hz must be 20 %% of the baudrate or more, because GCLK clocks the chips' "
                "SRAM: raise it to %d, or lower the baudrate" % lowest_hz
            )
        # A whole divider keeps the duty at exactly 50 %.
        self._divider = min(65535, -(-cpu_hz() // (2 * gclk_hz)))
        gclk_hz = cpu_hz() // (2 * self._divider)
        dead_us = (DEAD_HIGH_NS + DEAD_LOW_NS + _ROW_SETUP_NS + rows.clock_ns) / 1000
        dead_us += 10e6 / gclk_hz
        HardwareScan.__init__(self, bus, gclk, rows, gclk_hz, dead_us)
        first = min([pin.number for pin in rows.pins] + [32])
        self._bits = [1 << pin.number - first for pin in rows.pins]

    def _held(self, instruction: str, ns: int, gclk: int = 0) -> str:
        """An instruction can last 16 cycles, so no-ops may have to follow it."""
        cycles, code = -(-ns * (2 * self.gclk_hz // 1000 + 1) // 1_000_000), ""
        for left in range(cycles, 0, -16):
            code += "%s side %d [%d]\n" % ("nop" if code else instruction, gclk, min(left, 16) - 1)
        return code

    def _row_code(self) -> "Sequence[str]":
        """To start a pass, to select row 0, and to select the next. It may use x and ISR."""
        rows = self._rows
        if rows.kind == "shift":
            code, clock, lines = [""], self._bits[0], rows.levels(self._bits)
            for words in (lines[0], lines[-1]):
                rise = max([word for word in words if word & clock])
                steps = (rise - clock, _ROW_STEP_NS), (rise, rows.clock_ns), (0, _ROW_STEP_NS)
                code.append("".join([self._held("set pins, %d" % word, ns) for word, ns in steps]))
            return code
        if rows.kind == "one-hot":
            begin, show = "set x, 1\nmov isr, x\n", "mov pins, %sisr" % ("~" * rows.off[0])
            return begin, begin + show, "in null, 1\n" + show
        # PIO only counts down, so ISR holds the address inverted.
        count_up = "mov x, isr\njmp x--, counted\ncounted: mov isr, x\nmov pins, ~isr"
        return ("mov isr, ~null", "mov pins, null", count_up) if rows.pins else ("", "", "nop")

    def start(self) -> None:
        self.close()  # in case an earlier start was interrupted
        rows = self._rows
        self._is_asked = self._is_parked = True
        begin, first_row, next_row = self._row_code()
        source = _PROGRAM.format(
            last_line=rows.lines - 1,
            start=begin,
            settle=self._held("nop", DEAD_LOW_NS // 2),
            dead_high=self._held("nop", DEAD_HIGH_NS, 1),
            first_row=first_row,
            next_row=next_row,
        )
        run = sorted(zip(rows.pins, rows.off), key=lambda pair: pair[0].number)
        outs, sets = ([], run) if rows.kind == "shift" else (run, [])
        self._machine, self._is_started = start(source, self._gclk, outs, sets, False), True
        self._machine.divide(256 * self._divider)
        self.load = self._bus._begin
        self._pass_us = int(rows.lines * (_LONGEST_LINE * 1e6 / self.gclk_hz + self._dead_us))
        self._levels = sum([bit * level for bit, level in zip(self._bits, rows.off)])
        rows.writers = [self._writer(bit) for bit in self._bits]
        rows.clear()
        rows.select(0)

    def _writer(self, bit: int) -> "Writer":
        return lambda level: self._set_rows(self._levels & ~bit | bit * level)

    def _set_rows(self, levels: int) -> None:
        """By instructions that the parked machine is made to run."""
        if levels == self._levels:
            return
        code = ["set pins %d" % levels]
        if self._rows.kind != "shift":
            code = []
            for shift in range((len(self._bits) - 1) // 5 * 5, -1, -5):
                code += ["set x %d" % (levels >> shift & 31), "in x 5"]
            code.append("mov pins isr")
        for line in code:
            self._machine.execute(encode(line.split(), {}))
        self._levels = levels

    def park(self) -> None:
        if not self._is_asked:
            self._machine.put(_PARK)
            self._is_asked = True
        if not self._is_parked:
            self._machine.check()  # now, while the pass has still to end
        # A turn takes a microsecond or more, so counting turns bounds the wait.
        turns = 2 * self._pass_us + 1000
        while not self._is_parked:
            self._is_parked = self._machine.has_pushed()
            turns -= 1
            if turns < 0:
                raise OSError("the PIO scan stopped: did other code take its state machine?")

    def resume(self, pulses: int, even: bool) -> None:
        if self._is_asked:
            if not self._is_parked:
                self.park()
            self._machine.forget_pushes()
            # Python took far longer to get here than the 1200 ns that must follow a VSYNC.
            self._machine.put(pulses - 2)
            self._is_asked = self._is_parked = False
            self._pulses = pulses

    def select(self, line: int) -> None:
        self._rows.select(line)

    def watch(self, watch: "Watch") -> "list[Pin]":
        moving = watch.rows(self._rows.pins, self._rows.steps, self._rows.writers)
        self.resume(self._pulses, False)
        watch.clock(self._gclk, self.gclk_hz)
        return [self._gclk] + moving

    def halt(self) -> None:
        self._gclk.halt(0)

    def close(self) -> None:
        if self._is_started:
            try:
                self.park()
                self._rows.clear()
            except OSError:
                pass  # the machine is lost, but its pins can still be made safe
            if self._gclk.gpio:
                self._gclk.output(0)
                self._rows.output()
            self._machine.close()
            self._is_started = False
