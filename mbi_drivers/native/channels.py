"""Writes runs of channels into a frame. Twin: chips/channels.py, which explains the arguments."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32


@micropython.viper
def put_run(index: int, values: ptr8, data: ptr8, plan: ptr32, count: int, item: int) -> object:
    # Viper keeps its first three variables in registers, hence the order of the arguments.
    stride = plan[0]
    shift = plan[1]
    stop = index + count
    while index < stop:
        if item == 2:
            value = ptr16(values)[0]
        elif item == 1:
            value = values[0]
        else:
            value = ptr32(values)[0]
        values = ptr8(int(values) + item)
        if stride:
            at = plan[2 + (index >> 4)] - (index & 15) * stride
            value <<= shift
            data[at] = value >> 8
            data[at + 1] = value
        else:
            at = shift - (index >> 3)
            data[at] = data[at] & (255 ^ 1 << (index & 7)) | value << (index & 7)
        index += 1
    return None


@micropython.viper
def store(data: ptr8, layout: ptr32, index: int, values: ptr8, count: int, item: int) -> object:
    slots = layout[0]
    width = layout[2]
    depth = layout[5]
    row_end = 0
    origin = 0
    value = int(values)
    source = 0
    while source < count:
        if item == 2:
            value = ptr16(values)[source]
        elif item == 1:
            value = values[source]
        elif item:
            value = ptr32(values)[source]
        slot = index
        bit = 0
        if depth == 16:
            slot >>= 4
            bit = (15 - (index & 15)) * layout[3]
        if slot >= row_end:  # dividing is a library call on a Cortex-M0
            row = slot // slots
            lane = row // layout[1]
            row_end = (row + 1) * slots
            origin = 32 + ((row - lane * layout[1]) << 4) * layout[3] + width - 1 - lane
        bit += origin + (row_end - 1 - slot) * depth * width
        word = value << layout[4]
        probe = 1 << (depth - 1)
        mask = 128 >> (bit & 7)
        while probe:
            if word & probe:
                data[bit >> 3] |= mask
            else:
                data[bit >> 3] &= mask ^ 255
            bit += width
            probe >>= 1
        index += 1
        source += 1
    return None


@micropython.viper
def fits(values: ptr8, count: int, item: int, largest: int) -> bool:
    if item == 2 and largest == 65535:
        return True
    seen = 0
    count *= item  # in bytes from here
    while count:
        count -= item
        if item == 2:
            seen |= ptr16(int(values) + count)[0]
        elif item == 1:
            seen |= values[count]
        else:
            seen |= ptr32(int(values) + count)[0]
    return seen | largest == largest
