"""A scan that PIO runs for ever, with no CPU."""

from . import DEAD_HIGH_NS, DEAD_LOW_NS, PULSES_BEFORE_VSYNC
from .rows import ShiftRows
from .selector import Selector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from ..transports import Transport
    from .rows import Rows

_SAMPLES = 40
_SET_PINS = 0xE000
_PINS_FROM_ISR = 0xA006


class _RowPin:
    """A row pin that the parked state machine moves on the Selector's behalf."""

    def __init__(self, scan: "PIOScan", bit: int) -> None:
        self._scan, self._bit = scan, bit

    def value(self, level: int) -> None:
        self._scan.set_rows(self._scan.levels & ~self._bit | self._bit * level)

    output = value


class PIOScan:
    """The FIFO takes the pulses in a line less two, or 0 to park at the end of the pass."""

    needs_cpu = False

    def __init__(
        self, bus: "Transport", pins: "list[Pin]", rows: "Rows", lines: int, gclk_hz: int
    ) -> None:
        from ..ports import pio_setup

        self.arguments = (bus, pins, rows, lines, gclk_hz)
        self._bus, self._pins, self._rows, self._lines = bus, pins, rows, lines
        self._sm: Any = None
        cpu_hz = pio_setup.freq()
        # A whole divider keeps the duty at exactly 50 %.
        self._divider = min(65535, -(-cpu_hz // (2 * gclk_hz)))
        self.gclk_hz = cpu_hz // (2 * self._divider)
        first = min(pin.number for pin in pins[1:]) if len(pins) > 1 else 0
        self._bits = [1 << pin.number - first for pin in pins[1:]]
        self._asked = self._parked = True

    def dead_us(self) -> float:
        """The longest gap between two GCLK pulses."""
        return (DEAD_HIGH_NS + DEAD_LOW_NS) / 1000 + 0.2 + 10e6 / self.gclk_hz

    def ceiling(self, clocks: int) -> int:
        """The fastest DCLK at which a latch of `clocks` gets its pulses, dead times and all."""
        pulses = max(4, clocks // 5 + 1) + 1
        dead_times = pulses // 128 + 1
        return int(clocks / (pulses / self.gclk_hz + dead_times * self.dead_us() / 1e6))

    def start(self) -> None:
        from ..ports import pio_setup
        from .pio_program import assemble

        self.close()  # in case an earlier start was interrupted
        self._asked = self._parked = True
        pins, rows = self._pins, self._rows
        run = sorted(zip(pins[1:], rows._off()), key=lambda pair: pair[0].number)
        is_set = isinstance(rows, ShiftRows)
        code, wrap = assemble(rows, self._bits, self._lines, self.gclk_hz)
        self._sm = pio_setup.start(
            code, wrap, pins[0], () if is_set else run, run if is_set else ()
        )
        self._sm.divide(256 * self._divider)
        self._raw = self._sm.raw
        self._settle_us = int((PULSES_BEFORE_VSYNC + 2) * 1e6 / self.gclk_hz + self.dead_us()) + 1
        self._pass_us = int(self._lines * (513e6 / self.gclk_hz + self.dead_us()))
        self.levels = sum(bit * level for bit, level in zip(self._bits, rows._off()))
        row_pins: Any = [_RowPin(self, bit) for bit in self._bits]
        self._selector = Selector(rows, row_pins, self._lines)
        self._selector.clear()
        self._selector.select(0)

    def set_rows(self, levels: int) -> None:
        if levels != self.levels:
            if isinstance(self._rows, ShiftRows):
                self._raw.exec(_SET_PINS | levels)
            else:
                for shift in range((len(self._bits) - 1) // 5 * 5, -1, -5):
                    self._raw.exec(0xE020 | levels >> shift & 31)  # set x
                    self._raw.exec(0x4025)  # in x, 5
                self._raw.exec(_PINS_FROM_ISR)
            self.levels = levels

    def load(self, data: bytearray) -> None:
        self._bus._send(data)
        self._pins[0].sleep_us(self._settle_us)

    def park(self) -> None:
        if not self._asked:
            self._raw.put(0)
            self._asked = True
        # A turn takes a microsecond or more, so counting turns bounds the wait.
        turns = 2 * self._pass_us + 1000
        while not self._parked:
            if self._raw.rx_fifo():
                self._raw.get(None, 31)  # shifted, the word needs no heap
                self._parked = True
            turns -= 1
            if turns < 0:
                raise OSError("the PIO scan stopped: did other code take its state machine?")

    def resume(self, pulses: int, even: bool) -> None:
        if self._asked:
            if not self._parked:
                self.park()
            # Python took far longer to get here than the 1200 ns that must follow a VSYNC.
            self._pulses = pulses
            self._raw.put(pulses - 2)
            self._asked = self._parked = False

    def select(self, line: int) -> None:
        self._selector.select(line)

    def watch(self, watch: "Watch") -> "list[Pin]":
        """GCLK is sampled as it runs, and the rows are stepped while it is parked."""
        pins = self._pins

        def writer(row_pin: "Any") -> "Any":
            def write(level: int) -> None:
                row_pin.value(level)
                watch.poll(pins[1:], 1, 0)

            return write

        moving = self._selector.watch(writer)
        self.resume(self._pulses, False)
        # Samples come at uneven times, or they could keep step with GCLK.
        for us in range(_SAMPLES):
            watch.poll(pins[:1], 1, us % 7 + 500_000 // self.gclk_hz)
        return pins[:1] + [pins[1 + self._selector.pins.index(each)] for each in moving]

    def refresh(self) -> None:
        pass

    def close(self) -> None:
        if self._sm:
            try:
                self.park()
                if hasattr(self, "_selector"):
                    self._selector.clear()
            except OSError:
                pass  # the machine is lost, but its pins can still be made safe
            for pin, level in zip(self._pins, [0] + self._rows._off()):
                if pin.mcu:
                    pin.output(level)
            self._sm.close()
            self._sm = None
