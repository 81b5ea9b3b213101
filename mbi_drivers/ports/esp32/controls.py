"""The plain-Python twins of native/controls.py, for 16-bit samples with the low byte first."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def mark(samples: bytearray, at: int, end: int, clear: int, bits: int, swap: int) -> None:
    """Clear some bits of a run of samples, and set some. Sample n is at place n ^ swap."""
    for index in range(at, end):
        low = 2 * (index ^ swap)
        samples[low] = (samples[low] & ~clear | bits) & 255
        samples[low + 1] = samples[low + 1] & ~clear >> 8 | bits >> 8


def stamp(
    data: bytearray,
    pattern: bytearray,
    size: int,
    rows: "Sequence[int]",
    lines: int,
    lanes: int,
    is_doubled: int,
) -> None:
    """Keep the bits `lanes` of each line of `size` bytes, and add the pattern and the line's row.

    With `is_doubled`, both samples of a word get the lanes of the one in its lower half.
    """
    for line in range(lines):
        for at in range(size - 1, -1, -1):
            shift, first = 8 * (at & 1), line * size
            kept = data[first + (at & ~2 if is_doubled else at)] & lanes >> shift
            data[first + at] = kept | pattern[at] | rows[line] >> shift & 255


def exchange(data: bytearray, size: int) -> None:
    """The two samples of each word."""
    for at in range(size):
        if at & 2:
            data[at], data[at - 2] = data[at - 2], data[at]
