"""Packs a picture into bit planes, as outputs/bit_planes.py explains. Twin: planes_plain.py."""
# mypy: ignore-errors
# ruff: noqa: F821

import micropython
from micropython import const

# The plan of panels/outputs/bit_planes.py, in bytes.
_IS_RGB = const(0)
_CLOCKS = const(4)
_LINE_BYTES = const(8)
_LINES = const(12)
_GREENS = const(16)
_BLUES = const(20)
_REDS = const(24)

# The instructions that the inline assembler lacks (ARMv6-M Architecture Reference Manual, A6.7).
_ADD_R4_R11 = const(0x445C)
_ADD_R5_R8 = const(0x4445)
_ADD_R5_R9 = const(0x444D)
_ADD_R5_R10 = const(0x4455)
_BLX_R12 = const(0x47E0)
_LDM_R5_INTO_R2_R3 = const(0xCD0C)
_LDM_R5_INTO_R5_R6 = const(0xCD60)
_LDR_R2_SP_0 = const(0x9A00)
_LDR_R5_SP_4 = const(0x9D01)
_LDR_R6_SP_8 = const(0x9E02)


@micropython.asm_thumb
def pack(r0, r1, r2, r3):  # order, planes, picture, plan
    # Throughout: r7 the next number in the order, r8 to r10 the red, green and blue entries,
    # r11 the address of pixel number 0, r12 the routine that looks a pixel up.
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    mov(r7, r11)
    push({r4, r5, r6, r7})
    mov(r4, _REDS)
    add(r4, r4, r3)
    mov(r8, r4)
    ldr(r5, [r3, _GREENS])
    add(r5, r5, r4)
    mov(r9, r5)
    ldr(r5, [r3, _BLUES])
    add(r5, r5, r4)
    mov(r10, r5)
    ldr(r5, [r3, _IS_RGB])
    cmp(r5, 0)
    bne(CHOOSE_RGB)

    # Each of these two looks the next pixel up into r2 and r3, using r4 to r6.
    # The bl before it does not come back: it leaves the routine's address in lr.
    bl(START)
    ldrh(r4, [r7, 0])  # RGB565
    add(r7, 2)
    lsl(r4, r4, 1)
    beq(NO_LED)
    data(2, _ADD_R4_R11)
    ldrh(r4, [r4, 0])
    lsr(r5, r4, 11)  # red
    lsl(r5, r5, 3)
    data(2, _ADD_R5_R8, _LDM_R5_INTO_R2_R3)
    lsl(r5, r4, 21)  # green
    lsr(r5, r5, 26)
    lsl(r5, r5, 3)
    data(2, _ADD_R5_R9, _LDM_R5_INTO_R5_R6)
    orr(r2, r5)
    orr(r3, r6)
    lsl(r5, r4, 27)  # blue
    lsr(r5, r5, 24)
    label(BLUE)
    data(2, _ADD_R5_R10, _LDM_R5_INTO_R5_R6)
    orr(r2, r5)
    orr(r3, r6)
    bx(lr)

    label(CHOOSE_RGB)
    bl(START)
    ldrh(r4, [r7, 0])  # 24 bits
    add(r7, 2)
    lsl(r5, r4, 1)
    beq(NO_LED)
    add(r4, r4, r5)
    data(2, _ADD_R4_R11)
    ldrb(r5, [r4, 0])  # red
    lsl(r5, r5, 3)
    data(2, _ADD_R5_R8, _LDM_R5_INTO_R2_R3)
    ldrb(r5, [r4, 1])  # green
    lsl(r5, r5, 3)
    data(2, _ADD_R5_R9, _LDM_R5_INTO_R5_R6)
    orr(r2, r5)
    orr(r3, r6)
    ldrb(r5, [r4, 2])  # blue
    lsl(r5, r5, 3)
    b(BLUE)

    label(NO_LED)
    mov(r2, 0)
    mov(r3, 0)
    bx(lr)

    label(START)
    mov(r12, lr)
    mov(r4, 0)
    label(LINE)  # r0 to r3 the arguments, with r1 at this line's planes; r4 the line
    push({r0, r1, r2, r3, r4})
    lsl(r4, r4, 2)
    add(r4, r4, r0)
    ldrh(r7, [r4, 0])  # where its numbers start
    lsl(r7, r7, 2)
    add(r7, r7, r0)
    ldrh(r4, [r4, 2])  # its offset
    sub(r4, 1)
    ldr(r5, [r3, _IS_RGB])
    add(r5, 2)  # bytes in a pixel
    mul(r4, r5)
    add(r4, r4, r2)
    mov(r11, r4)
    ldr(r5, [r3, _CLOCKS])
    ldr(r6, [r3, _LINE_BYTES])
    add(r2, r1, r5)  # the end of the lowest plane
    push({r2, r5, r6})

    label(CLOCK)  # r1 its sample in the lowest plane
    push({r1})
    data(2, _BLX_R12)
    mov(r0, r2)
    mov(r1, r3)
    data(2, _BLX_R12)
    lsl(r2, r2, 3)
    orr(r0, r2)
    lsl(r3, r3, 3)
    orr(r3, r1)
    pop({r1})
    data(2, _LDR_R5_SP_4, _LDR_R6_SP_8)
    add(r6, r6, r1)
    mov(r4, r1)
    label(PLANES)  # five from r0, then five from r3
    strb(r0, [r4, 0])
    add(r4, r4, r5)
    cmp(r4, r6)
    beq(STORED)
    lsr(r0, r0, 6)
    strb(r0, [r4, 0])
    add(r4, r4, r5)
    cmp(r4, r6)
    beq(STORED)
    lsr(r0, r0, 6)
    strb(r0, [r4, 0])
    add(r4, r4, r5)
    cmp(r4, r6)
    beq(STORED)
    lsr(r0, r0, 6)
    strb(r0, [r4, 0])
    add(r4, r4, r5)
    cmp(r4, r6)
    beq(STORED)
    lsr(r0, r0, 6)
    strb(r0, [r4, 0])
    add(r4, r4, r5)
    mov(r0, r3)
    cmp(r4, r6)
    bne(PLANES)
    label(STORED)
    add(r1, 1)
    data(2, _LDR_R2_SP_0)
    cmp(r1, r2)
    bne(CLOCK)

    pop({r2, r5, r6})
    pop({r0, r1, r2, r3, r4})
    add(r1, r1, r6)
    add(r4, 1)
    ldr(r5, [r3, _LINES])
    cmp(r4, r5)
    bne(LINE)

    pop({r4, r5, r6, r7})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)
    mov(r11, r7)
    mov(r0, 0)
