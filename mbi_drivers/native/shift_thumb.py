"""Sends a one-lane stream on a Cortex-M. Twin: transports/pin_shifter.py."""
# mypy: ignore-errors
# ruff: noqa: F821

from array import array

import micropython
from micropython import const

# The plan's words, in bytes.
_PAUSE = const(0)
_SET = const(4)
_CLEAR = const(8)
_CLK_BIT = const(12)
_SDI_BIT = const(16)
_LE_BIT = const(20)

# The instructions that the inline assembler lacks.
_LDM_R5_INTO_R3 = const(0xCD08)  # and steps r5 on
_REV_R3_R3 = const(0xBA1B)


def make_plan(gpios):
    """From the registers of CLK, SDI and LE, which are all in one bank."""
    return array("I", (0,) + gpios[0] + (gpios[1][2], gpios[2][2]))


@micropython.asm_thumb
def shift(r0, r1, r2):
    # r0 SDI, r1 set address, r2 clear address, r3 bits to send, r4 clocks in this run,
    # r5 scratch, r6 SDI and CLK, r7 CLK, r8 plan, r9 end, r10 count, r11 clocks after this run,
    # r12 pause, lr next word
    mov(r3, r8)
    mov(r4, r9)
    mov(r5, r10)
    mov(r6, r11)
    push({r3, r4, r5, r6})
    add(r1, r1, r0)
    mov(r9, r1)
    mov(lr, r0)
    mov(r8, r2)
    ldr(r5, [r2, _PAUSE])
    mov(r12, r5)
    ldr(r7, [r2, _CLK_BIT])
    ldr(r0, [r2, _SDI_BIT])
    add(r6, r0, r7)
    ldr(r1, [r2, _SET])
    ldr(r2, [r2, _CLEAR])

    label(GROUP)
    mov(r4, r9)
    mov(r5, lr)
    cmp(r5, r4)
    bcs(DONE)
    ldrb(r3, [r5, 0])
    sub(r3, 0x81)
    mov(r10, r3)
    ldrb(r4, [r5, 2])
    lsl(r4, r4, 8)
    ldrb(r3, [r5, 3])
    orr(r4, r3)
    mov(r11, r4)
    add(r5, 4)
    mov(lr, r5)
    mov(r4, 0)
    push({r4})  # how many bits of r3 are still unsent

    label(RUN)  # as many of the r11 clocks as the current word holds
    mov(r4, r11)
    cmp(r4, 0)
    beq(PHASE_END)
    pop({r5})
    cmp(r5, 0)
    bne(LOADED)
    mov(r5, lr)
    data(2, _LDM_R5_INTO_R3, _REV_R3_R3)
    mov(lr, r5)
    mov(r5, 32)
    label(LOADED)
    cmp(r4, r5)
    bls(FITS)
    mov(r4, r5)
    label(FITS)
    sub(r5, r5, r4)
    push({r5})
    mov(r5, r11)
    sub(r5, r5, r4)
    mov(r11, r5)
    mov(r5, r12)
    cmp(r5, 0)
    bne(PACED)

    label(FLAT_OUT)
    str(r6, [r2, 0])
    asr(r5, r3, 31)
    and_(r5, r0)
    str(r5, [r1, 0])
    lsl(r3, r3, 1)
    str(r7, [r1, 0])
    sub(r4, 1)
    bne(FLAT_OUT)
    mov(r4, r11)  # if 32 clocks or more remain, they start with a whole word
    sub(r4, 32)
    bcc(RUN)
    mov(r11, r4)
    mov(r5, lr)
    data(2, _LDM_R5_INTO_R3, _REV_R3_R3)
    mov(lr, r5)
    mov(r4, 32)
    b(FLAT_OUT)

    label(PACED)
    str(r6, [r2, 0])
    asr(r5, r3, 31)
    and_(r5, r0)
    str(r5, [r1, 0])
    mov(r5, r12)
    label(LOW)
    sub(r5, 1)
    bne(LOW)
    str(r7, [r1, 0])
    lsl(r3, r3, 1)
    mov(r5, r12)
    label(HIGH)
    sub(r5, 1)
    bne(HIGH)
    sub(r4, 1)
    bne(PACED)
    b(RUN)

    label(PHASE_END)
    str(r6, [r2, 0])
    mov(r5, r8)
    ldr(r5, [r5, _LE_BIT])
    mov(r4, r10)
    cmp(r4, 0)
    blt(GROUP_END)
    str(r5, [r1, 0])
    mov(r11, r4)
    mov(r4, 0)
    mvn(r4, r4)
    mov(r10, r4)
    b(RUN)

    label(GROUP_END)
    str(r5, [r2, 0])
    pop({r5})
    b(GROUP)

    label(DONE)
    pop({r3, r4, r5, r6})
    mov(r8, r3)
    mov(r9, r4)
    mov(r10, r5)
    mov(r11, r6)
    mov(r0, 0)  # the result, which as a pin's bit might need the heap
