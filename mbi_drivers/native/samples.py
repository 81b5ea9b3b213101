"""Writes runs of channels into a line. Twin: chips/common/samples.py, which explains it all."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import ptr8, ptr16, ptr32

_GROUP_BYTES = const(0)
_SHIFT = const(1)
_ORIGIN = const(2)
_SAMPLE_BITS = const(3)


@micropython.viper
def store(
    index: int, values: ptr8, data: ptr8, layout: ptr32, lane: int, start: int, end: int, item: int
) -> object:
    # Viper keeps its first three variables in registers, hence the order of the arguments.
    stride = layout[_GROUP_BYTES]
    shift = layout[_SHIFT]
    origin = layout[_ORIGIN]
    width = layout[_SAMPLE_BITS]
    value = int(values)
    values = ptr8(int(values) + start * item)
    end += index - start
    if item == 2 and width == 1 and stride:  # the usual case, on its own for speed
        data = ptr8(int(data) + origin - (index >> 4 << 1) - (index & 15) * stride)
        while index < end:
            value = ptr16(values)[0] << shift
            data[0] = value >> 8
            ptr8(int(data) + 1)[0] = value
            values = ptr8(int(values) + 2)
            index += 1
            data = ptr8(int(data) - stride)
            if not index & 15:  # on to OUT0 of the next chip
                data = ptr8(int(data) + 16 * stride - 2)
    while index < end:
        if item == 2:
            value = ptr16(values)[0]
        elif item == 1:
            value = values[0]
        elif item:
            value = ptr32(values)[0]
        values = ptr8(int(values) + item)
        word = value << shift if stride else value >> shift & 1
        if width != 1:
            if stride:
                at = origin - (index >> 4) * (width << 1) - (index & 15) * stride
                probe = 0x8000
            else:
                at = origin - index * (width >> 3)
                probe = 1
            at += (width - 1 - lane) >> 3
            mask = 1 << (lane & 7)
            while probe:
                if word & probe:
                    data[at] |= mask
                else:
                    data[at] &= mask ^ 255
                at += width >> 3
                probe >>= 1
        elif stride:
            at = origin - (index >> 4 << 1) - (index & 15) * stride
            data[at] = word >> 8
            data[at + 1] = word
        else:
            at = origin - (index >> 3)
            data[at] = data[at] & (255 ^ 1 << (index & 7)) | word << (index & 7)
        index += 1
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


@micropython.viper
def dim(data: ptr8, size: int, layout: ptr32, lanes: int, chips: int, share: int) -> object:
    width = layout[_SAMPLE_BITS]
    shift = layout[_SHIFT]
    index = chips << 4
    while index:
        index -= 1
        at = layout[_ORIGIN] - (index >> 4) * (width << 1) - (index & 15) * layout[_GROUP_BYTES]
        lane = lanes if at < size else 0
        while lane:
            lane -= 1
            bit = (at << 3) + width - 1 - lane
            word = 1
            while word < 0x10000:
                word = word << 1 | data[bit >> 3] >> (7 - (bit & 7)) & 1
                bit += width
            word = ((word & 0xFFFF) >> shift) * share >> 10 << shift | 0x10000
            while word > 1:
                bit -= width
                low = 7 - (bit & 7)
                data[bit >> 3] = data[bit >> 3] & (255 ^ 1 << low) | (word & 1) << low
                word >>= 1
    return None
