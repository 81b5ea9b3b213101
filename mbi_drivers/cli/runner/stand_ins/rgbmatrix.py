"""CircuitPython's `rgbmatrix`. Like the simulator's engine, it makes one pass for each picture."""

from array import array
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from .... import sim
from ....sim.pin import Plane
from . import module

_FM6126A_SET_UP = ((11, 0x7FFF), (12, 0x0040))  # it goes to every panel
_FIELDS = ((11, 5), (5, 6), (0, 5))  # the lowest bit and the width of red, green and blue
_PASS_US = 4000

in_use: list["RGBMatrix"] = []  # a board has one place for a display


def _wire(pin: Any) -> sim.Pin:
    wire: sim.Pin = getattr(pin, "wire", None) or pin._wire
    return wire


class RGBMatrix(array):  # type: ignore[type-arg]
    def __new__(cls, *, width: int, addr_pins: Sequence[object], **_: object) -> Any:
        if in_use:
            raise RuntimeError("Too many display busses; forgot displayio.release_displays() ?")
        return super().__new__(cls, "H", bytes(4 * width << len(addr_pins)))

    def __init__(
        self,
        *,
        width: int,
        bit_depth: int,
        rgb_pins: Sequence[object],
        addr_pins: Sequence[object],
        clock_pin: object,
        latch_pin: object,
        output_enable_pin: object,
        doublebuffer: bool = True,
    ) -> None:
        self.width, self._bits = width, bit_depth
        self._lanes, self._address = list(map(_wire, rgb_pins)), list(map(_wire, addr_pins))
        self._clk, self._le, self._oe = map(_wire, (clock_pin, latch_pin, output_enable_pin))
        in_use.append(self)
        self._oe.value(1)
        for count, word in _FM6126A_SET_UP:
            self._latch([63 * (word >> (~clock & 15) & 1) for clock in range(width)], count)

    def refresh(self) -> None:
        lines, bits, width = 1 << len(self._address), self._bits, self.width
        full = (1 << bits) - 1
        for line in range(lines):
            halves = [self[row * width : (row + 1) * width] for row in (line, lines + line)]
            greys = [self._greys(top) + self._greys(bottom) for top, bottom in zip(*halves)]
            for bit in range(bits):
                self._latch(
                    [sum((g >> bit & 1) << n for n, g in enumerate(six)) for six in greys], 0
                )
                for at, wire in enumerate(self._address):
                    wire.value(line >> at & 1)
                self._oe.value(0)
                self._oe.wait_us((_PASS_US << bit) / (full * lines))
                self._oe._declare(Plane(bit, 1 << bit, full, (line, bit) == (lines - 1, bits - 1)))
                self._oe.value(1)

    def deinit(self) -> None:
        self._oe._declare(None)
        self._latch([0] * self.width, 0)
        in_use.clear()

    def _greys(self, pixel: int) -> list[int]:
        """A field's top bits, which start again if there are too few."""
        fields = [(pixel >> low & (1 << size) - 1, size) for low, size in _FIELDS]
        return [(field << size | field) >> 2 * size - self._bits for field, size in fields]

    def _latch(self, samples: Sequence[int], count: int) -> None:
        before = -1
        for left, sample in zip(range(len(samples), 0, -1), samples, strict=True):
            if sample != before:
                for lane, wire in enumerate(self._lanes):
                    wire.value(sample >> lane & 1)
                before = sample
            if left == count:
                self._le.value(1)
            self._clk.value(1)
            self._clk.value(0)
        self._le.value(1)
        self._le.value(0)


def rgbmatrix_module() -> ModuleType:
    in_use.clear()
    return module("rgbmatrix", RGBMatrix=RGBMatrix)
