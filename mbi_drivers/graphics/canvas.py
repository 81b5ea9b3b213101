"""MicroPython's `framebuf` in plain Python, for CircuitPython and CPython.

Only RGB565 and rectangles are here. The rest loads on first use, as compiling it takes heap.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

MONO_VLSB = MVLSB = 0
RGB565 = 1
GS4_HMSB = 2
MONO_HLSB = 3
MONO_HMSB = 4
GS2_HMSB = 5
GS8 = 6

_DEPTHS = (1, 16, 4, 1, 1, 2, 8)


class _Slicer:
    def __getitem__(self, key: slice) -> slice:
        return key


# Writing [:] allocates a slice each time, and not every build can call slice().
_ALL = _Slicer()[:]


class FrameBuffer:
    """Draws into `buffer`, whose rows are `stride` pixels apart. RGB565 is little-endian."""

    def __init__(
        self, buffer: "Any", width: int, height: int, format: int, stride: "int | None" = None
    ) -> None:
        stride = width if stride is None else stride
        if not 0 <= format <= GS8:
            raise ValueError("invalid format")
        if not (0 < width <= stride <= 0xFFFF and 0 < height <= 0xFFFF):
            raise ValueError("width and height must be 1 to 65535, and stride at least width")
        depth = _DEPTHS[format]
        if format == MONO_VLSB:
            size = (height - 1 >> 3) * stride + width
        else:
            stride = (stride * depth + 7 & -8) // depth  # Rows start on a byte.
            size = (stride * (height - 1) + width) * depth + 7 >> 3
        view = memoryview(buffer)
        if not isinstance(buffer, (bytes, bytearray)) and hasattr(view, "cast"):
            view = view.cast("B")
        if len(view) < size:
            raise ValueError("buffer too small: %d bytes are needed" % size)
        self._fb_view, self._fb_format, self._fb_depth = view, format, depth
        self._fb_width, self._fb_height, self._fb_stride = width, height, stride
        self._fb_copies: "list[tuple[memoryview, memoryview]] | None" = None

    def fill(self, c: int) -> None:
        if self._fb_format != RGB565 or self._fb_stride != self._fb_width:
            self._fb_box(0, 0, self._fb_width, self._fb_height, c)
            return
        if self._fb_copies is None:
            self._fb_copies = _doublings(self._fb_view[: 2 * self._fb_width * self._fb_height])
        self._fb_put(0, 0, c)
        for target, source in self._fb_copies:
            target[_ALL] = source

    def pixel(self, x: int, y: int, c: "int | None" = None) -> "int | None":
        """Set a pixel, or without `c` return it (None outside the picture)."""
        if c is not None:
            self._fb_put(x, y, c)
        elif 0 <= x < self._fb_width and 0 <= y < self._fb_height:
            return self._fb_get(x, y)
        return None

    def hline(self, x: int, y: int, w: int, c: int) -> None:
        self._fb_box(x, y, w, 1, c)

    def vline(self, x: int, y: int, h: int, c: int) -> None:
        self._fb_box(x, y, 1, h, c)

    def fill_rect(self, x: int, y: int, w: int, h: int, c: int) -> None:
        self._fb_box(x, y, w, h, c)

    def rect(self, x: int, y: int, w: int, h: int, c: int, f: bool = False) -> None:
        if f:
            self._fb_box(x, y, w, h, c)
        else:
            self._fb_box(x, y, w, 1, c)
            self._fb_box(x, y + h - 1, w, 1, c)
            self._fb_box(x, y, 1, h, c)
            self._fb_box(x + w - 1, y, 1, h, c)

    def line(self, x1: int, y1: int, x2: int, y2: int, c: int) -> None:
        _extras().line(self, x1, y1, x2, y2, c)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, c: int, f: bool = False, m: int = 15
    ) -> None:
        """Bits 0 to 3 of `m` choose quadrants, anticlockwise from the top right."""
        _extras().ellipse(self, x, y, xr, yr, c, f, m)

    def poly(self, x: int, y: int, coords: "Sequence[int]", c: int, f: bool = False) -> None:
        """`coords` holds x0, y0, x1, y1 and so on, relative to (x, y)."""
        _extras().poly(self, x, y, coords, c, f)

    def blit(self, source: "Any", x: int, y: int, key: int = -1, palette: "Any" = None) -> None:
        """Colours go through `palette`, one row of pixels, and are then skipped if `key`."""
        colours = None if palette is None else _as_canvas(palette)
        _extras().blit(self, _as_canvas(source), x, y, key, colours)

    def scroll(self, xstep: int, ystep: int) -> None:
        """Move the picture. What is uncovered keeps its old pixels."""
        _extras().scroll(self, xstep, ystep)

    def text(self, s: "str | bytes", x: int, y: int, c: int = 1) -> None:
        """Draw in 8 x 8 cells. Each byte that is not printable ASCII shows as a box."""
        from .font import draw

        draw(self, s, x, y, c)

    def _fb_get(self, x: int, y: int) -> int:
        view = self._fb_view
        if self._fb_format == RGB565:
            at = 2 * (y * self._fb_stride + x)
            return view[at] | view[at + 1] << 8
        at = self._fb_bit(x, y)
        return view[at >> 3] >> (at & 7) & (1 << self._fb_depth) - 1

    def _fb_put(self, x: int, y: int, c: int) -> None:
        if 0 <= x < self._fb_width and 0 <= y < self._fb_height:
            view = self._fb_view
            if self._fb_format == RGB565:
                at = 2 * (y * self._fb_stride + x)
                view[at] = c & 255
                view[at + 1] = c >> 8 & 255
            else:
                at, mask = self._fb_bit(x, y), (1 << self._fb_depth) - 1
                c = c != 0 if mask == 1 else c & mask
                view[at >> 3] = view[at >> 3] & ~(mask << (at & 7)) | c << (at & 7)

    def _fb_bit(self, x: int, y: int) -> int:
        """Where the lowest bit of a pixel of up to 8 bits is."""
        format, depth = self._fb_format, self._fb_depth
        if format == MONO_VLSB:
            return 8 * ((y >> 3) * self._fb_stride + x) + (y & 7)
        at = (y * self._fb_stride + x) * depth
        # These two start each byte from its high end.
        return at ^ 8 - depth if format in (MONO_HLSB, GS4_HMSB) else at

    def _fb_box(self, x: int, y: int, w: int, h: int, c: int) -> None:
        right, bottom = min(x + w, self._fb_width), min(y + h, self._fb_height)
        x, y = max(x, 0), max(y, 0)
        if right <= x or bottom <= y:
            return
        if self._fb_format == RGB565:
            view, pitch = self._fb_view, 2 * self._fb_stride
            run = bytes((c & 255, c >> 8 & 255)) * (right - x)
            for at in range(y * pitch + 2 * x, bottom * pitch, pitch):
                # On devices, assigning to part of a buffer also moves all that follows it.
                view[at : at + len(run)][_ALL] = run
        else:
            for row in range(y, bottom):
                for column in range(x, right):
                    self._fb_put(column, row, c)


def _doublings(view: memoryview) -> "list[tuple[memoryview, memoryview]]":
    """The (target, source) copies that spread the first pixel over all of `view`."""
    copies, done = [], 2
    while done < len(view):
        count = min(done, len(view) - done)
        copies.append((view[done : done + count], view[:count]))
        done += count
    return copies


def _as_canvas(source: "Any") -> FrameBuffer:
    if isinstance(source, FrameBuffer):
        return source
    if not isinstance(source, (tuple, list)):
        raise TypeError("expected a FrameBuffer or (buffer, width, height, format[, stride])")
    if not 4 <= len(source) <= 5:
        raise ValueError("expected (buffer, width, height, format[, stride])")
    return FrameBuffer(*source)


def _extras() -> "Any":
    # On a board, `from . import` would stop at the package's __getattr__.
    return __import__(__name__ + "_shapes", None, None, ("line",))
