"""Single pixels and boxes in each of `framebuf`'s formats, which the other shapes are made of."""

from .._guards import ALL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MONO_VLSB = MVLSB = 0
RGB565 = 1
GS4_HMSB = 2
MONO_HLSB = 3
MONO_HMSB = 4
GS2_HMSB = 5
GS8 = 6

_DEPTHS = (1, 16, 4, 1, 1, 2, 8)


class Raster:
    """Its rows are `stride` pixels apart. RGB565 is little-endian."""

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
        self.view, self.format, self.depth = view, format, depth
        self.width, self.height, self.stride = width, height, stride
        self._copies: "list[tuple[memoryview, memoryview]] | None" = None

    def fill(self, c: int) -> None:
        if self.format != RGB565 or self.stride != self.width:
            self.box(0, 0, self.width, self.height, c)
            return
        if self._copies is None:
            self._copies = _doublings(self.view[: 2 * self.width * self.height])
        self.put(0, 0, c)
        for target, source in self._copies:
            target[ALL] = source

    def get(self, x: int, y: int) -> int:
        view = self.view
        if self.format == RGB565:
            at = 2 * (y * self.stride + x)
            return view[at] | view[at + 1] << 8
        at = self._bit(x, y)
        return view[at >> 3] >> (at & 7) & (1 << self.depth) - 1

    def put(self, x: int, y: int, c: int) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            view = self.view
            if self.format == RGB565:
                at = 2 * (y * self.stride + x)
                view[at] = c & 255
                view[at + 1] = c >> 8 & 255
            else:
                at, mask = self._bit(x, y), (1 << self.depth) - 1
                c = c != 0 if mask == 1 else c & mask
                view[at >> 3] = view[at >> 3] & ~(mask << (at & 7)) | c << (at & 7)

    def _bit(self, x: int, y: int) -> int:
        """Where the lowest bit of a pixel of up to 8 bits is."""
        format, depth = self.format, self.depth
        if format == MONO_VLSB:
            return 8 * ((y >> 3) * self.stride + x) + (y & 7)
        at = (y * self.stride + x) * depth
        # These two start each byte from its high end.
        return at ^ 8 - depth if format in (MONO_HLSB, GS4_HMSB) else at

    def box(self, x: int, y: int, w: int, h: int, c: int) -> None:
        right, bottom = min(x + w, self.width), min(y + h, self.height)
        x, y = max(x, 0), max(y, 0)
        if right <= x or bottom <= y:
            return
        if self.format == RGB565:
            view, pitch = self.view, 2 * self.stride
            run = bytes((c & 255, c >> 8 & 255)) * (right - x)
            for at in range(y * pitch + 2 * x, bottom * pitch, pitch):
                # On devices, assigning to part of a buffer also moves all that follows it.
                view[at : at + len(run)][ALL] = run
        else:
            for row in range(y, bottom):
                for column in range(x, right):
                    self.put(column, row, c)


def _doublings(view: memoryview) -> "list[tuple[memoryview, memoryview]]":
    """The (target, source) copies that spread the first pixel over all of `view`."""
    copies, done = [], 2
    while done < len(view):
        count = min(done, len(view) - done)
        copies.append((view[done : done + count], view[:count]))
        done += count
    return copies
