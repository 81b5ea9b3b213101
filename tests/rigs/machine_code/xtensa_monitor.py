"""A Linux program for Xtensa that makes system calls and calls functions on request.

A request is REQUEST: a function's address and four arguments, or 0, a system call's number and
six. The reply is one word. Its SIGSEGV handler appends LOG_ENTRY to a log and skips the
instruction, which is how stores to a device's registers are seen in order.
"""

import struct

from .calls import PAGE, STACK_SIZE, STACK_TOP

BASE = 0x0040_0000
REQUEST = struct.Struct("<8I")
LOG = 0x0800_0000  # its first word is the address of the next entry
LOG_ENTRY = struct.Struct("<3I")  # address, the instruction's register, its first two bytes
# Xtensa's own numbers, from Linux's arch/xtensa/kernel/syscalls/syscall.tbl.
READ, WRITE, MMAP, MUNMAP, EXIT, SIGRETURN, SIGACTION = 12, 13, 80, 81, 118, 225, 226
_SI_ADDR, _SC_PC, _SC_A0 = 12, 20, 52  # offsets in siginfo_t and ucontext_t

START, HANDLER, RESTORER, IDENTITY, DIVIDE, MODULO = range(BASE + 0x100, BASE + 0x700, 0x100)


# Encodings from the Xtensa ISA reference manual. Every instruction here has three bytes.
def _rrr(opcode):
    return lambda r, s, t: opcode | r << 12 | s << 8 | t << 4


def _rri8(opcode, scale=1):
    return lambda t, s, n: opcode | (n // scale & 255) << 16 | s << 8 | t << 4


def _skip_if(opcode):
    return lambda s, instructions: opcode | (3 * instructions - 1 & 0xFFF) << 12 | s << 8


or_, xor, add, addx4 = _rrr(0x200000), _rrr(0x300000), _rrr(0x800000), _rrr(0xA00000)
quos, rems = _rrr(0xD20000), _rrr(0xF20000)
l8ui, l32i, s32i, addi = _rri8(0x0002), _rri8(0x2002, 4), _rri8(0x6002, 4), _rri8(0xC002)
skip_if_zero, skip_if_not_zero, skip_if_not_negative = map(_skip_if, (0x16, 0x56, 0xD6))
SYSCALL, ENTRY, RETW, CALLX8_A8 = 0x005000, 0x004136, 0x000090, 0x0008E0


def movi(t, value):
    return 0xA002 | (value & 255) << 16 | value & 0xF00 | t << 4


def slli(r, s, bits):
    return 0x010000 | (32 - bits >> 4) << 20 | r << 12 | s << 8 | (32 - bits & 15) << 4


def extui(r, t, shift, bits):
    return 0x040000 | (bits - 1) << 20 | r << 12 | shift << 8 | t << 4


def mov(r, s):
    return or_(r, s, s)


def _address(r, value):
    assert not value & 0xFFFFF
    return [movi(r, value >> 20), slli(r, r, 20)]


def _serve():
    # a7 points to the request. System calls take their number in a2, then a6, a3, a4, a5, a8, a9.
    system = [l32i(r, 7, 4 + 4 * n) for n, r in enumerate((2, 6, 3, 4, 5, 8, 9))] + [SYSCALL]
    function = [l32i(10 + n, 7, 4 + 4 * n) for n in range(4)] + [CALLX8_A8, mov(2, 10)]
    function += [skip_if_not_zero(7, len(system))]
    loop = [movi(2, READ), movi(6, 0), mov(3, 7), movi(4, REQUEST.size), SYSCALL]
    loop += [skip_if_not_zero(2, 2), movi(2, EXIT), SYSCALL]
    loop += [l32i(8, 7, 0), skip_if_zero(8, len(function)), *function, *system]
    loop += [s32i(2, 7, 0), movi(2, WRITE), movi(6, 1), mov(3, 7), movi(4, 4), SYSCALL]
    loop += [skip_if_not_zero(7, -len(loop) - 1)]
    # Spilling a register window needs the stack pointer of a caller, 12 bytes below one's own.
    stack = [*_address(7, STACK_TOP), addi(7, 7, -64), addi(1, 7, -64), addi(2, 1, -12)]
    return [*stack, s32i(7, 2, 0), *loop]


def _handle():
    # a3 siginfo, a4 context, a5 the log, a6 its next entry, a7 PC, a8 the first byte there
    code = [ENTRY, *_address(5, LOG), l32i(6, 5, 0), l32i(2, 3, _SI_ADDR), s32i(2, 6, 0)]
    code += [l32i(7, 4, _SC_PC), l8ui(8, 7, 0), l8ui(2, 7, 1), slli(2, 2, 8), or_(2, 2, 8)]
    code += [s32i(2, 6, 8), extui(2, 8, 4, 4), addx4(2, 2, 4), l32i(2, 2, _SC_A0), s32i(2, 6, 4)]
    code += [addi(6, 6, LOG_ENTRY.size), s32i(6, 5, 0)]
    code += [extui(8, 8, 3, 1), skip_if_not_zero(8, 1), addi(7, 7, 1), addi(7, 7, 2)]
    return [*code, s32i(7, 4, _SC_PC), RETW]


def _floored(result, correction):
    """The CPU rounds towards zero, and Python down."""
    signs = [xor(5, 4, 3), skip_if_zero(4, 2), skip_if_not_negative(5, 1)]
    return [ENTRY, rems(4, 2, 3), result, *signs, correction, RETW]


def elf():
    image = bytearray(PAGE)
    for address, code in {
        START: _serve(),
        HANDLER: _handle(),
        RESTORER: [movi(2, SIGRETURN), SYSCALL],
        IDENTITY: [ENTRY, RETW],
        DIVIDE: _floored(quos(2, 2, 3), addi(2, 2, -1)),
        MODULO: _floored(mov(2, 4), add(2, 2, 3)),
    }.items():
        data = b"".join(each.to_bytes(3, "little") for each in code)
        image[address - BASE : address - BASE + len(data)] = data
    executable, xtensa, load, read_execute, read_write = 2, 94, 1, 5, 6
    header = (b"\x7fELF\1\1\1", executable, xtensa, 1, START, 52, 0, 0x300, 52, 32, 2, 0, 0, 0)
    struct.pack_into("<16s2H5I6H", image, 0, *header)
    struct.pack_into("<8I", image, 52, load, 0, BASE, BASE, PAGE, PAGE, read_execute, PAGE)
    stack = STACK_TOP - STACK_SIZE
    struct.pack_into("<8I", image, 84, load, 0, stack, stack, 4, STACK_SIZE, read_write, PAGE)
    return bytes(image)
