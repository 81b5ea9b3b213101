"""Sends a stream on any number of lanes, and can scan rows meanwhile.

Twins: transports/pin_shifter.py and scan/pin_scanner.py. The plan holds, as 32-bit words:

    0       pause in each half of CLK
    1-12    (set address, clear address, bits) of CLK, LE, and the lanes in each of two banks
    13      bits in a sample
    14-16   (set address, clear address, bit) of GCLK
    17      GCLK edges in a line before its dead time; 0 for no scan
    18-21   lines, row steps to a line, pause in each half of GCLK, pause for 300 ns
    22-277  (bank 0, bank 1) bits to set for each value of lanes 0-5, then of lanes 6-11
    278-    (address, bit) of each row step, from the steps that select line 0
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr32


@micropython.viper
def shift(data: ptr8, size: int, plan: ptr32) -> object:
    """A scan starts and ends in the dead time before line 0, 50 pulses or more after the data."""
    width = plan[13]
    end = size << 3
    gclk = plan[16]
    flip = plan[14] ^ plan[15]
    gclk_pause = plan[20]
    bit = 0
    left = 0
    count = 0
    line = 0
    quiet = 0
    while True:
        edges = plan[17]
        gclk_at = plan[15]
        while bit < end:
            if not left:
                at = bit >> 3
                count = (data[at] & 127) - 1
                left = data[at + 2] << 8 | data[at + 3]
                if count > 0:
                    left += count
                bit += 32
            if left:
                sample = data[bit >> 3]
                if width == 16:
                    sample = sample << 8 | data[(bit >> 3) + 1]
                elif width == 1:
                    sample = (sample << (bit & 7)) >> 7 & 1
                at = 22 + ((sample & 63) << 1)
                high_at = 150 + ((sample >> 6 & 63) << 1)
                ones = plan[at] | plan[high_at]
                ptr32(plan[7])[0] = ones
                ptr32(plan[8])[0] = ones ^ plan[9]
                if plan[12]:
                    ones = plan[at + 1] | plan[high_at + 1]
                    ptr32(plan[10])[0] = ones
                    ptr32(plan[11])[0] = ones ^ plan[12]
                if left == count:
                    ptr32(plan[4])[0] = plan[6]
                turns = plan[0]
                while turns:
                    turns -= 1
                ptr32(plan[1])[0] = plan[3]
                bit += width
                left -= 1
                turns = plan[0]
                while turns:
                    turns -= 1
                ptr32(plan[2])[0] = plan[3]
            if not left:
                if count == 0:
                    ptr32(plan[4])[0] = plan[6]
                bit = (bit + 31) >> 5 << 5
                ptr32(plan[5])[0] = plan[6]
            if edges:
                turns = gclk_pause
                while turns:
                    turns -= 1
                gclk_at ^= flip
                ptr32(gclk_at)[0] = gclk
                edges -= 1
                if not edges:
                    break
        if bit >= end:
            ptr32(plan[8])[0] = plan[9]
            ptr32(plan[11])[0] = plan[12]
            if not plan[17]:
                return None
            quiet += edges
        # One edge to a turn keeps the duty at 50 %, which the GCLK multiplier needs.
        if edges and not gclk_pause:
            # This loop sets the refresh rate, and the data no longer needs its two registers.
            data = ptr8(gclk_at)
            size = edges
            edges = 0
            while size:
                data = ptr8(int(data) ^ flip)
                ptr32(data)[0] = gclk
                size -= 1
        while edges:
            turns = gclk_pause
            while turns:
                turns -= 1
            gclk_at ^= flip
            ptr32(gclk_at)[0] = gclk
            edges -= 1

        line += 1
        if line == plan[18]:
            line = 0
        turns = gclk_pause + 1
        while turns:
            turns -= 1
        ptr32(plan[14])[0] = gclk
        turns = plan[21]
        while turns:
            turns -= 1
        ptr32(plan[15])[0] = gclk
        turns = plan[21] << 1
        while turns:
            turns -= 1
        at = 278 + (line * plan[19] << 1)
        turns = plan[19]
        while turns:
            ptr32(plan[at])[0] = plan[at + 1]
            at += 2
            turns -= 1
        turns = plan[21] << 1
        while turns:
            turns -= 1
        if line == 0 and quiet >= 104:
            return None
