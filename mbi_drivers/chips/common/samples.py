"""Writes channels into a line's stream: the plain-Python twins of native/put.py and samples.py.

On an on/off chain a line is one group, with a sample for each channel. On a PWM chain it is 16
groups, OUT15 first, with 16 samples for each chip. buffer.py makes the `layout`.
"""

from ..._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_GROUP_BYTES = const(0)  # 0 on an on/off chain
_SHIFT = const(1)  # how far left a value sits in its word; on an on/off chain, which bit it is
_ORIGIN = const(2)  # the byte in which channel 0 starts
_SAMPLE_BITS = const(3)


def put(data: bytearray, layout: "Sequence[int]", index: int, value: int) -> None:
    """On one lane."""
    stride = layout[_GROUP_BYTES]
    if stride:
        index = layout[_ORIGIN] - (index >> 4 << 1) - (index & 15) * stride
        value <<= layout[_SHIFT]
        data[index] = value >> 8
        data[index + 1] = value & 255
    elif value >> layout[_SHIFT] & 1:
        data[layout[_ORIGIN] - (index >> 3)] |= 1 << (index & 7)
    else:
        data[layout[_ORIGIN] - (index >> 3)] &= ~(1 << (index & 7))


def _first_bit(layout: "Sequence[int]", lane: int, index: int) -> int:
    """Counted from the stream's start, with the top bit of a byte first."""
    width, origin = layout[_SAMPLE_BITS], layout[_ORIGIN] << 3
    if layout[_GROUP_BYTES]:
        origin -= (index >> 4 << 4) * width + (index & 15) * layout[_GROUP_BYTES] * 8
        return origin + width - 1 - lane
    return origin + max(width, 8) - 1 - lane - index * width


def load(data: bytearray, layout: "Sequence[int]", lane: int, index: int) -> int:
    bit, word = _first_bit(layout, lane, index), 0
    for _ in range(16 if layout[_GROUP_BYTES] else 1):
        word = word << 1 | data[bit >> 3] >> (~bit & 7) & 1
        bit += layout[_SAMPLE_BITS]
    return word >> layout[_SHIFT] if layout[_GROUP_BYTES] else word << layout[_SHIFT]


def store(
    index: int,
    values: "Sequence[int] | int",
    data: bytearray,
    layout: "Sequence[int]",
    lane: int,
    start: int,
    end: int,
    item: int,
) -> None:
    """Write values[start:end], of `item` bytes each. With item=0, `values` is the one value."""
    width = layout[_SAMPLE_BITS]
    for source in range(start, end):
        value: int = values[source] if item else values  # type: ignore[assignment,index]
        if width == 1:
            put(data, layout, index, value)
        else:
            bit = _first_bit(layout, lane, index)
            mask, probe = 128 >> (bit & 7), 0x8000 if layout[_GROUP_BYTES] else 1
            value = value << layout[_SHIFT] if layout[_GROUP_BYTES] else value >> layout[_SHIFT]
            while probe:
                data[bit >> 3] = data[bit >> 3] | mask if value & probe else data[bit >> 3] & ~mask
                bit, probe = bit + width, probe >> 1
        index += 1


def fits(values: "Sequence[int]", count: int, item: int, largest: int) -> bool:
    """Whether every value is from 0 to `largest`, which is one less than a power of two."""
    return min(values) >= 0 and max(values) <= largest


def dim(
    data: bytearray, size: int, layout: "Sequence[int]", lanes: int, chips: int, share: int
) -> None:
    """Scale the values in the first `size` bytes of a PWM chain's line by share / 1024."""
    first_output = 16 - size // layout[_GROUP_BYTES]
    for lane in range(lanes):
        for index in range(16 * chips):
            if index & 15 >= first_output:
                value = load(data, layout, lane, index) * share >> 10
                store(index, value, data, layout, lane, 0, 1, 0)
