"""Draws displayio's objects, which Adafruit's text, font and image libraries make."""

import displayio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def draw(target: "Any", item: "Any", x: int, y: int, key: int, palette: "Any") -> None:
    """`item` is a Bitmap, a TileGrid, or a Group such as a Label."""
    if not isinstance(item, displayio.Bitmap):
        _draw_layer(target, item, x, y, 1)
    elif palette is not None or key >= 0 or not _copy_rows(target, item, x, y):
        _Painter(target, item, palette, key).paint((0, 0, item.width, item.height), x, y, 1)


def as_picture(panel: "Any", bitmap: "Any") -> "Any":
    """The bytes of a Bitmap of RGB565 that has the panel's size."""
    if (bitmap.width, bitmap.height, bitmap.bits_per_value) != (panel.width, panel.height, 16):
        raise ValueError(
            "show_rgb takes a Bitmap(%d, %d, 65536): draw others with blit(bitmap, x, y, palette=)"
            % (panel.width, panel.height)
        )
    view, size = memoryview(bitmap).cast("B"), 2 * bitmap.width
    if size % 4 == 0:
        return view
    # Each row is padded to a whole word.
    return b"".join([bytes(view[at : at + size]) for at in range(0, len(view), size + 2)])


def _copy_rows(target: "Any", bitmap: "Any", x: int, y: int) -> bool:
    """The quick way, for a Bitmap of RGB565."""
    try:
        source = memoryview(bitmap).cast("B")
    except TypeError:
        return False  # Blinka's has no buffer
    pitch = len(source) // bitmap.height
    if bitmap.bits_per_value != 16:
        return False
    left, right = max(x, 0), min(x + bitmap.width, target.width)
    view, size = memoryview(target.buffer), 2 * (right - left)
    for row in range(max(y, 0), min(y + bitmap.height, target.height) if size > 0 else 0):
        start = (row - y) * pitch + 2 * (left - x)
        view[2 * (row * target.width + left) :][:size][:] = source[start : start + size]
    return True


def _draw_layer(target: "Any", layer: "Any", x: int, y: int, scale: int) -> None:
    if not isinstance(layer, (displayio.Group, displayio.TileGrid)):
        raise TypeError("blit takes a FrameBuffer, Bitmap, TileGrid or Group, not %r" % (layer,))
    if layer.hidden:
        return
    x, y = x + scale * layer.x, y + scale * layer.y
    if isinstance(layer, displayio.Group):
        # A Label reports the scale of a group inside it.
        scale *= 1 if hasattr(layer, "anchored_position") else layer.scale
        for at in range(len(layer)):
            _draw_layer(target, layer[at], x, y, scale)
        return
    if layer.flip_x or layer.flip_y or layer.transpose_xy:
        raise ValueError("a flipped TileGrid cannot be drawn: use the panel's rotation and mirror")
    painter = _Painter(target, layer.bitmap, layer.pixel_shader, -1)
    width, height = layer.tile_width, layer.tile_height
    for row in range(layer.height):
        for column in range(layer.width):
            top, left = divmod(layer[column, row], layer.bitmap.width // width)
            area = (left * width, top * height, width, height)
            painter.paint(area, x + scale * width * column, y + scale * height * row, scale)


class _Painter:
    def __init__(self, target: "Any", bitmap: "Any", shader: "Any", key: int) -> None:
        self._target, self._bitmap, self._shader, self._key = target, bitmap, shader, key
        self._colours: list[int] | None = None
        if isinstance(shader, displayio.Palette):
            self._colours = [
                key if shader.is_transparent(at) else target.rgb(shader[at])
                for at in range(len(shader))
            ]
        elif shader is not None and not isinstance(shader, displayio.ColorConverter):
            raise TypeError("a Bitmap's palette must be a displayio.Palette or ColorConverter")

    def paint(self, area: "tuple[int, int, int, int]", x: int, y: int, scale: int) -> None:
        left, top, width, height = area
        for row in range(height):
            for column in range(width):
                colour = self._bitmap[left + column, top + row]
                if self._colours:
                    colour = self._colours[colour]
                elif self._shader is not None:
                    colour = self._shader.convert(colour)
                if colour != self._key:
                    self._target.fill_rect(
                        x + scale * column, y + scale * row, scale, scale, colour
                    )
