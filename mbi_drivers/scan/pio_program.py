"""The PIO program that makes GCLK, the dead time and the rows."""

from . import DEAD_HIGH_NS, DEAD_LOW_NS
from .pio import _PINS_FROM_ISR, _SET_PINS
from .rows import OneHotRows, ShiftRows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .rows import Rows

SETUP_ONLY = True

_NOP = 0xA042
_GCLK_HIGH = 0x1000
_INVERTED = 0x0008


def _hold(cycles: int, side: int = 0) -> "list[int]":
    return [_NOP | side | min(left, 16) - 1 << 8 for left in range(cycles, 0, -16)]


def _cycles(ns: int, hz: int) -> int:
    return -(-ns * (2 * hz // 1000 + 1) // 1_000_000)


def _row_code(
    rows: "Rows", bits: "list[int]", hz: int, at: int
) -> "tuple[list[int], list[int], list[int]]":
    """Code to start a pass, to select row 0, and (placed at `at`) to select the next row."""
    if isinstance(rows, ShiftRows):
        clock, data, blank = (bits + [0])[:3]
        step = _SET_PINS | _cycles(60, hz) - 1 << 8
        first, other = ([step | blank | bit, step | blank | bit | clock, step] for bit in (data, 0))
        return [], first, other
    if isinstance(rows, OneHotRows):
        show = _PINS_FROM_ISR | (0 if rows._active else _INVERTED)
        start = [0xE021, 0xA0C1]  # set x, 1; mov isr, x
        return start, start + [show], [0x4061, show]  # in null, 1
    if not bits:
        return [], [], [_NOP]
    # PIO only counts down, so ISR holds the address inverted.
    # mov isr, ~null / mov pins, null / mov x, isr; jmp x--; mov isr, x; mov pins, ~isr
    return [0xA0CB], [0xA003], [0xA026, 0x0040 | at + 2, 0xA0C1, _PINS_FROM_ISR | _INVERTED]


def assemble(rows: "Rows", bits: "list[int]", lines: int, hz: int) -> "tuple[list[int], int]":
    """The code and its wrap target. `bits` has each row pin's bit, and `hz` is GCLK's rate."""
    start, first, _ = _row_code(rows, bits, hz, 0)
    settle = _hold(_cycles(DEAD_LOW_NS // 2, hz))
    code = [0x80A0, 0xE040 | lines - 1] + start  # 0: pull; 1: set y, lines - 1
    wrap = len(code)
    code += settle + [0xA027]  # mov x, osr
    code += [_NOP | _GCLK_HIGH, 0x0040 | len(code)]  # one pulse; jmp x--
    code += _hold(_cycles(DEAD_HIGH_NS, hz), _GCLK_HIGH) + settle
    next_row = len(code) + len(first) + 7
    code += [0x0080 | next_row] + first  # jmp y--
    # mov x, osr; pull noblock (which takes x if there is nothing); mov x, osr; jmp x--, 1
    code += [0xA027, 0x8080, 0xA027, 0x0041]
    code += [0x8000, 0x0000]  # parked: push noblock; jmp 0
    return code + _row_code(rows, bits, hz, next_row)[2], wrap
