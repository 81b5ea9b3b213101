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
_SDI_SET = const(4)
_SDI_CLEAR = const(5)
_SDI_BIT = const(6)
_LE_SET = const(7)
_LE_CLEAR = const(8)
_LE_BIT = const(9)


def make_plan(gpios: "list[Gpio]") -> "array[int]":
    """From the registers of CLK, SDI and LE."""
    return array("I", (0,) + gpios[0] + gpios[1] + gpios[2])


@micropython.viper
def shift(data: ptr8, bits: int, plan: ptr32) -> object:
    """`bits` comes in as the stream's size. Viper keeps it in a register, so it is then reused
    for the byte being sent, which has a 1 below it to mark its end.
    """
    end = int(data) + bits
    pause = plan[_PAUSE]
    clk_set = ptr32(plan[_CLK_SET])
    clk_clear = ptr32(plan[_CLK_CLEAR])
    sdi_set = ptr32(plan[_SDI_SET])
    sdi_clear = ptr32(plan[_SDI_CLEAR])
    while int(data) < end:
        count = (data[0] & 127) - 1
        left = data[2] << 8 | data[3]
        data = ptr8(int(data) + 4)
        bits = 0
        while True:
            while left:
                if not bits & 255:
                    bits = data[0] << 1 | 1
                    data = ptr8(int(data) + 1)
                if bits & 256:
                    sdi_set[0] = plan[_SDI_BIT]
                else:
                    sdi_clear[0] = plan[_SDI_BIT]
                bits += bits
                if pause:
                    turns = pause
                    while turns:
                        turns -= 1
                    clk_set[0] = plan[_CLK_BIT]
                    turns = pause
                    while turns:
                        turns -= 1
                else:
                    clk_set[0] = plan[_CLK_BIT]
                left -= 1
                clk_clear[0] = plan[_CLK_BIT]
            if count < 0:
                break
            ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
            left = count
            count = -1
        ptr32(plan[_LE_CLEAR])[0] = plan[_LE_BIT]
        # Python's heap aligns every buffer, so aligning the address aligns the offset.
        data = ptr8((int(data) + 3) >> 2 << 2)
    sdi_clear[0] = plan[_SDI_BIT]
    return None
