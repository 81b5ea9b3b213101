"""The simulator's engine: it lights greys with the timing of an RP2040's PIO, or an ESP32's DMA.

A board repeats its pass for ever. This makes one for each change, and tells the chips' model what
each plane is worth, so that the model can add the light up as an eye would.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._guards import FULL, finish
from ..scan.choose_engine import check_for_pio
from ..scan.engine import Columns, Engine
from ..scan.slots import Slots
from ..scan.timing import Timing
from .pin import Pin, Plane

if TYPE_CHECKING:
    from ..scan.rows import Selector
    from ..transports import Wires

_HZ = 125_000_000
_I2S_HZ = 40_000_000


def offer(board: str | None, wires: Wires, oe: list[Any], rows: Selector) -> type[Engine] | None:
    """What that kind of board would have on these pins. None is a board with any pins."""
    if board == "rp2":
        check_for_pio(wires, oe, rows)
    return {None: SimulatedEngine, "rp2": SimulatedEngine, "esp32": SimulatedDma}.get(board)


def wire_of(pin: Any) -> Pin:
    """Behind one of the drivers' pins."""
    wire: Pin = getattr(pin.raw, "wire", pin.raw)
    return wire


class SimulatedEngine(Engine):
    _STRETCH_BITS = 8
    _is_running = False
    _level = FULL

    def __init__(self, columns: Columns, rows: Selector, bits: int) -> None:
        super().__init__(columns, rows, bits)
        self._timing = self._make_timing()
        self.dimmest = self._timing.dimmest
        self._oe = [wire_of(pin) for pin in columns.oe]

    def _make_timing(self) -> Timing | Slots:
        return Timing(self.columns, self.rows, self.bits, _HZ)

    def open(self) -> None:
        self._make_two_buffers()

    def back(self) -> bytearray:
        return self._other_buffer()

    def flip(self) -> None:
        self.front, self._level = self._other_buffer(), self._timing.level
        self._light()

    def dim(self, level: int) -> int:
        return self._timing.dim(level)

    def set_brightness(self, duties: list[int]) -> None:
        self._timing.set_duty(duties[0])
        self._light()

    def pause(self) -> None:
        self._is_running = False
        for wire in self._oe:
            wire._declare(None)

    def resume(self) -> None:
        if not (self._is_running or self.is_held):
            self._is_running = True
            self._light()

    def _light(self) -> None:
        """Ctrl-C cannot stop a board's pass, so it does not stop this one."""
        if self._is_running:
            self._next_plane = 0
            finish(SimulatedEngine._make_pass, self)

    def _make_pass(self) -> None:
        size, count = self.layout.plane_bytes, self.rows.lines * self.bits
        lit = [self._timing.lit(bit, self._level) for bit in range(self.bits)]
        stretch = self._timing.stretch(self._level)
        full = self._timing.unit * ((1 << self.bits) - 1) * stretch >> self._STRETCH_BITS
        self._write_oe(1 - self.columns.on)
        for at in range(self._next_plane, count):
            line, bit = divmod(at, self.bits)
            self.latch(self.front[at * size : (at + 1) * size])
            self.rows.select(line)
            if lit[bit]:
                self._write_oe(self.columns.on)
                self._oe[0].wait_us(lit[bit] * 1e6 / self._timing.hz)
            for wire in self._oe:
                wire._declare(Plane(bit, lit[bit], full, at == count - 1))
            self._write_oe(1 - self.columns.on)
            self._next_plane = at + 1
        self.rows.rewind()

    def _write_oe(self, level: int) -> None:
        for wire in self._oe:
            wire.value(level)

    def latch(self, plane: bytearray) -> None:
        """Edge by edge."""
        wires, before = self.columns.wires, -1
        sdi = [wire_of(pin).value for pin in wires.sdi]
        clk, le = wire_of(wires.clk).value, wire_of(wires.le).value
        clk(0), le(0)  # where an interrupted call left them
        samples = memoryview(plane).cast("H" if self.layout.sample_bits == 16 else "B")
        for at, sample in enumerate(samples):
            if at == len(samples) - self.columns.latch:
                le(1)
            if sample != before:
                for lane, write in enumerate(sdi):
                    if before < 0 or (sample ^ before) >> lane & 1:
                        write(sample >> lane & 1)
                before = sample
            clk(1), clk(0)
        le(1), le(0)
        for write in sdi:
            write(0)


class SimulatedDma(SimulatedEngine):
    """With the first ESP32's depths, rates and refusals."""

    USUAL_BITS, MOST_BITS = Slots.USUAL_BITS, Slots.MOST_BITS
    YIELDS_TO_CPU = True
    _STRETCH_BITS = 12

    def _make_timing(self) -> Slots:
        return Slots(self.columns, self.rows, self.bits, _I2S_HZ)
