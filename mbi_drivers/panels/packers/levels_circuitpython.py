"""turn() and total() of levels.py, done in C by CircuitPython's ulab and bitmapfilter."""

from displayio import Bitmap
from ulab.numpy import frombuffer, uint8, uint16, zeros

from ..._guards import ALL, const
from . import level_kernels
from .filters import look_up, use
from .grids import copy, grid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Picture, Words

_BATCH = const(256)  # pixels
_MOST_BATCHES = const(85)  # the bytes of their three colours add up within 16 bits


def turn(target: bytearray, source: "Picture", plan: "Words") -> None:
    width, height, pixel_bytes, to, pitch, at, step_x, step_y = plan
    size, items = (2, 1) if pixel_bytes == 2 else (1, 3)
    for item in range(items):
        view = grid(source, size, items * at + item, height, items * step_y, width, items * step_x)
        copy(grid(target, size, items * to + item, height, items * pitch, width, items), view)


def total(source: "Picture", table: "Words", count: int, rgb: int, mono: int) -> int:
    if rgb or mono or count < _BATCH // 8:
        return int(level_kernels().total(source, table, count, rgb, mono))
    use(table)
    result, step = 0, _BATCH * _MOST_BATCHES
    for first in range(0, count, step):
        result += _sum(memoryview(source)[2 * first : 2 * min(first + step, count)], table)
    return result


def _sum(picture: memoryview, table: "Words") -> int:
    """ulab's own sum() is a rounded float, so high and low bytes are added up in columns."""
    bitmap, sums = Bitmap(_BATCH, 1, 65536), zeros(2 * _BATCH, dtype=uint16)
    words, halves = frombuffer(bitmap, dtype=uint16), frombuffer(bitmap, dtype=uint8)
    view, padding = memoryview(halves), 0
    for at in range(0, len(picture), 2 * _BATCH):
        part = picture[at : at + 2 * _BATCH]
        padding = _BATCH - len(part) // 2
        for colour in range(3):
            if padding:
                bitmap.fill(0)
            view[: len(part)][ALL] = part
            words.byteswap(inplace=True)
            look_up(bitmap, colour)
            sums += halves
    black = table[0] + table[32] + table[96]
    return int(256 * sum(sums[::2]) + sum(sums[1::2]) - padding * black)
