"""Packs a picture into RGB lanes on a Cortex-M. Twin: panels/pack.py, which explains the table.

data() spells out the instructions that the inline assembler lacks.
"""
# mypy: ignore-errors
# ruff: noqa: F821

import micropython


@micropython.asm_thumb
def pack(r0, r1, r2, r3):
    # r0-r3 one slot's 16 bytes, r4 pixel, r5 table entry, r6 scratch, r7 next in order,
    # r8-r10 the red, green and blue entries, r11 picture, r12 table, r14 end of the slot's order.
    # Words 6 and 7 of the table hold the next slot's address and its group's end.
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    mov(r7, r11)
    push({r4, r5, r6, r7})
    mov(r12, r0)
    mov(r7, r3)
    ldr(r4, [r0, 16])
    add(r2, r2, r4)
    str(r2, [r0, 24])
    mov(r4, r0)
    add(r4, 32)
    mov(r8, r4)
    mov(r5, 32)
    mov(r6, 64)
    sub(r1, 2)  # the order counts pixels from 1
    ldr(r3, [r0, 20])
    cmp(r3, 0)
    beq(SIZED)
    add(r5, 224)
    add(r6, 192)
    sub(r1, 1)
    label(SIZED)
    mov(r11, r1)
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x0136)  # lsl r6, r6, #4
    add(r4, r4, r5)
    mov(r9, r4)
    add(r4, r4, r6)
    mov(r10, r4)
    ldr(r4, [r0, 0])
    push({r4})  # groups left

    label(GROUP)
    mov(r5, r12)
    ldr(r4, [r5, 4])
    ldr(r6, [r5, 12])
    mul(r4, r6)
    ldr(r6, [r5, 24])
    add(r4, r4, r6)
    str(r4, [r5, 28])

    label(SLOT)  # with the table in r5
    ldr(r6, [r5, 8])
    add(r6, r6, r6)
    add(r6, r6, r7)
    mov(r14, r6)
    ldr(r6, [r5, 20])
    cmp(r6, 0)
    bne(FROM_ZERO)
    ldrh(r4, [r7, 0])
    add(r4, r4, r4)
    beq(FROM_ZERO)
    add(r7, 2)  # the usual start: the first red is loaded, not merged
    data(2, 0x445C)  # add r4, r11
    ldrh(r4, [r4, 0])
    data(2, 0x0AE5)  # lsr r5, r4, #11
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x4445)  # add r5, r8
    data(2, 0xCD0F)  # ldmia r5!, {r0-r3}
    b(GREEN)

    label(FROM_ZERO)
    mov(r0, 0)
    mov(r1, 0)
    mov(r2, 0)
    mov(r3, 0)
    cmp(r6, 0)
    beq(PIXEL)
    b(RGB_PIXEL)

    label(NEXT_SET)
    data(2, 0x00C0)  # lsl r0, r0, #3
    data(2, 0x00C9)  # lsl r1, r1, #3
    data(2, 0x00D2)  # lsl r2, r2, #3
    data(2, 0x00DB)  # lsl r3, r3, #3
    label(PIXEL)
    ldrh(r4, [r7, 0])
    add(r7, 2)
    add(r4, r4, r4)
    beq(PIXEL_DONE)
    data(2, 0x445C)  # add r4, r11
    ldrh(r4, [r4, 0])
    data(2, 0x0AE5)  # lsr r5, r4, #11
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x4445)  # add r5, r8
    ldr(r6, [r5, 0])
    orr(r0, r6)
    ldr(r6, [r5, 4])
    orr(r1, r6)
    ldr(r6, [r5, 8])
    orr(r2, r6)
    ldr(r6, [r5, 12])
    orr(r3, r6)
    label(GREEN)
    data(2, 0x0565)  # lsl r5, r4, #21
    data(2, 0x0EAD)  # lsr r5, r5, #26
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x444D)  # add r5, r9
    ldr(r6, [r5, 0])
    orr(r0, r6)
    ldr(r6, [r5, 4])
    orr(r1, r6)
    ldr(r6, [r5, 8])
    orr(r2, r6)
    ldr(r6, [r5, 12])
    orr(r3, r6)
    data(2, 0x06E5)  # lsl r5, r4, #27
    data(2, 0x0DED)  # lsr r5, r5, #23
    data(2, 0x4455)  # add r5, r10
    data(2, 0xCD50)  # ldmia r5!, {r4, r6}
    orr(r0, r4)
    orr(r1, r6)
    data(2, 0xCD50)  # ldmia r5!, {r4, r6}
    orr(r2, r4)
    orr(r3, r6)
    label(PIXEL_DONE)
    data(2, 0x4577)  # cmp r7, r14
    bne(NEXT_SET)

    label(STORE)
    mov(r5, r12)
    ldr(r4, [r5, 24])
    ldr(r6, [r5, 12])
    cmp(r6, 32)
    beq(WIDE)
    data(2, 0xC40F)  # stmia r4!, {r0-r3}
    label(STORED)
    str(r4, [r5, 24])
    ldr(r6, [r5, 28])
    cmp(r4, r6)
    bne(SLOT)
    add(r4, 4)
    str(r4, [r5, 24])
    pop({r4})
    sub(r4, 1)
    beq(DONE)
    push({r4})
    b(GROUP)

    label(WIDE)  # 16-bit samples are big-endian, and this call makes half of each slot
    data(2, 0xBA40, 0xBA49, 0xBA52, 0xBA5B)  # rev16 r0 ... r3
    data(2, 0xC40F)  # stmia r4!, {r0-r3}
    add(r4, 16)
    b(STORED)

    label(RGB_NEXT_SET)
    data(2, 0x00C0)  # lsl r0, r0, #3
    data(2, 0x00C9)  # lsl r1, r1, #3
    data(2, 0x00D2)  # lsl r2, r2, #3
    data(2, 0x00DB)  # lsl r3, r3, #3
    label(RGB_PIXEL)
    ldrh(r4, [r7, 0])
    add(r7, 2)
    add(r5, r4, r4)
    beq(RGB_PIXEL_DONE)
    add(r4, r4, r5)
    data(2, 0x445C)  # add r4, r11
    ldrb(r5, [r4, 0])
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x4445)  # add r5, r8
    ldr(r6, [r5, 0])
    orr(r0, r6)
    ldr(r6, [r5, 4])
    orr(r1, r6)
    ldr(r6, [r5, 8])
    orr(r2, r6)
    ldr(r6, [r5, 12])
    orr(r3, r6)
    ldrb(r5, [r4, 1])
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x444D)  # add r5, r9
    ldr(r6, [r5, 0])
    orr(r0, r6)
    ldr(r6, [r5, 4])
    orr(r1, r6)
    ldr(r6, [r5, 8])
    orr(r2, r6)
    ldr(r6, [r5, 12])
    orr(r3, r6)
    ldrb(r5, [r4, 2])
    data(2, 0x012D)  # lsl r5, r5, #4
    data(2, 0x4455)  # add r5, r10
    ldr(r6, [r5, 0])
    orr(r0, r6)
    ldr(r6, [r5, 4])
    orr(r1, r6)
    ldr(r6, [r5, 8])
    orr(r2, r6)
    ldr(r6, [r5, 12])
    orr(r3, r6)
    label(RGB_PIXEL_DONE)
    data(2, 0x4577)  # cmp r7, r14
    bne(RGB_NEXT_SET)
    b(STORE)

    label(DONE)
    pop({r4, r5, r6, r7})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)
    mov(r11, r7)
    mov(r0, 0)  # the result, which would take heap if it had over 30 bits
