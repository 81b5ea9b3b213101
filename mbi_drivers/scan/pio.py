"""A scan that PIO runs for ever, with no CPU."""

from ..ports import pio_setup
from . import DEAD_HIGH_NS, DEAD_LOW_NS, PULSES_BEFORE_VSYNC
from .rows import OneHotRows, ShiftRows
from .selector import Selector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin
    from ..transports import Transport
    from .rows import Rows

_NOP = 0xA042
_GCLK_HIGH = 0x1000
_SET_PINS = 0xE000
_PINS_FROM_ISR = 0xA006
_INVERTED = 0x0008


def fits(pins: "list[Pin]", rows: "Rows") -> bool:
    """`pins` is GCLK and then the row pins."""
    if not pio_setup.fits(pins, []):
        return False
    run = pins[1:]
    return pio_setup.fits(pins, _by_number(run) if isinstance(rows, ShiftRows) else run)


def _by_number(pins: "list[Pin]") -> "list[Pin]":
    return sorted(pins, key=lambda pin: pin.number)


def _hold(cycles: int, side: int = 0) -> "list[int]":
    return [_NOP | side | min(left, 16) - 1 << 8 for left in range(cycles, 0, -16)]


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
        self.arguments = (bus, pins, rows, lines, gclk_hz)
        self._bus, self._pins, self._rows, self._lines = bus, pins, rows, lines
        self._sm: Any = None
        cpu_hz = pio_setup.freq()
        # A whole divider keeps the duty at exactly 50 %.
        self._divider = min(65535, -(-cpu_hz // (2 * gclk_hz)))
        self.gclk_hz = cpu_hz // (2 * self._divider)
        first = min(pin.number for pin in pins[1:]) if len(pins) > 1 else 0
        self._bits = [1 << pin.number - first for pin in pins[1:]]
        self._code, self._wrap = self._assemble()
        self._asked = self._parked = True

    def _cycles(self, ns: int) -> int:
        return -(-ns * (2 * self.gclk_hz // 1000 + 1) // 1_000_000)

    def _row_code(self, at: int) -> "tuple[list[int], list[int], list[int]]":
        """Code to start a pass, to select row 0, and (placed at `at`) to select the next row."""
        rows = self._rows
        if isinstance(rows, ShiftRows):
            clock, data, blank = (self._bits + [0])[:3]
            step = _SET_PINS | self._cycles(60) - 1 << 8
            first, other = (
                [step | blank | bit, step | blank | bit | clock, step] for bit in (data, 0)
            )
            return [], first, other
        if isinstance(rows, OneHotRows):
            show = _PINS_FROM_ISR | (0 if rows._active else _INVERTED)
            start = [0xE021, 0xA0C1]  # set x, 1; mov isr, x
            return start, start + [show], [0x4061, show]  # in null, 1
        if not self._bits:
            return [], [], [_NOP]
        # PIO only counts down, so ISR holds the address inverted.
        # mov isr, ~null / mov pins, null / mov x, isr; jmp x--; mov isr, x; mov pins, ~isr
        return [0xA0CB], [0xA003], [0xA026, 0x0040 | at + 2, 0xA0C1, _PINS_FROM_ISR | _INVERTED]

    def _assemble(self) -> "tuple[list[int], int]":
        start, first, _ = self._row_code(0)
        settle = _hold(self._cycles(DEAD_LOW_NS // 2))
        code = [0x80A0, 0xE040 | self._lines - 1] + start  # 0: pull; 1: set y, lines - 1
        wrap = len(code)
        code += settle + [0xA027]  # mov x, osr
        code += [_NOP | _GCLK_HIGH, 0x0040 | len(code)]  # one pulse; jmp x--
        code += _hold(self._cycles(DEAD_HIGH_NS), _GCLK_HIGH) + settle
        next_row = len(code) + len(first) + 7
        code += [0x0080 | next_row] + first  # jmp y--
        # mov x, osr; pull noblock (which takes x if there is nothing); mov x, osr; jmp x--, 1
        code += [0xA027, 0x8080, 0xA027, 0x0041]
        code += [0x8000, 0x0000]  # parked: push noblock; jmp 0
        return code + self._row_code(next_row)[2], wrap

    def dead_us(self) -> float:
        """The longest gap between two GCLK pulses."""
        return (DEAD_HIGH_NS + DEAD_LOW_NS) / 1000 + 0.2 + 10e6 / self.gclk_hz

    def ceiling(self, clocks: int) -> int:
        """The fastest DCLK at which a latch of `clocks` gets its pulses, dead times and all."""
        pulses = max(4, clocks // 5 + 1) + 1
        dead_times = pulses // 128 + 1
        return int(clocks / (pulses / self.gclk_hz + dead_times * self.dead_us() / 1e6))

    def start(self) -> None:
        self.close()  # in case an earlier start was interrupted
        self._asked = self._parked = True
        pins, rows = self._pins, self._rows
        run = sorted(zip(pins[1:], rows._off()), key=lambda pair: pair[0].number)
        is_set = isinstance(rows, ShiftRows)
        self._sm = pio_setup.start(
            self._code, self._wrap, pins[0], () if is_set else run, run if is_set else ()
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
            self._raw.put(pulses - 2)
            self._asked = self._parked = False

    def select(self, line: int) -> None:
        self._selector.select(line)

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
