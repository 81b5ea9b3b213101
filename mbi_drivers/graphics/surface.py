"""A frame buffer that takes colours in the forms that people write them in."""

from .._guards import ALL, whole
from ..ports import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .canvas import RGB565 as _MODE
    from .canvas import FrameBuffer
    from .text import Glyphs

    Colour = int | Sequence[int]
elif RUNTIME == "micropython":
    from framebuf import RGB565 as _MODE
    from framebuf import FrameBuffer
else:
    from .canvas import RGB565 as _MODE
    from .canvas import FrameBuffer

# MicroPython finds a global several times faster than a builtin.
_type, _int = type, int
_SEQUENCES = tuple, list  # written in a call, this pair would be allocated each time
# Imported on first use, and kept because an import statement allocates.
_draw_image: "Any" = None
_glyphs_of: "Any" = None


def _rgb(red: "Colour", green: "int | None" = None, blue: "int | None" = None) -> int:
    """The RGB565 colour of three parts of 0 to 255, a tuple of them, or 0xRRGGBB."""
    # Kept this small so that its frame is not on the heap, as it may be called for each pixel.
    if _type(red) is _type(green) is _type(blue) is _int and not (red | green | blue) >> 8:  # type: ignore[operator]
        return (red & 0xF8) << 8 | (green & 0xFC) << 3 | blue >> 3  # type: ignore[operator]
    return _other_rgb(red, green, blue)


def _other_rgb(red: "Any", green: "Any", blue: "Any") -> int:
    if green is not None or blue is not None:
        return _rgb(*[whole("a colour part", part, 0, 255) for part in (red, green, blue)])
    if _type(red) is not _int and isinstance(red, _SEQUENCES):
        if len(red) != 3:
            raise ValueError("a colour has red, green and blue, not %d parts" % len(red))
        return _rgb(red[0], red[1], red[2])
    red = whole("a colour", red, 0, 0xFFFFFF)
    return red >> 8 & 0xF800 | red >> 5 & 0x7E0 | red >> 3 & 0x1F  # type: ignore[no-any-return]


def _colour(value: "Any") -> int:
    if type(value) is not int:
        if type(value) is tuple or type(value) is list:
            return _other_rgb(value, None, None)
        value = whole("a colour", value, -0xFFFF, 0xFFFFFF)
    return _rgb(value) if value > 0xFFFF else value


def _glyphs(font: "Any") -> "Glyphs":
    global _glyphs_of
    if not _glyphs_of:
        from .text import glyphs_of as _glyphs_of
    return _glyphs_of(font)  # type: ignore[no-any-return]


class _Palette(FrameBuffer):
    """Two colours for blitting one-bit glyphs, which font libraries look for on a display."""

    def __init__(self) -> None:
        super().__init__(bytearray(4), 2, 1, _MODE)

    def bg(self, colour: "Colour") -> None:
        self.pixel(0, 0, _colour(colour))

    def fg(self, colour: "Colour") -> None:
        self.pixel(1, 0, _colour(colour))


class Surface(FrameBuffer):
    """A colour is RGB565 up to 0xFFFF, 0xRRGGBB above that, or a tuple of parts of 0 to 255."""

    mode = _MODE
    rgb = staticmethod(_rgb)

    def __init__(self, width: int, height: int, buffer: "bytearray | None" = None) -> None:
        self.buffer, self.palette = buffer or bytearray(2 * width * height), _Palette()
        self.width, self.height = width, height
        super().__init__(self.buffer, width, height, _MODE)
        self._pixel = super().pixel
        if RUNTIME == "micropython":  # which takes longer to find a method than to run these
            self.pixel, self.rgb = self.pixel, self.rgb  # type: ignore[method-assign]
        # Copying half of the pixels is quicker than filling them, if it is done downwards.
        view, half = memoryview(self.buffer), width * height // 2
        self._rest = FrameBuffer(view[2 * half :], width * height - half, 1, _MODE)
        self._halves = view[: 2 * half], view[2 * half : 4 * half]

    def _swap_sides(self) -> None:
        """What is drawn keeps its (x, y), where that still exists."""
        before = FrameBuffer(bytearray(self.buffer), self.width, self.height, _MODE)
        self.width, self.height = self.height, self.width
        super().__init__(self.buffer, self.width, self.height, _MODE)
        self._pixel = super().pixel
        super().fill(0)
        self.blit(before, 0, 0)

    def pixel(self, x: int, y: int, c: "Colour | None" = None) -> "int | None":
        if _type(c) is _int and c <= 0xFFFF:  # type: ignore[operator]
            return self._pixel(x, y, c)  # type: ignore[arg-type]
        return self._pixel(x, y) if c is None else self._pixel(x, y, _colour(c))

    if RUNTIME != "micropython":

        def blit(self, source: "Any", x: int, y: int, key: int = -1, palette: "Any" = None) -> None:
            """`source` may also be a Bitmap, TileGrid or Group of displayio."""
            if isinstance(source, (FrameBuffer, tuple, list)):
                super().blit(source, x, y, key, palette)
            else:
                from .bitmaps import draw

                draw(self, source, x, y, key, palette)

    def fill(self, c: "Colour") -> None:
        self._rest.fill(_colour(c))
        self._halves[0][ALL] = self._halves[1]

    def hline(self, x: int, y: int, w: int, c: "Colour") -> None:
        super().hline(x, y, w, _colour(c))

    def vline(self, x: int, y: int, h: int, c: "Colour") -> None:
        super().vline(x, y, h, _colour(c))

    def line(self, x1: int, y1: int, x2: int, y2: int, c: "Colour") -> None:
        super().line(x1, y1, x2, y2, _colour(c))

    def fill_rect(self, x: int, y: int, w: int, h: int, c: "Colour") -> None:
        super().fill_rect(x, y, w, h, _colour(c))

    def rect(self, x: int, y: int, w: int, h: int, c: "Colour", f: bool = False) -> None:
        super().rect(x, y, w, h, _colour(c), f)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, c: "Colour", f: bool = False, m: int = 15
    ) -> None:
        super().ellipse(x, y, xr, yr, _colour(c), f, m)

    def poly(self, x: int, y: int, coords: "Sequence[int]", c: "Colour", f: bool = False) -> None:
        super().poly(x, y, coords, _colour(c), f)

    def text(
        self,
        s: "str | bytes",
        x: int,
        y: int,
        c: "Colour" = 0xFFFF,
        font: "Any" = None,
        scale: int = 1,
    ) -> None:
        """`font` is one of `graphics.fonts`, or a module that font-to-py wrote."""
        if font is not None or scale != 1:
            _glyphs(font).draw(self, s, x, y, _colour(c), scale)
            return
        if type(s) is str and s and max(s) > "\x7f":
            from .accents import to_ascii

            s = to_ascii(s)
        super().text(s, x, y, _colour(c))

    def measure(self, s: "str | bytes", font: "Any" = None, scale: int = 1) -> "tuple[int, int]":
        """The width and height of the cells that text() would draw."""
        return _glyphs(font).measure(s, scale)

    def image(self, image: "Any", x: int, y: int, frame: int = 0) -> None:
        """`image` is a module that `mbi image` wrote."""
        global _draw_image
        if not _draw_image:
            from .sprites import draw as _draw_image
        _draw_image(self, image, x, y, frame)
