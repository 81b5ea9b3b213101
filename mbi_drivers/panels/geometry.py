"""Tiling, rotation and mirroring.

A map knows only the *upright* picture, in which the tiles stand in rows in their chain's order.
"""

from array import array

from .._guards import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_PIXELS = 65535  # the maps hold 16 bits


class Geometry:
    def __init__(self, width: int, height: int, options: "dict[str, Any]") -> None:
        self.tile_width = width = whole("width", width, 1, 4096)
        self.tile_height = height = whole("height", height, 1, 4096)
        across, down = options["tiles"]
        self.pitch, self._rows = width * across, height * down  # of the upright picture
        self.pixels = whole("the number of pixels", self.pitch * self._rows, 1, MAX_PIXELS)
        self.origins = [
            self.pitch * height * row + width * column
            for row in range(down)
            for column in range(across)
        ]
        """Each tile's first pixel in it."""
        self._turns, self._mirror = int(options["rotation"]) // 90, options["mirror"]
        self._is_serpentine = options["serpentine"] and down > 1
        self.size = (self._rows, self.pitch) if self._turns & 1 else (self.pitch, self._rows)
        """Of the picture that the user draws."""

    def place(self, pixel: int) -> "tuple[int, int]":
        """Where in the user's picture an upright pixel is."""
        return self._place(
            pixel // self.pitch // self.tile_height,
            pixel % self.pitch,
            pixel // self.pitch % self.tile_height,
        )

    def _place(self, row: int, x: int, y: int) -> "tuple[int, int]":
        """From a place in a row of tiles."""
        wide, high = self.pitch, self._rows
        if self._is_serpentine and row & 1:
            # The chain comes back along this row, so its tiles hang upside down.
            x, y = wide - 1 - x, self.tile_height - 1 - y
        y += row * self.tile_height
        for _ in range(self._turns):  # the picture is turned clockwise on the LEDs
            x, y, wide, high = y, wide - 1 - x, high, wide
        return wide - 1 - x if self._mirror else x, y

    def plans(self, pixel_bytes: int) -> "list[array[int]]":
        """For levels.turn(), to make the user's picture upright. None are needed if it is."""
        if not (self._turns or self._mirror or self._is_serpentine):
            return []
        plans, pitch, height = [], self.pitch, self.tile_height
        for row in range(self._rows // height):
            corners = [self._place(row, x, y) for x, y in ((0, 0), (1, 0), (0, 1))]
            first, right, below = [y * self.size[0] + x for x, y in corners]
            target = (pitch, height, pixel_bytes, row * height * pitch, pitch)
            plans.append(array("i", target + (first, right - first, below - first)))
        return plans
