"""Sends a stream on any number of lanes, and can scan rows meanwhile.

Twins: transports/pin_shifter.py and scan/pin_scanner.py.
"""

from array import array

import micropython
from micropython import const

from ..transports.stream import sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..ports.pin import Gpio
    from ._types import ptr8, ptr32

# The plan's words.
_PAUSE = const(0)  # turns of a loop in each half of CLK
_CLK_SET = const(1)
_CLK_CLEAR = const(2)
_CLK_BIT = const(3)
_LE_SET = const(4)
_LE_CLEAR = const(5)
_LE_BIT = const(6)
_BANK0_SET = const(7)  # the lanes may be in two banks of GPIOs
_BANK0_CLEAR = const(8)
_BANK0_BITS = const(9)
_BANK1_SET = const(10)
_BANK1_CLEAR = const(11)
_BANK1_BITS = const(12)
_SAMPLE_BITS = const(13)
_GCLK_SET = const(14)
_GCLK_CLEAR = const(15)
_GCLK_BIT = const(16)
_EDGES = const(17)  # of GCLK in a line, before its dead time; 0 for no scan
_LINES = const(18)
_ROW_STEPS = const(19)  # to a line
_GCLK_PAUSE = const(20)
_DEAD_PAUSE = const(21)  # for the high part of a dead time
_LOW_LANES = const(22)  # the bits to set in each bank, for each value of lanes 0-5
_HIGH_LANES = const(150)  # and of lanes 6-11
_STEPS = const(278)  # (address, bit) of each row step, from those that select line 0

# The fewest cycles that any core can take for these parts of scan().
_TURN_CYCLES = const(4)
_CLOCK_CYCLES = const(48)
_EDGE_CYCLES = const(10)


def make_plan(
    gpios: "list[Gpio]",
    gclk: "Gpio" = (0, 0, 0),
    steps: "Sequence[Sequence[tuple[Gpio, int]]]" = ((),),
) -> "array[int]":
    """From the registers of CLK, the lanes and LE. `steps` has (row pin, level) for each line."""
    lanes = gpios[1:-1]
    banks = min(lanes)[:2] + (0,) + max(lanes)[:2] + (0,)
    plan = array("I", (0,) + gpios[0] + gpios[-1] + banks + (sample_bits(len(lanes)),) + gclk)
    plan.extend(array("I", bytes(4 * (_STEPS - _EDGES))))
    plan[_LINES], plan[_ROW_STEPS] = len(steps), len(steps[0])
    for lane, (set_address, _, bit) in enumerate(lanes):
        bank = int(set_address != plan[_BANK0_SET])
        plan[_BANK1_BITS if bank else _BANK0_BITS] |= bit
        for sample in range(64):
            if sample >> lane % 6 & 1:
                plan[(_HIGH_LANES if lane // 6 else _LOW_LANES) + 2 * sample + bank] |= bit
    for line in steps:
        for gpio, level in line:
            plan.extend(array("I", (gpio[1 - level], gpio[2])))
    return plan


def set_pulses(plan: "array[int]", pulses: int) -> None:
    plan[_EDGES] = 2 * (pulses - 1)


def pace(plan: "array[int]", cpu_hz: int, rates: "tuple[int, int]", dead_ns: int) -> None:
    """Keep CLK and GCLK under these rates."""
    for pause, cycles in (
        (_PAUSE, (cpu_hz // rates[0] + 2 - _CLOCK_CYCLES) // 2),
        (_GCLK_PAUSE, cpu_hz // (2 * rates[1]) + 1 - _EDGE_CYCLES),
        (_DEAD_PAUSE, cpu_hz // 1_000_000 * dead_ns // 1000 + 1),
    ):
        plan[pause] = max(0, -(-cycles // _TURN_CYCLES))


def shift(data: bytearray, size: int, plan: "array[int]") -> None:
    scan(data, size, plan, 0)


@micropython.viper
def scan(data: ptr8, size: int, plan: ptr32, line: int) -> int:
    """From the dead time before `line` to the first after the data; without data, to the one
    before line 0. Returns the line that comes next.
    """
    width = plan[_SAMPLE_BITS]
    end = size << 3
    gclk = plan[_GCLK_BIT]
    flip = plan[_GCLK_SET] ^ plan[_GCLK_CLEAR]
    gclk_pause = plan[_GCLK_PAUSE]
    bit = 0
    left = 0
    count = 0
    while True:
        edges = plan[_EDGES]
        gclk_at = plan[_GCLK_CLEAR]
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
                at = _LOW_LANES + ((sample & 63) << 1)
                high_at = _HIGH_LANES + ((sample >> 6 & 63) << 1)
                ones = plan[at] | plan[high_at]
                ptr32(plan[_BANK0_SET])[0] = ones
                ptr32(plan[_BANK0_CLEAR])[0] = ones ^ plan[_BANK0_BITS]
                if plan[_BANK1_BITS]:
                    ones = plan[at + 1] | plan[high_at + 1]
                    ptr32(plan[_BANK1_SET])[0] = ones
                    ptr32(plan[_BANK1_CLEAR])[0] = ones ^ plan[_BANK1_BITS]
                if left == count:
                    ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
                turns = plan[_PAUSE]
                while turns:
                    turns -= 1
                ptr32(plan[_CLK_SET])[0] = plan[_CLK_BIT]
                bit += width
                left -= 1
                turns = plan[_PAUSE]
                while turns:
                    turns -= 1
                ptr32(plan[_CLK_CLEAR])[0] = plan[_CLK_BIT]
            if not left:
                if count == 0:
                    ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
                bit = (bit + 31) >> 5 << 5
                ptr32(plan[_LE_CLEAR])[0] = plan[_LE_BIT]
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
            ptr32(plan[_BANK0_CLEAR])[0] = plan[_BANK0_BITS]
            ptr32(plan[_BANK1_CLEAR])[0] = plan[_BANK1_BITS]
            if not plan[_EDGES]:
                return 0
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
        if line == plan[_LINES]:
            line = 0
        turns = gclk_pause + 1
        while turns:
            turns -= 1
        ptr32(plan[_GCLK_SET])[0] = gclk
        turns = plan[_DEAD_PAUSE]
        while turns:
            turns -= 1
        ptr32(plan[_GCLK_CLEAR])[0] = gclk
        turns = plan[_DEAD_PAUSE] << 1
        while turns:
            turns -= 1
        at = _STEPS + (line * plan[_ROW_STEPS] << 1)
        turns = plan[_ROW_STEPS]
        while turns:
            ptr32(plan[at])[0] = plan[at + 1]
            at += 2
            turns -= 1
        turns = plan[_DEAD_PAUSE] << 1
        while turns:
            turns -= 1
        if bit >= end and (end != 0 or line == 0):
            return line
