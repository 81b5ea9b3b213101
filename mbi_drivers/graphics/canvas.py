"""MicroPython's `framebuf` in plain Python, for CircuitPython and CPython.

Only RGB565 and rectangles are here. The rest loads on first use, as compiling it takes heap.
"""

from .raster import *  # noqa: F403 (framebuf has the formats' names)
from .raster import Raster

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


class FrameBuffer:
    def __init__(
        self, buffer: "Any", width: int, height: int, format: int, stride: "int | None" = None
    ) -> None:
        self._raster = Raster(buffer, width, height, format, stride)

    def fill(self, c: int) -> None:
        self._raster.fill(c)

    def pixel(self, x: int, y: int, c: "int | None" = None) -> "int | None":
        """Set a pixel, or without `c` return it (None outside the picture)."""
        if c is not None:
            self._raster.put(x, y, c)
        elif 0 <= x < self._raster.width and 0 <= y < self._raster.height:
            return self._raster.get(x, y)
        return None

    def hline(self, x: int, y: int, w: int, c: int) -> None:
        self._raster.box(x, y, w, 1, c)

    def vline(self, x: int, y: int, h: int, c: int) -> None:
        self._raster.box(x, y, 1, h, c)

    def fill_rect(self, x: int, y: int, w: int, h: int, c: int) -> None:
        self._raster.box(x, y, w, h, c)

    def rect(self, x: int, y: int, w: int, h: int, c: int, f: bool = False) -> None:
        if f:
            self._raster.box(x, y, w, h, c)
        else:
            self._raster.box(x, y, w, 1, c)
            self._raster.box(x, y + h - 1, w, 1, c)
            self._raster.box(x, y, 1, h, c)
            self._raster.box(x + w - 1, y, 1, h, c)

    def line(self, x1: int, y1: int, x2: int, y2: int, c: int) -> None:
        _extras().line(self._raster, x1, y1, x2, y2, c)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, c: int, f: bool = False, m: int = 15
    ) -> None:
        """Bits 0 to 3 of `m` choose quadrants, anticlockwise from the top right."""
        _extras().ellipse(self._raster, x, y, xr, yr, c, f, m)

    def poly(self, x: int, y: int, coords: "Sequence[int]", c: int, f: bool = False) -> None:
        """`coords` holds x0, y0, x1, y1 and so on, relative to (x, y)."""
        _extras().poly(self._raster, x, y, coords, c, f)

    def blit(self, source: "Any", x: int, y: int, key: int = -1, palette: "Any" = None) -> None:
        """Colours go through `palette`, one row of pixels, and are then skipped if `key`."""
        colours = None if palette is None else _as_raster(palette)
        _extras().blit(self._raster, _as_raster(source), x, y, key, colours)

    def scroll(self, xstep: int, ystep: int) -> None:
        """Move the picture. What is uncovered keeps its old pixels."""
        _extras().scroll(self._raster, xstep, ystep)

    def text(self, s: "str | bytes", x: int, y: int, c: int = 1) -> None:
        """Draw in 8 x 8 cells. Each byte that is not printable ASCII shows as a box."""
        from .font import draw

        draw(self._raster, s, x, y, c)


def _as_raster(source: "Any") -> Raster:
    if isinstance(source, FrameBuffer):
        return source._raster
    if not isinstance(source, (tuple, list)):
        raise TypeError("expected a FrameBuffer or (buffer, width, height, format[, stride])")
    if not 4 <= len(source) <= 5:
        raise ValueError("expected (buffer, width, height, format[, stride])")
    return Raster(*source)


def _extras() -> "Any":
    # On a board, `from . import` would stop at the package's __getattr__.
    return __import__(__name__ + "_shapes", None, None, ("line",))
