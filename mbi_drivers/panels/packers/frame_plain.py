"""Makes rgbmatrix's frame. The plain-Python twin of frame_circuitpython.py."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...graphics import Format
    from . import Picture

    # A rectangle of the picture: x, y, width and height. Then, in the frame: the column and the
    # row of its first pixel, and the columns from one pixel to the next.
    Block = tuple[int, int, int, int, int, int, int]


class FramePacker:
    def __init__(self, width: int, height: int, blocks: "list[Block]", pitch: int) -> None:
        """`width` and `height` are the frame's, and `pitch` is the picture's width."""
        self._width, self._blocks, self._pitch = width, blocks, pitch
        self.frame = array("H", bytes(2 * width * height))
        self.tables = bytearray(32), bytearray(64), bytearray(32)
        """The frame's level for each of the picture's: red, green and blue."""

    def pack(self, picture: "Picture", form: "Format") -> None:
        frame, size, (reds, greens, blues) = self.frame, form.pixel_bytes, self.tables
        for x, y, width, height, column, row, step in self._blocks:
            for down in range(height):
                first = size * ((y + down) * self._pitch + x)
                to = (row + down) * self._width + column
                for at in range(first, first + size * width, size):
                    if size == 2:
                        low, high = picture[at], picture[at + 1]
                        red, green, blue = high >> 3, (high & 7) << 3 | low >> 5, low & 31
                    else:
                        red, green = picture[at] >> 3, picture[at + 1] >> 2
                        blue = picture[at + 2] >> 3
                    frame[to] = reds[red] << 11 | greens[green] << 5 | blues[blue]
                    to += step
