"""Sends a stream on any number of lanes, and can scan rows meanwhile.

The kernels read every sample as two bytes. Where it has one, `data` lags by a byte, and the table
of the high lanes is all zeros.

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
_SAMPLE_BYTES = const(13)  # 0 for one lane
_GCLK_SET = const(14)
_GCLK_CLEAR = const(15)
_GCLK_BIT = const(16)
_EDGES = const(17)  # of GCLK in a line, before its dead time
_LINES = const(18)
_ROW_STEPS = const(19)  # to a line
_GCLK_PAUSE = const(20)
_DEAD_PAUSE = const(21)  # for the high part of a dead time
_STEP_PAUSE = const(22)  # after each move of a row pin
_STEPS_AT = const(23)
_TABLES = const(24)  # one for each bank in use

# A table has the bits to set for each value of lanes 0-7, then of lanes 8-11.
_MOST_LANES = const(12)
_HIGH_LANES = const(256)
_TABLE_WORDS = const(272)

# The fewest cycles that any core can take for these parts of scan().
_TURN_CYCLES = const(4)
_CLOCK_CYCLES = const(48)
_EDGE_CYCLES = const(10)

HELD_CYCLES = 6
"""The fewest in each half of CLK, and for which the lanes are set up."""


def make_plan(
    gpios: "list[Gpio]",
    gclk: "Gpio" = (0, 0, 0),
    steps: "Sequence[Sequence[tuple[Gpio, int]]]" = ((),),
) -> "array[int]":
    """From the registers of CLK, the lanes and LE. `steps` has (row pin, level) for each line.

    The plan ends with the (address, bit) of each step, from those that select line 0.
    """
    lanes = gpios[1:-1]
    banks = min(lanes)[:2] + (0,) + max(lanes)[:2] + (0,)
    step = sample_bits(len(lanes)) >> 3
    plan = array("I", (0,) + gpios[0] + gpios[-1] + banks + (step,) + gclk)
    steps_at = _TABLES + _TABLE_WORDS * (1 if banks[0] == banks[3] else 2)
    plan.extend(array("I", bytes(4 * (steps_at - _EDGES))))
    plan[_LINES], plan[_ROW_STEPS], plan[_STEPS_AT] = len(steps), len(steps[0]), steps_at
    # Each lane doubles the part of every table that is filled. Bits of absent lanes may be set.
    for lane in range(_MOST_LANES):
        set_address, _, bit = lanes[lane] if lane < len(lanes) else (0, 0, 0)
        plan[_BANK0_BITS if set_address == banks[0] else _BANK1_BITS] |= bit
        filled = 1 << (lane & 7)
        for table in range(_TABLES, steps_at, _TABLE_WORDS):
            own = bit if (table == _TABLES) == (set_address == banks[0]) else 0
            first = table + _HIGH_LANES * (lane >> 3)
            for at in range(first, first + filled):
                plan[at + filled] = plan[at] | own
    for line in steps:
        for gpio, level in line:
            plan.extend(array("I", (gpio[1 - level], gpio[2])))
    return plan


def set_pulses(plan: "array[int]", pulses: int) -> None:
    plan[_EDGES] = 2 * (pulses - 1)


def pace(
    plan: "array[int]", cpu_hz: int, rates: "tuple[int, int]", dead_ns: int, step_ns: int
) -> None:
    """Keep CLK and GCLK under these rates."""
    clock_hz = min(rates[0], 2 * rates[1])  # a clock makes an edge of GCLK too
    for pause, cycles in (
        (_PAUSE, (cpu_hz // clock_hz + 2 - _CLOCK_CYCLES) // 2),
        (_GCLK_PAUSE, cpu_hz // (2 * rates[1]) + 1 - _EDGE_CYCLES),
        (_DEAD_PAUSE, cpu_hz // 1_000_000 * dead_ns // 1000 + 1),
        (_STEP_PAUSE, -(-cpu_hz // 1_000_000 * step_ns // 1000)),
    ):
        plan[pause] = max(0, -(-cycles // _TURN_CYCLES))


@micropython.viper
def shift(data: ptr8, ones: int, plan: ptr32) -> object:
    """For two lanes or more. The size comes in as `ones`, which viper keeps in a register."""
    end = int(data) + ones
    step = plan[_SAMPLE_BYTES]
    lows = int(plan) + 4 * _TABLES
    highs = lows + 4 * _HIGH_LANES
    lanes = plan[_BANK0_BITS]
    lanes_set = ptr32(plan[_BANK0_SET])
    lanes_clear = ptr32(plan[_BANK0_CLEAR])
    clk = plan[_CLK_BIT]
    clk_set = ptr32(plan[_CLK_SET])
    clk_clear = ptr32(plan[_CLK_CLEAR])
    pause = plan[_PAUSE]
    other_lows = lows + 4 * _TABLE_WORDS
    other_highs = highs + 4 * _TABLE_WORDS
    others = plan[_BANK1_BITS]
    others_set = ptr32(plan[_BANK1_SET])
    others_clear = ptr32(plan[_BANK1_CLEAR])
    has_others = plan[_BANK1_SET] ^ plan[_BANK0_SET]  # not `others`: an idle plan takes as long
    while int(data) < end:
        count = (data[0] & 127) - 1
        clocks = data[2] << 8 | data[3]
        data = ptr8(int(data) + 2 + step)
        while True:
            last = clocks * step + int(data)
            while int(data) ^ last:
                ones = ptr32(data[1] * 4 + lows)[0]
                ones |= ptr32((data[0] & 15) * 4 + highs)[0]
                lanes_set[0] = ones
                lanes_clear[0] = ones ^ lanes
                if has_others:
                    ones = ptr32(data[1] * 4 + other_lows)[0]
                    ones |= ptr32((data[0] & 15) * 4 + other_highs)[0]
                    others_set[0] = ones
                    others_clear[0] = ones ^ others
                if pause:
                    turns = pause
                    while turns:
                        turns -= 1
                clk_set[0] = clk
                data = ptr8(int(data) + step)
                if pause:
                    turns = pause
                    while turns:
                        turns -= 1
                clk_clear[0] = clk
            if count < 0:
                break
            ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
            clocks = count
            count = -1
        # Python's heap aligns every buffer, so aligning the address aligns the offset.
        data = ptr8((int(data) + 2 - step + 3) >> 2 << 2)
        ptr32(plan[_LE_CLEAR])[0] = plan[_LE_BIT]
    lanes_clear[0] = lanes
    others_clear[0] = others
    return None


@micropython.viper
def scan(data: ptr8, ones: int, plan: ptr32, line: int) -> int:
    """From the dead time before `line` to the first after the data; without data, to the one
    before the next eighth line or line 0. Returns the line that comes next.

    The size comes in as `ones`.
    """
    has_data = ones
    end = int(data) + ones
    step = plan[_SAMPLE_BYTES]
    lag = step & 1
    lows = int(plan) + 4 * _TABLES
    highs = lows + 4 * _HIGH_LANES
    lanes = plan[_BANK0_BITS]
    lanes_set = ptr32(plan[_BANK0_SET])
    lanes_clear = ptr32(plan[_BANK0_CLEAR])
    clk = plan[_CLK_BIT]
    clk_set = ptr32(plan[_CLK_SET])
    clk_clear = ptr32(plan[_CLK_CLEAR])
    pause = plan[_PAUSE]
    has_others = plan[_BANK1_SET] ^ plan[_BANK0_SET]
    is_quick = 0 if has_others | pause else step
    gclk = plan[_GCLK_BIT]
    flip = plan[_GCLK_SET] ^ plan[_GCLK_CLEAR]
    gclk_pause = plan[_GCLK_PAUSE]
    bit = 0  # of the byte, on one lane
    left = 0  # clocks before LE changes
    count = 0
    while True:
        edges = plan[_EDGES]
        gclk_at = plan[_GCLK_CLEAR]
        while int(data) < end:
            if not left:
                count = (data[0] & 127) - 1
                left = data[2] << 8 | data[3]
                data = ptr8(int(data) + 4 - lag)
            clocks = left if left < edges else edges
            left -= clocks
            edges -= clocks
            if is_quick:
                # The loop below, for several lanes in one bank and no pause.
                last = clocks * step + int(data)
                clocks = 0
                while int(data) ^ last:
                    ones = ptr32(data[1] * 4 + lows)[0]
                    ones |= ptr32((data[0] & 15) * 4 + highs)[0]
                    lanes_set[0] = ones
                    lanes_clear[0] = ones ^ lanes
                    ones = gclk_at
                    ones ^= flip
                    clk_set[0] = clk
                    data = ptr8(int(data) + step)
                    gclk_at = ones
                    clk_clear[0] = clk
                    ptr32(ones)[0] = gclk
            while clocks:
                if step:
                    low = data[1] * 4 + lows
                    high = (data[0] & 15) * 4 + highs
                    if has_others:
                        ones = ptr32(low + 4 * _TABLE_WORDS)[0] | ptr32(high + 4 * _TABLE_WORDS)[0]
                        ptr32(plan[_BANK1_SET])[0] = ones
                        ptr32(plan[_BANK1_CLEAR])[0] = ones ^ plan[_BANK1_BITS]
                    ones = ptr32(low)[0] | ptr32(high)[0]
                    data = ptr8(int(data) + step)
                else:
                    ones = (data[0] << bit >> 7 & 1) * lanes
                    data = ptr8(((bit + 1) >> 3) + int(data))
                    bit = (bit + 1) & 7
                lanes_set[0] = ones
                lanes_clear[0] = ones ^ lanes
                turns = pause
                while turns:
                    turns -= 1
                clk_set[0] = clk
                gclk_at ^= flip
                clocks -= 1
                turns = pause
                while turns:
                    turns -= 1
                clk_clear[0] = clk
                ptr32(gclk_at)[0] = gclk
            if not left:
                if count >= 0:
                    ptr32(plan[_LE_SET])[0] = plan[_LE_BIT]
                if count > 0:
                    left = count
                    count = -1
                else:
                    data = ptr8((((bit + 7) >> 3) + int(data) + lag + 3) >> 2 << 2)
                    bit = 0
                    ptr32(plan[_LE_CLEAR])[0] = plan[_LE_BIT]
            if not edges:
                break
        is_sent = int(data) >= end
        if is_sent:
            lanes_clear[0] = lanes
            ptr32(plan[_BANK1_CLEAR])[0] = plan[_BANK1_BITS]
        # One edge to a turn keeps the duty at 50 %, which the GCLK multiplier needs.
        if edges and not gclk_pause:
            # This loop sets the refresh rate, and the data no longer needs its two registers.
            data = ptr8(gclk_at)
            ones = edges
            edges = 0
            while ones:
                data = ptr8(int(data) ^ flip)
                ptr32(data)[0] = gclk
                ones -= 1
            data = ptr8(end)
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
        at = plan[_STEPS_AT] + (line * plan[_ROW_STEPS] << 1)
        steps = plan[_ROW_STEPS]
        while steps:
            ptr32(plan[at])[0] = plan[at + 1]
            at += 2
            steps -= 1
            turns = plan[_STEP_PAUSE]
            while turns:
                turns -= 1
        turns = plan[_DEAD_PAUSE] << 1
        while turns:
            turns -= 1
        if is_sent and (has_data != 0 or (line & 7) == 0):
            return line
