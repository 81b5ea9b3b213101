"""Where a tile's LEDs are in the picture, after tiling, rotation and mirroring."""

from .._guards import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETUP_ONLY = True
MAX_PIXELS = 65535  # the maps hold 16 bits


class Geometry:
    def __init__(
        self,
        width: int,
        height: int,
        tiles: "Any" = (1, 1),
        serpentine: bool = False,
        rotation: int = 0,
        mirror: bool = False,
    ) -> None:
        if not isinstance(tiles, (tuple, list)) or len(tiles) != 2:
            raise ValueError("tiles must be (across, down), such as (2, 1)")
        if rotation not in (0, 90, 180, 270):
            raise ValueError("rotation must be 0, 90, 180 or 270, not %r" % (rotation,))
        self.tile_width = whole("width", width, 1, 4096)
        self.tile_height = whole("height", height, 1, 4096)
        self._across, down = whole("tiles", tiles[0], 1, 256), whole("tiles", tiles[1], 1, 256)
        self.tiles = self._across * down
        self._wide, self._high = width * self._across, height * down
        whole("the number of pixels", self._wide * self._high, 1, MAX_PIXELS)
        self.serpentine, self._turns, self._mirror = serpentine, int(rotation) // 90, mirror
        sideways = self._turns & 1
        self.width, self.height = (self._high, self._wide) if sideways else (self._wide, self._high)

    def pixel(self, tile: int, x: int, y: int) -> int:
        """The index in the picture of the LED at (x, y) of a tile."""
        row, column = divmod(tile, self._across)
        if self.serpentine and row & 1:
            # The chain comes back along this row, so its tiles hang upside down.
            column, x, y = (
                self._across - 1 - column,
                self.tile_width - 1 - x,
                self.tile_height - 1 - y,
            )
        x += column * self.tile_width
        y += row * self.tile_height
        wide, high = self._wide, self._high
        for _ in range(self._turns):  # the picture is turned clockwise on the LEDs
            x, y, wide, high = y, wide - 1 - x, high, wide
        return y * wide + (wide - 1 - x if self._mirror else x)
