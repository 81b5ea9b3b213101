"""Sends a one-lane stream. Twin: transports/pin_shifter.py."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr32


@micropython.viper
def shift(data: ptr8, bits: int, plan: ptr32) -> object:
    """plan: pause, then (set address, clear address, bit) of CLK, LE and SDI.

    `bits` comes in as the stream's size. Viper keeps it in a register, so it is then reused for
    the byte being sent, which has a 1 below it to mark its end.
    """
    end = int(data) + bits
    pause = plan[0]
    clk_set = ptr32(plan[1])
    clk_clear = ptr32(plan[2])
    sdi_set = ptr32(plan[7])
    sdi_clear = ptr32(plan[8])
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
                    sdi_set[0] = plan[9]
                else:
                    sdi_clear[0] = plan[9]
                bits += bits
                if pause:
                    turns = pause
                    while turns:
                        turns -= 1
                    clk_set[0] = plan[3]
                    turns = pause
                    while turns:
                        turns -= 1
                else:
                    clk_set[0] = plan[3]
                left -= 1
                clk_clear[0] = plan[3]
            if count < 0:
                break
            ptr32(plan[4])[0] = plan[6]
            left = count
            count = -1
        ptr32(plan[5])[0] = plan[6]
        # Python's heap aligns every buffer, so aligning the address aligns the offset.
        data = ptr8((int(data) + 3) >> 2 << 2)
    sdi_clear[0] = plan[9]
    return None
