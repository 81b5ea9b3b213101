"""frame_plain.py, done in C by CircuitPython's ulab and bitmapfilter."""

from bitmapfilter import lookup
from displayio import Bitmap
from ulab.numpy import frombuffer, uint8, uint16, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ...graphics import Format
    from . import Picture
    from .frame_plain import Block


def _as_function(table: bytearray) -> "Callable[[float], float]":
    """lookup() takes and gives levels as fractions."""
    top = len(table) - 1
    return lambda level: table[int(level * top + 0.5)] / top


class FramePacker:
    _cut: "Any" = None  # a 24-bit picture as RGB565

    def __init__(self, width: int, height: int, blocks: "list[Block]", pitch: int) -> None:
        self._bitmap, self._blocks, self._pitch = Bitmap(width, height, 65536), blocks, pitch
        self.frame = memoryview(self._bitmap)
        self.tables = bytearray(32), bytearray(64), bytearray(32)
        self._functions = tuple(map(_as_function, self.tables))
        self._words = frombuffer(self._bitmap, dtype=uint16).reshape((height, width))

    def _as_rgb565(self, picture: "Picture") -> "Any":
        """In place, as garbage costs more time than the work. A shift is a product's high byte."""
        parts, count = frombuffer(picture, dtype=uint8), len(picture) // 3
        if self._cut is None:
            self._cut = zeros(count, dtype=uint16)
        cut, products = self._cut, frombuffer(self._bitmap, dtype=uint16, count=count)
        high_bytes = frombuffer(self._bitmap, dtype=uint8, count=2 * count)[1::2]
        for colour, levels in enumerate((32, 64, 32)):
            products -= products
            products += parts[colour::3]
            products *= levels
            cut *= levels  # by the end, the last picture has gone off the top
            cut += high_bytes
        return cut

    def pack(self, picture: "Picture", form: "Format") -> None:
        flat = self._as_rgb565(picture) if form.is_rgb else frombuffer(picture, dtype=uint16)
        words, pitch = self._words, self._pitch
        pixels = flat.reshape((len(flat) // pitch, pitch))
        words -= words
        for x, y, width, height, column, row, step in self._blocks:
            source, last = pixels[y : y + height, x : x + width], column + step * (width - 1)
            if step < 0:
                source, column, last = source[:, ::-1], last, column
            target = words[row : row + height, column : last + 1 : abs(step)]
            target += source  # assigning to a slice is slower, and makes a copy on the heap
        words.byteswap(inplace=True)  # bitmapfilter's pixels are big-endian
        lookup(self._bitmap, self._functions)
        words.byteswap(inplace=True)
