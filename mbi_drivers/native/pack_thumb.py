"""The per-pixel loops for a Cortex-M. panels/packers/pack.py explains them. Twins: pack_plain.py.

r0 is the result, so none leaves an address there: a number of over 30 bits would take heap.
"""
# mypy: ignore-errors
# ruff: noqa: F821

import micropython
from micropython import const

# The plan of panels/packers/pack.py, in bytes.
_OFFSET = const(0)
_IS_RGB = const(4)
_GROUP_BYTES = const(8)
_EVEN_FIELDS = const(12)
_GREENS = const(16)
_BLUES = const(20)
_LATCHES = const(24)
_REDS = const(28)

_HEADER_BYTES = const(4)

# The instructions that the inline assembler lacks (ARMv6-M Architecture Reference Manual, A6.7).
_ADD_R4_R11 = const(0x445C)
_ADD_R5_R8 = const(0x4445)
_ADD_R5_R9 = const(0x444D)
_ADD_R5_R10 = const(0x4455)
_ADD_R12_R4 = const(0x44A4)
_BLX_R12 = const(0x47E0)
_CMP_R0_LR = const(0x4570)
_LDM_R0_INTO_R3 = const(0xC808)  # and steps r0 on
_LDM_R5_INTO_R2_R3 = const(0xCD0C)
_LDM_R5_INTO_R5_R6 = const(0xCD60)
_LDR_R5_SP_0 = const(0x9D00)
_LDR_R6_SP_4 = const(0x9E01)
_LDRH_R4_R1_PLUS_R4 = const(0x5B0C)
_LDRH_R4_R2_PLUS_R4 = const(0x5B14)
_REV16_R2 = const(0xBA52)
_REV16_R3 = const(0xBA5B)
_STM_R0_FROM_R2 = const(0xC004)  # and steps r0 on
_STM_R4_FROM_R0_TO_R3 = const(0xC40F)  # and steps r4 on


@micropython.asm_thumb
def pack(r0, r1, r2, r3):  # order, data, picture, plan
    # Throughout: r7 the next number in the order, r8 to r10 the red, green and blue entries,
    # r11 the address of pixel number 0, r12 the routine that looks a pixel up.
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    mov(r7, r11)
    push({r4, r5, r6, r7})
    mov(r7, r0)
    mov(r4, _REDS)
    add(r4, r4, r3)
    mov(r8, r4)
    ldr(r5, [r3, _GREENS])
    add(r5, r5, r4)
    mov(r9, r5)
    ldr(r5, [r3, _BLUES])
    add(r5, r5, r4)
    mov(r10, r5)
    ldr(r4, [r3, _OFFSET])
    ldr(r5, [r3, _IS_RGB])
    add(r6, r5, 2)  # bytes in a pixel
    mul(r4, r6)
    add(r4, r4, r2)
    mov(r11, r4)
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

    label(START)  # r0 groups left, r3 the plan, r4 the next byte of data
    mov(r12, lr)
    ldr(r0, [r3, _LATCHES])
    mov(r4, r1)
    label(GROUP)
    push({r0, r3})
    add(r4, _HEADER_BYTES)
    ldr(r5, [r3, _GROUP_BYTES])
    add(r5, r5, r4)  # the group's end
    ldr(r6, [r3, _EVEN_FIELDS])
    push({r5, r6})

    label(PAIR)  # the lower set's pixel goes to r0 and r1, the higher's to r2 and r3
    push({r4})
    data(2, _BLX_R12)
    mov(r0, r2)
    mov(r1, r3)
    data(2, _BLX_R12)
    pop({r4})
    data(2, _LDR_R6_SP_4)  # the mask
    lsr(r5, r0, 3)
    eor(r5, r2)
    and_(r5, r6)
    eor(r2, r5)
    lsl(r5, r5, 3)
    eor(r0, r5)
    lsr(r5, r1, 3)
    eor(r5, r3)
    and_(r5, r6)
    eor(r3, r5)
    lsl(r5, r5, 3)
    eor(r1, r5)
    data(2, _STM_R4_FROM_R0_TO_R3, _LDR_R5_SP_0)  # the group's end
    cmp(r4, r5)
    bne(PAIR)
    pop({r5, r6})
    pop({r0, r3})
    sub(r0, 1)
    bne(GROUP)

    pop({r4, r5, r6, r7})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)
    mov(r11, r7)


@micropython.asm_thumb
def widen(r0, r1, r2):  # data, bytes in a group, latches
    # r0 the place, r2 and r3 a word from each half of the slot, r5 groups left,
    # r6 the lower pair of fields in each sample, r7 the end of the first half, lr of the group.
    mov(r5, r2)
    mov(r6, 0x3F)
    lsl(r4, r6, 16)
    orr(r6, r4)
    label(GROUP)
    add(r0, _HEADER_BYTES)
    add(r7, r0, r1)
    mov(lr, r7)
    label(SLOT)
    mov(r7, r0)
    add(r7, 16)
    label(WORD)
    ldr(r2, [r0, 0])
    ldr(r3, [r0, 16])
    lsr(r4, r2, 6)
    eor(r4, r3)
    and_(r4, r6)
    eor(r3, r4)
    lsl(r4, r4, 6)
    eor(r2, r4)
    data(2, _REV16_R2, _REV16_R3)
    str(r3, [r0, 16])
    data(2, _STM_R0_FROM_R2)
    cmp(r0, r7)
    bne(WORD)
    add(r0, 16)
    data(2, _CMP_R0_LR)
    bne(SLOT)
    sub(r5, 1)
    bne(GROUP)
    mov(r0, 0)


@micropython.asm_thumb
def total(r0, r1, r2, r3):  # picture, green-blue sums, red-red sums, pairs of pixels (not 0)
    # panels/power.py explains the tables. r3 two pixels, r12 the total, lr the picture's end.
    lsl(r3, r3, 2)
    add(r3, r3, r0)
    mov(lr, r3)
    mov(r3, 0)
    mov(r12, r3)
    mov(r7, 1)
    lsl(r7, r7, 11)
    sub(r5, r7, 1)
    lsl(r6, r5, 16)
    orr(r6, r5)  # both pixels' green and blue
    lsl(r5, r5, 1)  # one's, as a place in its table
    add(r7, 1)  # times this, the first pixel's red comes to lie beside the second's
    label(PAIR)
    data(2, _LDM_R0_INTO_R3)
    lsl(r4, r3, 1)
    and_(r4, r5)
    data(2, _LDRH_R4_R1_PLUS_R4, _ADD_R12_R4)
    lsr(r4, r3, 15)
    and_(r4, r5)
    data(2, _LDRH_R4_R1_PLUS_R4, _ADD_R12_R4)
    bic(r3, r6)
    mul(r3, r7)
    lsr(r4, r3, 21)
    data(2, _LDRH_R4_R2_PLUS_R4, _ADD_R12_R4)
    data(2, _CMP_R0_LR)
    bne(PAIR)
    mov(r0, r12)
