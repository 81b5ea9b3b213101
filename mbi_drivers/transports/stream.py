"""The one format that every transport sends.

A stream is a bytearray of groups. Each starts on a 4-byte boundary and is big-endian:

    1 bit    always 1, so that PIO finds the next group by skipping zeros
    7 bits   count + 1: how many of the group's last clocks have LE high (0: no LE pulse)
    24 bits  how many clocks come before those (under 65536)
    samples  one for each clock: 1 bit for one lane, 8 bits up to 8 lanes, else 16; lane 0 lowest
    zeros    up to the next boundary

Drivers keep their pictures in this form, so show() converts nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

SETUP_ONLY = True
NO_LE = -1


def sample_bits(lanes: int) -> int:
    return 1 if lanes == 1 else 8 if lanes <= 8 else 16


def size(lanes: int, clocks: int) -> int:
    """The bytes in a group."""
    return (clocks * sample_bits(lanes) + 63) >> 5 << 2


def header(data: bytearray, start: int, clocks: int, count: int) -> None:
    clocks -= max(count, 0)
    data[start], data[start + 2], data[start + 3] = 0x81 + count, clocks >> 8, clocks & 255


def stream(
    lanes: int, groups: "Iterable[tuple[int, int]]", data: "bytearray | None" = None
) -> bytearray:
    """`groups` lists (clocks, count). Every sample starts as 0.

    `data` is zeros to build it in; only with that may `groups` be a generator.
    """
    data = data or bytearray(sum(size(lanes, clocks) for clocks, _ in groups))
    start = 0
    for clocks, count in groups:
        header(data, start, clocks, count)
        start += size(lanes, clocks)
    return data


def constant(lanes: int, clocks: int, count: int, level: int) -> bytearray:
    """One group, with every lane at that level throughout."""
    data, width = stream(lanes, [(clocks, count)]), sample_bits(lanes)
    for clock in range(clocks if level else 0):
        for lane in range(lanes):
            bit = 32 + (clock + 1) * width - 1 - lane
            data[bit >> 3] |= 128 >> (bit & 7)
    return data
