"""Sends a one-lane stream. Twin: transports/pin_shifter.py."""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Gpio
    from ._types import ptr8, ptr32

# The plan's words.
_PAUSE = const(0)
_CLK_SET = const(1)
_CLK_CLEAR = const(2)
_CLK_BIT = const(3)
_LE_SET = const(4)
_LE_CLEAR = const(5)
_LE_BIT = const(6)
_SDI_BIT = const(7)
_LEVELS = const(8)  # SDI's clear register, then its set one, so that a bit picks between them

HELD_CYCLES = 5
"""The fewest in each half of CLK. SDI is set up for 3 or more."""


def make_plan(gpios: "list[Gpio]") -> "array[int]":
    """From the registers of CLK, SDI and LE."""
    sdi_set, sdi_clear, sdi_bit = gpios[1]
    return array("I", (0,) + gpios[0] + gpios[2] + (sdi_bit, sdi_clear, sdi_set))


@micropython.viper
def shift(at: ptr32, clk: int, plan: ptr32) -> object:
    """The stream and its size come in as `at` and `clk`, which viper keeps in registers.

    `at` is then whichever address is needed next: SDI's register, or a byte's.
    """
    data = int(at)
    end = data + clk
    pause = plan[_PAUSE]
    clk = plan[_CLK_BIT]
    clk_set = ptr32(int(plan) + 4 * _CLK_SET)  # the extra load gives SDI its set-up time
    clk_clear = ptr32(plan[_CLK_CLEAR])
    sdi_bit = plan[_SDI_BIT]
    levels = int(plan) + 4 * _LEVELS
    while data < end:
        count = (ptr8(data)[0] & 127) - 1
        left = ptr8(data)[2] << 8 | ptr8(data)[3]
        data += 4
        if not pause:
            # Whole bytes, unrolled. CLK stays high while the next bit's register is looked up.
            last = (left >> 3) + data
            left &= 7
            at = ptr32(data)
            while int(at) ^ last:
                data = int(at)
                byte = ptr8(at)[0]
                at = ptr32(ptr32((byte >> 5 & 4) + levels)[0])
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte >> 4 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte >> 3 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte >> 2 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte >> 1 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte >> 0 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte << 1 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(ptr32((byte << 2 & 4) + levels)[0])
                clk_clear[0] = clk
                at[0] = sdi_bit
                ptr32(clk_set[0])[0] = clk
                at = ptr32(data + 1)
                clk_clear[0] = clk
            data = last
        byte = 0
        while True:
            while left:
                if not byte & 255:
                    byte = ptr8(data)[0] << 1 | 1  # the 1 marks the byte's end
                    data += 1
                at = ptr32(ptr32((byte >> 6 & 4) + levels)[0])
                at[0] = sdi_bit
                byte *= 2
                if pause:
                    turns = pause - 1  # this loop is already a turn slower than the one above
                    while turns:
                        turns -= 1
                    ptr32(clk_set[0])[0] = clk
                    turns = pause - 1
                    while turns:
                        turns -= 1
                else:
                    ptr32(clk_set[0])[0] = clk
                left -= 1
                clk_clear[0] = clk
            if count < 0:
                break
            ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
            left = count
            count = -1
        ptr32(plan[_LE_CLEAR])[0] = plan[_LE_BIT]
        # Python's heap aligns every buffer, so aligning the address aligns the offset.
        data = (data + 3) >> 2 << 2
    ptr32(plan[_LEVELS])[0] = sdi_bit
    return None
