"""Lays out the buffers of CircuitPython's packer.

It is a file of its own because, beside a tile's buffers, the heap has no room to compile both at
once or to keep this part.
"""

from array import array
from io import BytesIO

from bitmapfilter import ChannelMixerOffset, false_color, mix
from displayio import Bitmap, Palette
from ulab import numpy

from .pack_circuitpython import Packer, _colour, _swapped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETUP_ONLY = True

# Pixels in a batch. Each takes about 22 bytes of heap; each batch has a fixed cost in time.
_BATCH = 352

# false_color picks a palette entry by a pixel's luma. These turn red, green and blue levels into
# 128 pixels that all differ in luma, so that one palette (4 KB) serves the three colours.
_MIXERS = (
    ChannelMixerOffset(1, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, (4 + 0.5) / 31),
    ChannelMixerOffset(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0),
    ChannelMixerOffset(0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, (3 + 0.5) / 31),
)


def _find_entries(palette: "Any") -> bytes:
    """The palette entry that each level lands on. Measured, as firmware may round differently."""
    bitmap = Bitmap(64, 1, 65536)
    for entry in range(256):
        palette[entry] = _colour(entry)
    entries = bytearray()
    for mixer, levels, shift in zip(_MIXERS, (32, 64, 32), (11, 5, 0)):
        for level in range(levels):
            bitmap[level] = _swapped(level << shift)
        mix(bitmap, mixer)
        false_color(bitmap, palette)
        entries.extend(bytes(bitmap[level] >> 8 for level in range(levels)))
    if len(set(entries)) < 128:
        raise ImportError("this bitmapfilter cannot tell all RGB565 levels apart")
    return bytes(entries)


def make_packer(
    data: bytearray,
    order: "array[int]",
    sets: int,
    slots: int,
    lanes: "tuple[int, ...]" = (0, 1, 2),
    offsets: "tuple[int, ...]" = (0,),
) -> Packer:
    """A packer for the samples of `data`: groups of a header and `slots` slots of 16 samples.

    `order` has `sets` entries a slot, highest set first: a pixel's index + 1, or 0 for black.
    `lanes` says where in a set red, green and blue go. To save heap, `order` may cover one line
    of 16 groups; `offsets` then says how far on in the picture each line is.
    """

    packer: Any = Packer()
    if not 1 <= sets <= 4 or slots < 1 or sorted(lanes) != [0, 1, 2]:
        raise ValueError("needs 1 to 4 sets, a slot or more, and lanes 0, 1, 2 in any order")
    pixels, size = sets * slots, slots * (16 if sets <= 2 else 32)
    total = len(order) // pixels
    if not total or len(order) % pixels or len(data) < len(offsets) * total * (4 + size):
        raise ValueError("order must describe whole groups that fit in data")
    groups = min(max(_BATCH // pixels, 1), total)
    while len(offsets) > 1 and total % groups:
        groups -= 1
    count = groups * slots + 1 & -2  # Words for each lane. Bitmap pads rows of odd length.
    # The largest first, while there are still gaps to hold them.
    packer._samples = bytearray(count * size // slots)
    packer._palette = Palette(256)
    packer._entries = _find_entries(packer._palette)
    step, view = groups * pixels, memoryview(order)
    packer._data, packer._pitch, packer._group_format = data, 4 + size, "%ds" % size
    packer._end = len(offsets) * total * packer._pitch
    views = [view[at : at + step] for at in range(0, len(order), step)]
    packer._batches = [(batch, offset - 1) for offset in offsets for batch in views]

    # One row of big-endian words for each lane. bit_transpose takes 2 to 8 rows at once.
    rows = 10 if sets == 3 else 3 * sets
    packer._rows = array("H", bytes(2 * rows * count))
    view = memoryview(packer._rows)
    packer._low, packer._low_rows = view[: min(rows, 8) * count], min(rows, 8)
    packer._high, packer._high_rows = view[8 * count :], rows - 8
    packer._lanes = [view[c * count :] for c in lanes]
    # Each pixel goes to its set's first row. A chain of places is quicker than arithmetic.
    packer._first = 3 * (sets - 1) * count
    packer._next = array("H", bytes(2 * (packer._first + count)))
    for at in range(count):
        packer._next[at] = packer._first + at + 1
        for row in range(3, 3 * sets, 3):
            packer._next[row * count + at] = (row - 3) * count + at
    packer._fetched = [view[3 * s * count : (3 * s + 1) * count] for s in range(sets)]

    packer._file = BytesIO()
    packer._bitmap = Bitmap(count, sets, 65536)
    packer._pixels = bytearray(2 * sets * count)
    packer._pixels_format, packer._row_format = "%ds" % len(packer._pixels), "%ds" % (2 * count)
    view = memoryview(packer._bitmap)
    results = [view[s * count : (s + 1) * count] for s in range(sets)]
    packer._colours = [
        (mixer, [(2 * (3 * s + c) * count, results[s]) for s in range(sets)])
        for mixer, c in zip(_MIXERS, lanes)
    ]

    view = memoryview(packer._samples)
    packer._groups = [view[g * size : (g + 1) * size] for g in range(groups)]
    if sets > 2:
        packer._half = numpy.zeros(16 * count, dtype=numpy.uint8)
        both = numpy.frombuffer(packer._samples, dtype=numpy.uint8)
        packer._high_bytes, packer._low_bytes = both[::2], both[1::2]
        packer._samples_format = "%ds" % len(packer._samples)
    packer._tables = []
    packer._source = None
    packer._picture = None
    result: Packer = packer
    return result
