"""Packs on CircuitPython, with the per-pixel steps in C.

A *batch* is a few of a line's latches. ulab gathers its pixels in *blocks*, which are evenly
spaced in the picture along both latches and slots. bitmapfilter makes a row of words for each
lane, and bitops turns the rows into samples. Python gathers only the pixels that fit no block,
and looks up 24-bit pictures. Views are cleared and added to, for the reason in grids.copy().
"""

import gc
from array import array

from bitops import bit_transpose
from displayio import Bitmap

from ..._guards import ALL, const
from .filters import look_up, use
from .grids import grid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ...graphics import Format
    from . import Picture, Words

_BATCH = const(352)  # pixels: each takes 18 bytes of heap, and each batch a fixed time
_SPAN = const(256)  # pixels of the picture that a block may stretch over
_SMALLEST_BLOCK = const(8)  # Python is as quick for fewer pixels
_MOST_BLOCKS = const(64)  # each takes about 150 bytes of heap


class TransposingPacker:
    """A packer.Packer."""

    def __init__(self, sets: int, slots: int, latches: int) -> None:
        gc.collect()  # so that what follows fills gaps, and leaves room for the pictures
        self._groups_in_stream = latches
        while latches > 2 and latches * slots * sets > _BATCH:
            latches //= 2
        self._sets, self._slots, self._latches = sets, slots, latches
        self._count = count = latches * slots  # of words in a row
        self._blocks_left = _MOST_BLOCKS
        self._targets: dict[int, Any] = {}
        self._samples = bytearray(max(16 * count, 4 * _SPAN))  # also holds a block's span
        self._transposed = memoryview(self._samples)[: 16 * count]
        self._size = size = 1 if sets > 2 else 2  # of the items in which samples are copied
        self._groups = grid(
            self._samples, size, 0, latches, 16 * slots // size, 16 * slots // size, 1
        )
        # bit_transpose takes 2 to 8 rows at once.
        self._row_bitmap = Bitmap(count, 10 if sets == 3 else 3 * sets, 65536)
        self._rows = rows = memoryview(self._row_bitmap)
        self._halves = [rows[at : at + 8 * count] for at in range(0, len(rows), 8 * count)]
        self._lane_rows = [grid(rows, 2, at * count, sets, 3 * count, count, 1) for at in range(3)]
        self._pixel_bitmap = Bitmap(count, sets, 65536)
        self._pixels = memoryview(self._pixel_bitmap)
        self._pixel_rows = grid(self._pixels, 2, 0, sets, count, count, 1)
        self._bitmap = Bitmap(count, sets, 65536)
        self._bitmap_view = memoryview(self._bitmap)
        self._bitmap_rows = grid(self._bitmap, 2, 0, sets, count, count, 1)

    def order(self, pixels: "Words") -> "Any":
        """For each batch: its part of `pixels`, its blocks, and its loose and dark entries."""
        batches, size = [], self._sets * self._count
        for start in range(0, len(pixels), size):
            part, is_taken = memoryview(pixels)[start : start + size], bytearray(size)
            blocks, loose, dark = [], array("H"), array("H")
            for entry in range(size):
                if not part[entry]:
                    dark.append(entry)
                elif not is_taken[entry]:
                    block = self._blocks_left and self._block(part, entry, is_taken)
                    if block:
                        blocks.append(block)
                    else:
                        loose.append(entry)
            batches.append((part, blocks, loose, dark))
        return batches

    def _block(self, part: "Any", entry: int, is_taken: bytearray) -> "Any":
        """The block that has a corner at `entry`, if it is large enough."""
        sets, slots, first = self._sets, self._slots, part[entry]
        latch, slot = divmod(entry // sets, slots)
        across = part[entry + sets] - first if slot + 1 < slots else 0
        down = part[entry + sets * slots] - first if latch + 1 < self._latches else 0
        rows = columns = 1
        while slot + columns < slots and 0 < abs(across) * columns < _SPAN:
            at = entry + sets * columns
            if is_taken[at] or not 0 < part[at] == first + across * columns:
                break
            columns += 1
        width = abs(across) * (columns - 1)
        while latch + rows < self._latches and 0 < abs(down) * rows < _SPAN - width:
            at, matches = entry + sets * slots * rows, 0
            for x in range(columns):
                if not is_taken[at + sets * x]:
                    matches += 0 < part[at + sets * x] == first + down * rows + across * x
            # grid() needs one step to clear the whole run of the other.
            if matches < columns or (abs(down) <= width and abs(down) * rows >= abs(across)):
                break
            rows += 1
        if rows * columns < _SMALLEST_BLOCK:
            return None
        self._blocks_left -= 1
        gc.collect()
        for y in range(rows):
            for x in range(columns):
                is_taken[entry + sets * (slots * y + x)] = 1
        before = max(0, -down * (rows - 1)) + max(0, -across * (columns - 1))
        span = memoryview(self._samples)[: 2 * (abs(down) * (rows - 1) + width + 1)]
        source = grid(self._samples, 2, before, rows, down or 1, columns, across or 1)
        at = entry % sets * self._count + entry // sets
        return first - before, span, source, grid(self._pixels, 2, at, rows, slots, columns, 1)

    def load(
        self, form: "Format", curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]"
    ) -> None:
        self._blocks_left = _MOST_BLOCKS  # for the orders of a map that is turned later
        self._lanes, self._is_rgb = lanes, form.is_rgb
        # No LED gets a black pixel, which is enough unless black has words other than 0.
        self._is_black_lit = self._is_rgb or curve[0] or curve[32] or curve[96]
        words, is_rgb = array("H", curve), self._is_rgb
        for level in range(len(curve)):
            colour = level >> 8 if is_rgb else (level >= 32) + (level >= 96)
            word = curve[level] * scales[colour] + (1 << scales[3] - 1) >> scales[3] << shift
            words[level] = word >> 8 | (word & 255) << 8 if is_rgb else word
        self._words = words

    def aim(self, picture: "Picture", orders: "Sequence[Any]", offsets: "Sequence[int]") -> None:
        self._picture = memoryview(picture)
        self._orders, self._offsets = orders, offsets

    def pack(self, number: int, data: bytearray) -> None:
        if id(data) not in self._targets:
            self._add_targets(data)
        if not self._is_rgb:
            use(self._words)
        offset, sets, count = self._offsets[number] - 1, self._sets, self._count
        for batch, (groups, targets) in zip(self._orders[number], self._targets[id(data)][1]):
            if self._is_rgb:
                self._look_up_rgb(batch[0], offset)
            else:
                self._look_up(batch, offset)
            if self._is_black_lit:
                for entry in batch[3]:
                    for lane in range(3):
                        self._rows[(entry % sets * 3 + lane) * count + entry // sets] = 0
            groups -= groups
            for rows, target in targets:
                bit_transpose(rows, self._transposed, len(rows) // count)
                target += self._groups

    def _add_targets(self, data: bytearray) -> None:
        """For each batch: its groups in `data`, and where the bytes of each 8 lanes go."""
        if len(self._targets) > 1:  # a transport has two buffers for lines
            self._targets.clear()
        size, latches, step = self._size, self._latches, len(self._halves)
        header, items = 4 // size, 16 * self._slots // size
        pitch, batches = header + step * items, []
        for latch in range(0, self._groups_in_stream, latches):
            at, targets = latch * pitch + header + step, []
            for rows in self._halves:
                at -= 1  # a 16-bit sample has its high lanes first
                targets.append((rows, grid(data, size, at, latches, pitch, items, step)))
            words = 2 + 8 * step * self._slots  # in a group and its header
            batches.append(
                (grid(data, 2, latch * words + 2, latches, words, words - 2, 1), targets)
            )
        self._targets[id(data)] = data, batches

    def _look_up(self, batch: "Any", offset: int) -> None:
        part, blocks, loose, _ = batch
        picture, pixels, sets, count = self._picture, self._pixels, self._sets, self._count
        self._pixel_bitmap.fill(0)
        self._row_bitmap.fill(0)
        for first, span, source, target in blocks:
            at = 2 * (first + offset)
            span[ALL] = picture[at : at + len(span)]
            target += source
        for entry in loose:
            at = 2 * (part[entry] + offset)
            pixels[entry % sets * count + entry // sets] = picture[at] | picture[at + 1] << 8
        self._pixel_rows.byteswap(inplace=True)
        for colour in range(3):
            self._bitmap_view[ALL] = pixels
            look_up(self._bitmap, colour)
            target = self._lane_rows[self._lanes[colour]]
            target += self._bitmap_rows

    def _look_up_rgb(self, part: "Any", offset: int) -> None:
        picture, rows, words, count = self._picture, self._rows, self._words, self._count
        red, green, blue = self._lanes[0] * count, self._lanes[1] * count, self._lanes[2] * count
        sets = self._sets
        for lane_set in range(sets):
            at = 3 * count * lane_set
            for entry in range(lane_set, len(part), sets):
                pixel = part[entry]
                if pixel:
                    pixel = 3 * (pixel + offset)
                    rows[at + red] = words[picture[pixel]]
                    rows[at + green] = words[256 + picture[pixel + 1]]
                    rows[at + blue] = words[512 + picture[pixel + 2]]
                at += 1
