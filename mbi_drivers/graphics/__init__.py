"""Pixel formats, and on first use `hsv` and `fonts`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import fonts as fonts
    from .hues import hsv as hsv
else:

    def __getattr__(name):
        global hsv
        if name == "hsv":
            from .hues import hsv

            return hsv
        try:  # on a board, `from ... import` does not look for a module once it has come here
            return __import__(__name__ + "." + name, None, None, ("__name__",))
        except ImportError:
            raise AttributeError(name)


class Format:
    """`levels` is how many each of red, green and blue has. A table has them in that order."""

    def __init__(self, pixel_bytes: int, levels: "tuple[int, int, int]") -> None:
        self.pixel_bytes, self.levels = pixel_bytes, levels
        self.starts = 0, levels[0], levels[0] + levels[1], sum(levels)
        """Where in a table each colour starts, and where the last ends."""
        self.is_rgb = pixel_bytes - 2
        """As the kernels take it: 1 for RGB888."""


RGB565 = Format(2, (32, 64, 32))  # the low byte first
RGB888 = Format(3, (256, 256, 256))
