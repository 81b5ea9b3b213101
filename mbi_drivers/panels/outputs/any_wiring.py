"""The way from picture to driver that suits any wiring."""

from array import array

from ..._guards import FULL, whole
from ...ports import kernel
from ...scan.lit import KeptLit
from ..packers import level_kernels
from . import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ...chips.common.channels import Channels
    from ...graphics import Format
    from ..levels import Levels
    from ..options import Geometry, Locate
    from ..packers import Picture, Words

_MONO = 3
_RUN = 512  # channels at a time, so that their values need little heap


class AnyWiring(Output):
    """It has each channel's pixel, and writes into the driver's buffer."""

    def __init__(self, driver: "Channels", geometry: "Geometry", locate: "Locate") -> None:
        needs_refresh = isinstance(driver, KeptLit) and driver.needs_refresh
        Output.__init__(self, driver, driver._turns, driver.max_value, needs_refresh)
        self._frame, self._engine = driver._frame, driver._engine if driver.max_value > 1 else None
        self._pixels = array("H", bytes(2 * len(driver)))  # each plus 1, or 0 for none
        self._values = array("H", bytes(2 * min(len(driver), _RUN)))
        self._places = bytearray(len(driver))
        self._lanes: Sequence[int] = (0, 1, 2)
        self._tables: dict[Format, Words] = {}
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

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        if levels.lanes != self._lanes and not self.is_mono:
            self._cut_into_runs(bytearray(map(levels.lanes.index, self._places)))
            self._lanes = levels.lanes
        curve = levels.curve(form)
        if form not in self._tables:
            self._tables[form] = array("H", curve)
        left = self._engine.dim(levels.level) if self._engine else levels.level
        self._scale(curve, self._tables[form], levels.scales(left), 0, form.is_rgb)

    def present(self, pixels: "Picture", form: "Format") -> None:
        values, table = self._values, self._tables[form]
        for index in range(len(self._runs)):
            first, numbers, colours = self._runs[index]
            self._gather(pixels, table, numbers, colours, values, len(numbers), form.is_rgb)
            self._frame.editor().store(first, values, len(numbers), 2)

    def locate(self, channel: int) -> "tuple[int, int]":
        return self._pixels[channel] - 1, self._places[channel]

    def close(self) -> None:
        self._frame = self._runs = self._pixels = self._places = self._tables = None  # type: ignore[assignment]


class OnOff(AnyWiring):
    """For chips that have no greys, which are dimmed through OE."""

    _wanted = FULL  # what the limit has left of the brightness

    def configure(self, options: "dict[str, Any]") -> None:
        level, balance = round(FULL * options["brightness"]), options["white_balance"]
        self._dim(min(level, self._wanted) if options["limit_ma"] else level, balance)

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        AnyWiring.set_levels(self, levels, form)
        self._wanted = levels.level

    def show(self) -> None:
        """OE goes down before the frame that needs it, and up after."""
        if self._wanted < self._level:
            self._dim(self._wanted, self._balance)
        self.device.show()
        if self._wanted > self._level:
            self._dim(self._wanted, self._balance)

    def _dim(self, level: int, balance: "tuple[float, ...]") -> None:
        levels = [level * each / FULL for each in balance]
        self.device.brightness = levels[0] if min(levels) == max(levels) else levels
        self._level, self._balance = level, balance
