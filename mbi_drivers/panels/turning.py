"""Between the user's picture and the upright one: rotation, mirroring and serpentine rows."""

from array import array

from .packers import as_repeat, level_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ..graphics import Format
    from .options import Geometry
    from .packers import Line, Picture, Words

_COLOURS = ("red", "green", "blue", "mono")


def place(geometry: "Geometry", pixel: int) -> "tuple[int, int]":
    """Where in the user's picture an upright pixel is."""
    y, x = divmod(pixel, geometry.pitch)
    return _place(geometry, y // geometry.tile_height, x, y % geometry.tile_height)


def places(geometry: "Geometry", leds: "Iterable[tuple[int, int]]") -> "list[tuple[int, int, str]]":
    """Sorted (x, y, colour), from each LED's upright pixel or -1, and its colour's number."""
    return sorted([place(geometry, at) + (_COLOURS[colour],) for at, colour in leds if at >= 0])


def _place(geometry: "Geometry", row: int, x: int, y: int) -> "tuple[int, int]":
    """From a place in a row of tiles."""
    wide, high = geometry.pitch, geometry.rows
    first_row = geometry.origins[0] // (wide * geometry.tile_height)
    if geometry.serpentine and (row - first_row) & 1:
        # The chain comes back along this row, so its tiles hang upside down.
        x, y = wide - 1 - x, geometry.tile_height - 1 - y
    y += row * geometry.tile_height
    for _ in range(geometry.turns):  # the picture is turned clockwise on the LEDs
        x, y, wide, high = y, wide - 1 - x, high, wide
    return wide - 1 - x if geometry.mirror else x, y


def _steps(geometry: "Geometry") -> "list[tuple[int, int, int]]":
    """For each row of tiles, in the user's picture: its first pixel, and a step right and down."""
    steps = []
    for row in range(geometry.rows // geometry.tile_height):
        corners = [_place(geometry, row, x, y) for x, y in ((0, 0), (1, 0), (0, 1))]
        first, right, below = [y * geometry.size[0] + x for x, y in corners]
        steps.append((first, right - first, below - first))
    return steps


def _plans(geometry: "Geometry", pixel_bytes: int) -> "list[Words]":
    """For levels.turn(): one for each row of tiles."""
    pitch, height = geometry.pitch, geometry.tile_height
    return [
        array("i", (pitch, height, pixel_bytes, row * height * pitch, pitch) + steps)
        for row, steps in enumerate(_steps(geometry))
    ]


def turned(
    geometry: "Geometry", lines: "list[Line]", extend: "Callable[[Words], Words]"
) -> "list[Line]":
    """Streamed lines, extended to all tiles, with the numbers of the user's picture."""
    steps = _steps(geometry)
    pitch, height = geometry.pitch, geometry.tile_height
    result: list[Line] = []
    for upright, offset in lines:
        order = array("H", extend(upright))
        for at in range(len(order)):
            if order[at]:
                pixel = order[at] - 1 + offset
                y = pixel // pitch
                first, right, down = steps[y // height]
                order[at] = 1 + first + right * (pixel % pitch) + down * (y % height)
        result.append(as_repeat(order, result[-1][0]) if result else (order, 0))
    return result


def upright_copy(geometry: "Geometry") -> bytearray:
    try:
        return bytearray(2 * geometry.pixels)
    except MemoryError:
        raise MemoryError(
            "there is no room left to turn the picture: pass rotation, mirror and serpentine to "
            "the constructor"
        )


class Turner:
    def __init__(self, geometry: "Geometry") -> None:
        self._plans = _plans(geometry, 2), _plans(geometry, 3)
        self._turn = level_kernels(for_pictures=True).turn

    def make_upright(self, copy: bytearray, picture: "Picture", form: "Format") -> None:
        at = 0
        while at < len(self._plans[0]):
            self._turn(copy, picture, self._plans[form.is_rgb][at])
            at += 1
