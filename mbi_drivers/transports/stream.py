"""The one format that every transport sends.

A stream is a bytearray of groups. Each starts on a 4-byte boundary and is big-endian:

    1 bit    always 1, so that PIO finds the next group by skipping zeros
    7 bits   count + 1: how many of the group's last clocks have LE high (0: no LE pulse)
    24 bits  how many clocks come before those (under 65536)
    samples  one for each clock: 1 bit for one lane, 8 bits up to 8 lanes, else 16; lane 0 lowest
    zeros    up to the next boundary

Drivers keep their pictures in this form, so that show() converts nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

NO_LE = -1


def sample_bits(lanes: int) -> int:
    return 1 if lanes == 1 else 8 if lanes <= 8 else 16


def size(lanes: int, clocks: int) -> int:
    """The bytes in a group."""
    return (clocks * sample_bits(lanes) + 63) >> 5 << 2


def header(data: bytearray, start: int, clocks: int, count: int) -> None:
    clocks -= max(count, 0)
    data[start], data[start + 2], data[start + 3] = 0x81 + count, clocks >> 8, clocks & 255


def stream(lanes: int, groups: "Sequence[tuple[int, int]]") -> bytearray:
    """`groups` lists (clocks, count). Every sample starts as 0."""
    end = start = 0
    for clocks, _ in groups:  # a comprehension would take more of CircuitPython's small stack
        end += size(lanes, clocks)
    data = bytearray(end)
    for clocks, count in groups:
        header(data, start, clocks, count)
        start += size(lanes, clocks)
    return data


def put_word(data: bytearray, lanes: int, lane: int, end: int, word: int) -> None:
    """Set a word's ones on one lane of the first group, to finish just before clock `end`."""
    width = sample_bits(lanes)
    bit = 31 + end * width - lane
    while word:
        data[bit >> 3] |= (word & 1) << (~bit & 7)
        word, bit = word >> 1, bit - width


def constant(lanes: int, clocks: int, count: int, level: int) -> bytearray:
    """One group, with every lane at that level throughout."""
    data = stream(lanes, [(clocks, count)])
    for end in range(clocks if level else 0, 0, -8):
        for lane in range(lanes):
            put_word(data, lanes, lane, end, (1 << min(end, 8)) - 1)
    return data
