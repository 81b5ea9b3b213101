"""Cortex-M and RV32, on Unicorn."""

import operator
from typing import NamedTuple

import unicorn
from unicorn import arm_const as arm
from unicorn import riscv_const as riscv

from . import calls
from .calls import CODE, DEVICES, HEAP, PAGE, RUNTIME, STACK_SIZE, STACK_TOP, WORD, Fault

_ROUTINES = CODE - PAGE
_IDENTITY, _DIVIDE, _MODULO, _CALLER = range(_ROUTINES, _ROUTINES + 64, 16)
_DATA = unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
_CODE = unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC
_ACCESS = unicorn.UC_HOOK_MEM_READ | unicorn.UC_HOOK_MEM_WRITE


class _Cpu(NamedTuple):
    kind: tuple
    thumb_bit: int
    pc: int
    sp: int
    link: int
    arguments: list
    preserved: list
    return_opcode: bytes
    is_long: object  # whether the instruction that starts with this halfword has two


def _cortex(model):
    registers = [getattr(arm, f"UC_ARM_REG_R{n}") for n in range(12)]
    return _Cpu(
        (unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB, model),
        1,
        *(arm.UC_ARM_REG_PC, arm.UC_ARM_REG_SP, arm.UC_ARM_REG_LR, registers[:4], registers[4:]),
        b"\x70\x47",
        lambda half: half >= 0xE800,
    )


_CPUS = {
    "armv6m": _cortex(arm.UC_CPU_ARM_CORTEX_M0),
    "armv7emsp": _cortex(arm.UC_CPU_ARM_CORTEX_M33),
    "rv32imc": _Cpu(
        (unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32, riscv.UC_CPU_RISCV32_SIFIVE_E31),
        0,
        *(riscv.UC_RISCV_REG_PC, riscv.UC_RISCV_REG_SP, riscv.UC_RISCV_REG_RA),
        [getattr(riscv, f"UC_RISCV_REG_A{n}") for n in range(4)],
        [getattr(riscv, f"UC_RISCV_REG_S{n}") for n in range(12)],
        b"\x82\x80",
        lambda half: half & 3 == 3,
    ),
}


class _Lengths(dict):
    """Instructions from one address up to another."""

    def __init__(self, cpu, code):
        self._is_long, self._code = cpu.is_long, code

    def __missing__(self, span):
        at, count = span[0] - CODE, 0
        while at < span[1] - CODE:
            at += 4 if self._is_long(int.from_bytes(self._code[at : at + 2], "little")) else 2
            count += 1
        self[span] = count
        return count


def _guard(uc, regions):
    """Map the buffers' pages, and watch the rest of those pages, and the buffers' last bytes."""

    def check(uc, access, address, size, value, _):
        if not any(each.address <= address <= each.end - size for each in regions):
            verb = "wrote" if access == unicorn.UC_MEM_WRITE else "read"
            raise Fault(f"{verb} {size} bytes at {address:#x}, outside every buffer")

    slots = {}
    for region in regions:
        slots.setdefault(region.address // calls.SLOT, []).extend(region.pages)
    for pages in slots.values():
        uc.mem_map(pages[0], pages[-1] + PAGE - pages[0], _DATA)
    gap = HEAP
    for region in regions:
        uc.mem_write(region.address, region.data)
        uc.hook_add(_ACCESS, check, begin=gap, end=region.address - 1)
        gap = region.end - 3
    uc.hook_add(_ACCESS, check, begin=gap, end=DEVICES.start - 1)


def run(kernel, call, count, limit):
    cpu = _CPUS[kernel.arch]
    uc = unicorn.Uc(*cpu.kind[:2])
    uc.ctl_set_cpu_model(cpu.kind[2])
    uc.ctl_set_tcg_buffer_size(1 << 20)
    uc.mem_map(_ROUTINES, (len(kernel.code) // PAGE + 2) * PAGE, _CODE)
    uc.mem_write(_ROUTINES, cpu.return_opcode * 32)
    uc.mem_write(CODE, kernel.code)
    routines = (each | cpu.thumb_bit for each in (_IDENTITY, _DIVIDE, _MODULO))
    page, arguments = calls.entry(kernel, call, *routines)
    uc.mem_map(RUNTIME, PAGE, unicorn.UC_PROT_READ)
    uc.mem_write(RUNTIME, page)
    uc.mem_map(STACK_TOP - STACK_SIZE, STACK_SIZE, _DATA)
    uc.mem_write(STACK_TOP - STACK_SIZE, b"\xa5" * STACK_SIZE)
    _guard(uc, call.regions)

    lengths, stores, times = _Lengths(cpu, kernel.code), [], []
    instructions = block_end = 0

    def enter_block(uc, address, size, _):
        nonlocal instructions, block_end
        block_end = address + size
        instructions += lengths[address, block_end]

    def access_device(uc, access, address, size, value, _):
        if access != unicorn.UC_MEM_WRITE or size != 4:
            raise Fault(f"an access to {address:#x} that is not a store of a word")
        stores.append((address, value & WORD))
        if count:
            times.append(instructions - lengths[uc.reg_read(cpu.pc), block_end] + 1)

    def divide(uc, address, size, _):
        operands = (calls.signed(uc.reg_read(each)) for each in cpu.arguments[:2])
        result = (operator.floordiv if address == _DIVIDE else operator.mod)(*operands)
        uc.reg_write(cpu.arguments[0], result & WORD)

    def map_device(uc, access, address, size, value, _):
        uc.mem_map(address // PAGE * PAGE, PAGE, _DATA)
        return True

    uc.hook_add(unicorn.UC_HOOK_MEM_UNMAPPED, map_device, begin=DEVICES.start, end=DEVICES.stop)
    uc.hook_add(_ACCESS, access_device, begin=DEVICES.start, end=DEVICES.stop)
    uc.hook_add(unicorn.UC_HOOK_CODE, divide, begin=_DIVIDE, end=_MODULO)
    if count:
        uc.hook_add(unicorn.UC_HOOK_BLOCK, enter_block, begin=CODE, end=CODE + len(kernel.code))

    preserved = {each: 0x0BAD_0000 + each for each in cpu.preserved} | {cpu.sp: STACK_TOP}
    for register, value in (*preserved.items(), *zip(cpu.arguments, arguments)):
        uc.reg_write(register, value)
    uc.reg_write(cpu.link, _CALLER | cpu.thumb_bit)
    try:
        uc.emu_start(CODE | cpu.thumb_bit, _CALLER, count=limit)
    except unicorn.UcError as error:
        pc = uc.reg_read(cpu.pc)
        if pc == calls.NO_RUNTIME:
            raise Fault("called the runtime, which a kernel must not") from None
        raise Fault(f"{error}, near offset {pc - CODE:#x}") from None
    if uc.reg_read(cpu.pc) != _CALLER:
        raise Fault(f"still running after {limit} instructions")
    if any(uc.reg_read(register) != value for register, value in preserved.items()):
        raise Fault("changed the caller's registers or stack pointer")
    counts = (instructions, tuple(times)) if count else ()
    return calls.outcome(kernel, call, uc.reg_read(cpu.arguments[0]), uc.mem_read, stores, *counts)
