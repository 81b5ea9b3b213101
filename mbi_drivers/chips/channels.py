"""Reads and writes channel values in a frame: the plain-Python twins of the native kernels.

A *layout* describes any frame: (slots, lines, sample bits, bits in a group, value shift, depth).
On an on/off chain a slot is one channel, `depth` is 1, and there is one group. On a PWM chain
a slot is one chip's 16-bit word, and a line is 16 groups, OUT15 first.

A *plan* is the quicker description of a one-lane frame. On an on/off chain it is (0, the last
byte). On a PWM chain it is (bytes in a group, value shift), then the offset of OUT0's word for
each chip of each line.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETUP_ONLY = True


def put(data: bytearray, plan: "Any", index: int, value: int) -> None:
    if plan[0]:
        index = plan[2 + (index >> 4)] - (index & 15) * plan[0]
        value <<= plan[1]
        data[index] = value >> 8
        data[index + 1] = value & 255
    elif value:
        data[plan[1] - (index >> 3)] |= 1 << (index & 7)
    else:
        data[plan[1] - (index >> 3)] &= ~(1 << (index & 7))


def put_run(index: int, values: "Any", data: bytearray, plan: "Any", count: int, item: int) -> None:
    """Write `count` values of `item` bytes each."""
    for source in range(count):
        put(data, plan, index + source, values[source])


def _locate(layout: "Any", index: int) -> int:
    """The bit of the frame that holds the channel's most significant bit."""
    slots, lines = layout[0], layout[1]
    width, depth = layout[2], layout[5]
    group = 0
    if depth == 16:
        group = ~index & 15
        index >>= 4
    row = index // slots
    group += row % lines << 4
    first = 32 + group * layout[3] + (slots - 1 - index % slots) * depth * width
    return int(first + width - 1 - row // lines)


def load(data: bytearray, layout: "Any", index: int) -> int:
    bit = _locate(layout, index)
    word = 0
    for _ in range(layout[5]):
        word = word << 1 | data[bit >> 3] >> (~bit & 7) & 1
        bit += layout[2]
    return word >> int(layout[4])


def store(data: bytearray, layout: "Any", index: int, values: "Any", count: int, item: int) -> None:
    """As put_run(), for several lanes. With item=0, `values` is the one value."""
    for source in range(count):
        word = (values[source] if item else values) << layout[4]
        bit = _locate(layout, index + source)
        mask = 128 >> (bit & 7)
        probe = 1 << (layout[5] - 1)
        while probe:
            if word & probe:
                data[bit >> 3] |= mask
            else:
                data[bit >> 3] &= mask ^ 255
            bit += layout[2]
            probe >>= 1


def fits(values: "Any", count: int, item: int, largest: int) -> bool:
    """Whether every value is from 0 to `largest`, which is one less than a power of two."""
    return bool(min(values) >= 0 and max(values) <= largest)
