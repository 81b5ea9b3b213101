"""What the viper kernels, which are all that an ESP32 has, cost in instructions.

One line of a DMG1083 is counted and multiplied: the kernels take as long for any picture.
"""

from array import array
from pathlib import Path

from rigs import machine_code

from mbi_drivers.graphics import RGB565, RGB888
from mbi_drivers.panels.packers import pack_plain
from mbi_drivers.panels.packers.pack import TablePacker
from mbi_drivers.transports.stream import stream

from .measure import Row

CPUS = {"Xtensa": "xtensawin", "RV32": "rv32imc"}
NATIVE = Path(__file__).parents[1] / "mbi_drivers/native"
LINES, SETS, CHIPS, LATCHES = 20, 4, 5, 16
LANES, CLOCKS, PIXELS = 3 * SETS, 16 * CHIPS * LATCHES, SETS * CHIPS * LATCHES  # in a line
GPIO_SET = 0x3FF44008  # of the classic ESP32's first bank


def gpio(number):
    address = GPIO_SET + 12 * (number // 32)
    return address, address + 4, 1 << number % 32


def make_plan(module, numbers):
    """By the module's own function, without what only MicroPython can import."""
    source = (NATIVE / f"{module}.py").read_text().partition("@micropython")[0]
    lines = [line for line in source.splitlines() if "micropython" not in line]
    names = {"const": int, "__package__": "mbi_drivers.native"}
    exec("\n".join(lines), names)
    return names["make_plan"]([gpio(number) for number in numbers])


def count(arch, module, name, *arguments):
    kernel = machine_code.load(NATIVE / f"{module}.py", machine_code.NEWEST, arch)[name]
    call = machine_code.Heap().call(kernel, arguments)
    return machine_code.run(kernel, call, count=True).instructions


def shifting(arch, module, lanes):
    data = stream(len(lanes), [(CLOCKS // LATCHES, 1)] * LATCHES)
    return count(arch, module, "shift", data, len(data), make_plan(module, (20, *lanes, 21)))


def packing(arch):
    packer = TablePacker(SETS, CHIPS, LATCHES, pack_plain)
    packer.load(RGB565, array("H", range(128)), array("H", (1024, 1024, 1024, 10)), 0, (0, 1, 2))
    data, order = stream(LANES, [(CLOCKS // LATCHES, 1)] * LATCHES), array("H", range(PIXELS))
    narrow = count(arch, "pack_viper", "pack", order, data, bytes(2 * PIXELS), packer._plan)
    return narrow, narrow + count(arch, "pack_viper", "widen", data, packer._group_bytes, LATCHES)


def planes(arch, form, bits):
    """For a pixel of an ESP32's DMA planes: packing, and then adding LE, OE and the row."""
    clocks, slot, tail, levels = 64, 72, 16, form.starts[3]
    size, order = 2 * (bits * slot + tail), array("H", (1, 0, *range(1, 2 * clocks + 1)))
    header = [form.is_rgb, clocks, 0, 1, 8 * form.starts[1], 8 * form.starts[2]]
    plan, strides = array("i", header + [0] * 2 * levels), array("I", (16, 2, 2 * slot, size, bits))
    data, picture = bytearray(size), bytes(form.pixel_bytes * 2 * clocks)
    packed = count(arch, "planes_viper", "pack", order, data, picture, plan, strides)
    stamped = count(arch, "controls", "stamp", data, bytes(size), size, array("H", [0]), 1, 63, 0)
    return (packed + stamped) / (2 * clocks)


def run():
    for name, form, bits in (("RGB565", RGB565, 6), ("RGB565", RGB565, 8), ("RGB888", RGB888, 8)):
        each = planes("xtensawin", form, bits)
        yield Row(f"Xtensa: {bits} bit planes from {name}", each, "a pixel", at_most=250)
    for cpu, arch in CPUS.items():
        narrow, wide = packing(arch)
        yield Row(f"{cpu}: packing for up to 6 lanes", narrow / PIXELS, "a pixel")
        yield Row(f"{cpu}: packing for 12 lanes", wide / PIXELS, "a pixel")
        yield Row(f"{cpu}: one lane", shifting(arch, "shift_viper", [0]) / CLOCKS, "a clock")
        for banks, first in (("one bank", 0), ("two banks", 22)):
            line = shifting(arch, "shift_lanes", range(first, first + LANES))
            yield Row(f"{cpu}: 12 lanes in {banks}", line / CLOCKS, "a clock")
            frame = LINES * (wide + line) / 1e6
            yield Row(f"{cpu}: DMG1083 frame, {banks}", frame, "million", at_most=3.5)
