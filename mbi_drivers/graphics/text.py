"""Text in any font that has font-to-py's height(), hmap(), reverse() and get_ch().

get_ch() allocates, so each glyph is asked for once, and kept in the form that letters.py draws.
"""

from array import array

from .._guards import ANY_LARGE, const, whole
from ..ports import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The table, as letters.py describes it.
_HEIGHT = const(0)
_CHAINS = const(4)
_CHAIN_COUNT = const(32)
_NEWLINE = const(10)
_LARGEST_SCALE = const(255)

_draw = kernel("letters", "graphics.letters").draw
_kept: "dict[object, Glyphs]" = {}


def glyphs_of(font: "Any") -> "Glyphs":
    """None is framebuf's font."""
    if font is not None and not hasattr(font, "get_ch"):
        raise TypeError(
            "font must be fonts.small, fonts.regular or a font-to-py module: %r" % (font,)
        )
    if font not in _kept:
        _kept[font] = Glyphs(font)
    return _kept[font]


class Glyphs:
    """Those of one font that have been used so far."""

    def __init__(self, font: "Any") -> None:
        self._has_lines = font is not None  # framebuf draws a newline as a box
        if font is None:
            from .plain_glyphs import get_ch

            height, by_rows, high_bit_first = 8, True, True
        else:
            get_ch, height, by_rows = font.get_ch, font.height(), bool(font.hmap())
            high_bit_first = by_rows != bool(font.reverse())
        self._get_ch, self._bitmaps = get_ch, bytearray()
        head = [height, by_rows, 7 * high_bit_first, _NEWLINE if self._has_lines else -1]
        self._table = array("i", head + [0] * _CHAIN_COUNT)

    def draw(self, to: "Any", s: "str | bytes", x: int, y: int, c: int, scale: int) -> None:
        x, y = whole("x", x, -ANY_LARGE, ANY_LARGE), whole("y", y, -ANY_LARGE, ANY_LARGE)
        if len(to.buffer) < 2 * to.width * to.height:  # the kernel would write beyond it
            raise ValueError("the buffer is too small for the width and height")
        self._run(self._as_str(s), to.buffer, to.width, to.height, x, y, c & 0xFFFF, scale)

    def measure(self, s: "str | bytes", scale: int) -> "tuple[int, int]":
        s = self._as_str(s)
        width = self._run(s, self._bitmaps, 0, 0, 0, 0, 0, scale)
        lines = s.count("\n") + 1 if self._has_lines else 1
        return width, lines * self._table[_HEIGHT] * int(scale)

    def _as_str(self, s: "str | bytes") -> str:
        if isinstance(s, str):
            return s
        if not isinstance(s, (bytes, bytearray)):
            raise TypeError("text must be a string, not %r: use str()" % (s,))
        return str(s, "utf-8") if self._has_lines else "".join([chr(min(n, 127)) for n in s])

    def _run(
        self, s: str, picture: bytearray, w: int, h: int, x: int, y: int, c: int, scale: int
    ) -> int:
        scale = whole("scale", scale, 1, _LARGEST_SCALE)
        while True:
            result: int = _draw(
                s, len(s), self._table, self._bitmaps, picture, w, h, x, y, c, scale
            )
            if result >= 0:
                return result
            self._add(~result)

    def _add(self, code: int) -> None:
        table = self._table
        view, _, width = self._get_ch(chr(code))
        bitmap = bytes(view)
        start = bytes(self._bitmaps).find(bitmap)  # missing characters share their stand-in
        if start < 0:
            start = len(self._bitmaps)
            self._bitmaps.extend(bitmap)
        chain, record = _CHAINS + code % _CHAIN_COUNT, len(table)
        table.extend(array("i", (code, table[chain], width, start)))
        table[chain] = record
