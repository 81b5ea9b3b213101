"""A scan that the CPU makes. It stops only in a dead time, so a pause just dims the panel."""

from .._guards import ANY_LARGE, const, finish
from ..ports import kernel
from ..transports import wires_of
from .gclk import DEAD_HIGH_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Transport, Wires
    from .rows import Selector

    class Scanner(Protocol):
        line: int
        """The one whose dead time it has stopped in."""

        def set_line(self, pulses: int, even: bool) -> None: ...

        def send(self, data: bytearray) -> None:
            """Clock the data and GCLK together, and go on to the next dead time."""

        def finish_pass(self) -> None:
            """Run one line or more, as far as line 0."""


# Below this, interrupts would wait too long for a dead time.
_SLOWEST_GUARDED_HZ = const(500_000)


class KernelScanner:
    """The Scanner that native/shift_lanes.py runs. Twin: pin_scanner.py.

    An interrupt or another task would stop GCLK on a lit row, so they wait for a dead time.
    """

    line = 0

    def __init__(
        self, native: "Any", wires: "Wires", gclk: "Pin", rows: "Selector", rates: "tuple[int, int]"
    ) -> None:
        self._native, self._rates, self._paced_for = native, rates, 0
        self._step_ns = rows.clock_ns
        machine = __import__("machine")
        self._cpu_hz, self._nothing = machine.freq, bytearray(4)
        is_brief = min(rates) >= _SLOWEST_GUARDED_HZ
        self._mask: Any = machine.disable_irq if is_brief else int
        self._unmask: Any = machine.enable_irq if is_brief else int
        steps = [[(rows.pins[step >> 1].gpio, step & 1) for step in line] for line in rows.steps]
        self._plan = native.make_plan([pin.gpio for pin in wires.outputs], gclk.gpio, steps)

    def set_line(self, pulses: int, even: bool) -> None:
        self._native.set_pulses(self._plan, pulses)

    def _pace(self) -> None:
        self._native.pace(self._plan, self._cpu_hz(), self._rates, DEAD_HIGH_NS, self._step_ns)
        self._paced_for = self._cpu_hz()

    def send(self, data: bytearray) -> None:
        if self._cpu_hz() != self._paced_for:
            self._pace()
        size, state = len(data), self._mask()
        self.line = self._native.scan(data, size, self._plan, self.line)
        self._unmask(state)

    def finish_pass(self) -> None:
        if self._cpu_hz() != self._paced_for:
            self._pace()
        scan, plan, nothing = self._native.scan, self._plan, self._nothing
        while True:
            state = self._mask()
            self.line = line = scan(nothing, 0, plan, self.line)
            self._unmask(state)
            if not line:
                return


class PacedScan:
    needs_cpu = True
    _is_parked = True
    _has_rows = False  # their pins are outputs
    _scanner: "Scanner"

    def __init__(self, bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int) -> None:
        self._bus, self._wires, self._gclk, self._rows = bus, wires_of(bus), gclk, rows
        self.gclk_hz, wires = gclk_hz, self._wires
        if wires.is_hardware and not wires.whole_bytes and not wires.clk.gpio:
            raise ValueError(
                "PIO cannot make this scan, and CircuitPython cannot lend PIO's pins to the CPU: "
                "put the row pins on consecutive GPIOs, leave a state machine free, or use "
                "BitBangTransport"
            )

    def ceiling(self, clocks: int) -> int:
        return ANY_LARGE  # GCLK makes an edge for each DCLK, so it always keeps up

    def _pin_scanner(self, watch: "Watch | None" = None) -> "Scanner":
        from .pin_scanner import PinScanner

        return PinScanner(self._wires, self._gclk, self._rows, self._rates, watch)

    def start(self) -> None:
        wires, gclk, rows = self._wires, self._gclk, self._rows
        self._is_parked, self._rates = True, (self._bus._ceiling(), self.gclk_hz)
        is_real = all(pin.gpio for pin in wires.outputs + [gclk] + rows.pins)
        native = is_real and kernel("shift_lanes")
        if native:
            self._scanner = KernelScanner(native, wires, gclk, rows, self._rates)
        else:
            self._scanner = self._pin_scanner()
        gclk.output(0)
        rows.output()
        self._has_rows = True
        rows.clear()
        rows.select(0)

    def load(self, data: bytearray) -> None:
        self._bus._lend()
        self._scanner.send(data)

    def end_load(self) -> None:
        self._bus._reclaim()
        self._scanner.finish_pass()

    def refresh(self) -> None:
        if not self._is_parked:
            finish(PacedScan._pass, self)

    def _pass(self) -> None:
        self._scanner.finish_pass()

    def park(self) -> None:
        self._is_parked = True

    def resume(self, pulses: int, even: bool) -> None:
        self._gclk.sleep_us(2)  # GCLK must wait 1200 ns after a VSYNC
        self._scanner.set_line(pulses, even)
        self._pulses, self._is_parked = pulses, False

    def select(self, line: int) -> None:
        self._rows.select(line)

    def watch(self, watch: "Watch") -> "list[Pin]":
        """By a pass from Python, since nothing can look at the pins while a kernel runs."""
        scanner = self._pin_scanner(watch)
        scanner.set_line(self._pulses, False)
        finish(type(scanner).finish_pass, scanner)
        return [self._gclk] + watch.rows(self._rows.pins, self._rows.steps)

    def halt(self) -> None:
        self._gclk.halt(0)

    def close(self) -> None:
        self._is_parked = True
        if self._has_rows:
            self._rows.clear()
            self._has_rows = False
