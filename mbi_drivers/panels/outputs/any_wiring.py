"""The way from picture to driver that suits any wiring."""

from array import array

from ..._guards import whole
from ...ports import kernel
from ..packers import RGB_LEVELS, level_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...chips.common.channels import Channels
    from ...chips.common.frame import Frame
    from ..options import Geometry
    from ..packers import Picture, Words
    from ..panel import Locate

_MONO = 3
_RUN = 512  # channels at a time, so that their values need little heap


class ChannelMap:
    """A feed.PixelMap that has each channel's pixel, and writes into the driver's buffer."""

    is_mono = False
    is_live = False
    turn = None

    def __init__(self, driver: "Channels", geometry: "Geometry", locate: "Locate") -> None:
        self._pixels = array("H", bytes(2 * len(driver)))  # each plus 1, or 0 for none
        self._values = array("H", bytes(2 * min(len(driver), _RUN)))
        self._places = bytearray(len(driver))
        self._lanes: Sequence[int] = (0, 1, 2)
        self._tables: dict[int, Words] = {}
        self._gather, self._scale = (
            level_kernels().gather,
            kernel("tables", "panels.packers.levels").scale,
        )
        size = 0
        for y in range(geometry.tile_height):
            for x in range(geometry.tile_width):
                found = locate(x, y)
                if found is not None:
                    channels = found if isinstance(found, (tuple, list)) else (found,)
                    size = size or len(channels)
                    if len(channels) != size or size not in (1, 3):
                        raise ValueError(
                            "locate(%d, %d) gave %r: it must give one channel for every pixel, or "
                            "three" % (x, y, found)
                        )
                    self._add(driver, geometry, x, y, channels)
        self.is_mono = size == 1
        self._cut_into_runs(self._places)

    def _cut_into_runs(self, colours: bytearray) -> None:
        pixels, tints = memoryview(self._pixels), memoryview(colours)
        starts = range(0, len(colours), _RUN)
        self._runs = [(at, pixels[at : at + _RUN], tints[at : at + _RUN]) for at in starts]

    def _add(
        self, driver: "Channels", geometry: "Geometry", x: int, y: int, channels: "Sequence[object]"
    ) -> None:
        name, tiles = "a channel from locate(%d, %d)" % (x, y), len(geometry.origins)
        span = driver.chips * driver.width // tiles
        for place, channel in enumerate(channels):
            row, index = divmod(whole(name, channel, 0, len(self._pixels) // tiles - 1), span)
            for tile, origin in enumerate(geometry.origins):
                at = (row * tiles + tile) * span + index
                if self._pixels[at]:
                    raise ValueError(
                        "locate(%d, %d) gave a channel that another pixel has" % (x, y)
                    )
                self._pixels[at] = origin + y * geometry.pitch + x + 1
                self._places[at] = place if len(channels) == 3 else _MONO

    def load(self, curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]") -> None:
        if lanes != self._lanes and not self.is_mono:
            self._cut_into_runs(bytearray(map(lanes.index, self._places)))
            self._lanes = lanes
        if len(curve) not in self._tables:
            self._tables[len(curve)] = array("H", curve)
        self._table = self._tables[len(curve)]
        # The frame does the shift.
        self._scale(curve, self._table, scales, 0, len(curve) == RGB_LEVELS)

    def hand_over(self, picture: "Picture", frame: "Frame") -> None:
        values, is_rgb = self._values, len(self._table) == RGB_LEVELS
        for index in range(len(self._runs)):
            first, pixels, colours = self._runs[index]
            self._gather(picture, self._table, pixels, colours, values, len(pixels), is_rgb)
            frame.editor().store(first, values, len(pixels), 2)

    def find(self, channel: int) -> "tuple[int, int]":
        return self._pixels[channel] - 1, self._places[channel]
