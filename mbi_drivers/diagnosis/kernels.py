"""Gives each native kernel that is loaded a small job whose answer is known.

A board compiles source with its own compiler, and some have had faults.
"""

import sys
from array import array

from ..transports.stream import NO_LE, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKAGE = "mbi_drivers.native."
_PICTURE = b"\x1f\xf8\xe0\x07"  # magenta and green, in RGB565


def _put(kernel: "Any") -> bool:
    data = bytearray(8)
    kernel.put(data, array("I", (2, 4, 6)), 1, 0x123)
    return data == b"\0\0\0\0\x12\x30\0\0"


def _channels(kernel: "Any") -> bool:
    data, lanes, values = bytearray(8), bytearray(8), array("H", (0x123, 0x456, 1, 1))
    kernel.put_run(0, values, data, array("I", (2, 4, 6)), 2, 2)
    kernel.store(lanes, array("I", (2, 1, 8, 0, 0, 1)), 1, memoryview(values)[2:], 2, 2)
    fits = kernel.fits(values, 4, 2, 0x7FF) and not kernel.fits(values, 4, 2, 0x3FF)
    return bool(fits and data + lanes == b"\0\0\0\0\x45\x60\x12\x30\0\0\0\0\x01\x02\0\0")


def _levels(kernel: "Any") -> bool:
    table, out = array("H", range(128)), array("H", (9, 9, 9))
    kernel.gather(_PICTURE, table, array("H", (2, 0, 1)), b"\1\0\2", out, 3, 0)
    return list(out) == [95, 0, 127] and kernel.total(_PICTURE, table, 2, 0, 0) == 381


def _pack(kernel: "Any") -> bool:
    table, data = array("I", range(8 + 4 * 128)), bytearray(20)
    table[:6] = array("I", (1, 1, 1, 16, 4, 0))
    kernel.pack(table, _PICTURE, data, array("H", (2,)))
    return list(array("I", data)) == [0, 396, 397, 398, 399]


def _shifted(kernel: "Any", lanes: int, clocks: int, count: int) -> "list[int]":
    """Send the first of the bits 0, 1 to words of RAM: CLK's, LE's and SDI's set and clear."""
    from uctypes import addressof

    registers, data = array("I", bytes(32)), stream(lanes, [(clocks, count)])
    plan = array("I", bytes(4 * 280))
    for pin, bit in enumerate((1, 2, 4, 0)):  # SDI has two banks
        address = addressof(registers) + 8 * pin
        plan[1 + 3 * pin : 4 + 3 * pin] = array("I", (address, address + 4, bit))
    plan[13], plan[24] = 8, 4
    data[4 + (lanes > 1)] = 1 if lanes > 1 else 0x40
    kernel.shift(data, len(data), plan)
    return list(registers[:6])


def _shift(kernel: "Any", lanes: int = 1) -> bool:
    answers = _shifted(kernel, lanes, 1, NO_LE), _shifted(kernel, lanes, 2, 1)
    return answers == ([1, 1, 0, 2, 0, 4], [1, 1, 2, 2, 4, 4])


def _shift_lanes(kernel: "Any") -> bool:
    return _shift(kernel, 2)


def _shift_thumb(kernel: "Any") -> bool:
    """It moves every pin through CLK's registers, which keep what was written last."""
    return (_shifted(kernel, 1, 2, 1)[:2], _shifted(kernel, 1, 2, 0)[:2]) == ([1, 2], [2, 2])


_JOBS = {
    "put": _put,
    "channels": _channels,
    "levels": _levels,
    "pack_thumb": _pack,
    "pack_viper": _pack,
    "shift_thumb": _shift_thumb,
    "shift_viper": _shift,
    "shift_lanes": _shift_lanes,
}


def check() -> "dict[str, bool]":
    """Whether each gave its answer, by name."""
    return {
        name: job(sys.modules[_PACKAGE + name])
        for name, job in _JOBS.items()
        if _PACKAGE + name in sys.modules
    }
