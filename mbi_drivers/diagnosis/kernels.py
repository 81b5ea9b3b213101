"""Gives each native kernel that is loaded a small job whose answer is known.

A board compiles source with its own compiler, and some have had faults.
"""

import sys
from array import array

from ..ports import kernel as load_kernel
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


def _samples(kernel: "Any") -> bool:
    data, lanes, values = bytearray(8), bytearray(8), array("H", (0x123, 0x456, 1, 1))
    kernel.store(0, values, data, array("I", (2, 4, 6, 1)), 0, 0, 2, 2)
    kernel.store(0, values, lanes, array("I", (0, 0, 5, 8)), 1, 2, 4, 2)
    fits = kernel.fits(values, 4, 2, 0x7FF) and not kernel.fits(values, 4, 2, 0x3FF)
    return bool(fits and data + lanes == b"\0\0\0\0\x45\x60\x12\x30\0\0\0\0\x02\x02\0\0")


def _levels(kernel: "Any") -> bool:
    table, out, turned = array("H", range(128)), array("H", (9, 9, 9)), bytearray(4)
    kernel.gather(_PICTURE, table, array("H", (2, 0, 1)), b"\1\0\2", out, 3, 0)
    kernel.turn(turned, _PICTURE, array("i", (2, 1, 2, 0, 2, 1, -1, 0)))
    answers = list(out), bytes(turned), kernel.total(_PICTURE, table, 2, 0, 0)
    return answers == ([95, 0, 127], _PICTURE[2:] + _PICTURE[:2], 381)


def _tables(kernel: "Any") -> bool:
    table, entry = array("H", range(128)), array("I", (0, 0))
    kernel.spread(entry, array("H", (0x1248,)), array("I", range(128)), 0, 0, 1, 1)
    kernel.scale(table, table, array("H", (1024, 512, 256, 10)), 1, 0)
    return list(entry) + [table[31], table[95], table[127]] == [252, 254, 62, 96, 64]


def _pack(kernel: "Any") -> bool:
    from ..graphics import RGB565
    from ..panels.packers.pack import TablePacker

    lines = []
    for each in (kernel, load_kernel(None, "panels.packers.pack_plain")):
        packer = TablePacker(4, 1, 16, each)
        packer.load(
            RGB565,
            array("H", range(7, 64_000, 500)),
            array("H", (1024, 900, 800, 10)),
            0,
            (2, 0, 1),
        )
        lines.append(stream(12, [(16, 1)] * 16))
        packer.aim(_PICTURE, [packer.order(array("H", (1, 2, 0, 1) * 16))], [0])
        packer.pack(0, lines[-1])
    return lines[0] == lines[1]


def _pack_thumb(kernel: "Any") -> bool:
    sums = array("H", range(2048))
    return _pack(kernel) and kernel.total(bytearray(_PICTURE), sums, sums, 1) == 31 + 2016 + 31


def _planes_viper(kernel: "Any") -> bool:
    """One clock of six planes: magenta on the first set of lanes, and green on the second."""
    plan = array("i", [0, 1, 6, 1, 256, 768] + [0] * 256)
    # The entries of full red, green and blue: the levels 0b100001, 0b000110 and 0b110000.
    plan[68], plan[69], plan[196], plan[260], plan[261] = 1, 1, 2 << 6 | 2 << 12, 4 << 24, 4
    planes = bytearray(24)
    kernel.pack(array("H", (1, 0, 1, 2)), planes, _PICTURE, plan, array("I", (2, 2, 4, 24, 6)))
    return [planes[at] & 63 for at in range(2, 24, 4)] == [1, 16, 16, 0, 4, 5]


def _controls(kernel: "Any") -> bool:
    pattern, data = bytearray(4), bytearray(b"\xff\xff\x01\xff\x02\0\0\0")
    kernel.mark(pattern, 0, 1, 0, 0x140, 1)
    kernel.stamp(data, pattern, 4, array("H", (0, 0x8000)), 2, 0x3F, 0)
    kernel.exchange(data, 8)
    return data == b"\x41\x01\x3f\0\x40\x81\x02\x80"


def _shifted(kernel: "Any", lanes: int, clocks: int, count: int) -> "list[int]":
    """Send the first of the bits 0, 1 to words of RAM: CLK's, LE's and SDI's set and clear."""
    from uctypes import addressof

    registers, data = array("I", bytes(32)), stream(lanes, [(clocks, count)])
    at = addressof(registers)
    clk, le, *sdi = [(at + 8 * pin, at + 8 * pin + 4, 1 << pin) for pin in range(4)]
    plan = kernel.make_plan([clk] + sdi[:lanes] + [le])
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
    "samples": _samples,
    "levels": _levels,
    "tables": _tables,
    "pack_thumb": _pack_thumb,
    "pack_viper": _pack,
    "planes_viper": _planes_viper,
    "controls": _controls,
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
