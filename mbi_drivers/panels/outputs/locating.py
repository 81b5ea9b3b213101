"""Builds a panel's output from its locate(x, y)."""

from array import array

from ...ports import Compactly
from ..packers import as_repeat
from .streamed_lines import StreamedLines, entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...chips.common.channels import Channels
    from ..options import Geometry, Locate
    from . import Output


def from_function(driver: "Channels", geometry: "Geometry", locate: "Locate") -> "Output":
    tiles = len(geometry.origins)
    if driver.chips % tiles:
        raise ValueError("%d chips do not make %d equal tiles" % (driver.chips, tiles))
    quick = _by_lanes(driver, geometry, locate)
    if quick:
        return quick
    from .any_wiring import AnyWiring, OnOff

    return (AnyWiring if driver.max_value > 1 else OnOff)(driver, geometry, locate)


def _by_lanes(driver: "Channels", geometry: "Geometry", locate: "Locate") -> "StreamedLines | None":
    """None unless each pixel has a place of its own, which is the same on a set's three lanes."""
    if driver._chain.max_value == 1 or driver.lanes % 3:
        return None
    sets, chips = driver.lanes // 3, driver.chips // len(geometry.origins)
    span = 16 * chips
    lane = span * driver.lines
    entries = [entry(index, chips, sets) for index in range(span)]
    orders = [array("H", bytes(2 * span * sets)) for _ in range(driver.lines)]
    for y in range(geometry.tile_height):
        number = y * geometry.pitch
        for x in range(geometry.tile_width):
            found = locate(x, y)
            number += 1
            if found is None:
                continue
            try:
                red, green, blue = found  # type: ignore[misc]
                # divmod's small tuple fills the heap's gaps, which MicroPython would otherwise
                # search again for each tuple from locate().
                red_lane, index = divmod(red, lane)
                order, at = orders[index // span], entries[index % span] + red_lane // 3
            except (TypeError, ValueError):
                return None
            is_set = green - red == lane == blue - green and not red_lane % 3
            if not (is_set and 0 <= red_lane < 3 * sets) or order[at]:
                return None
            order[at] = number
    lines = [(orders[0], 0)]
    for order in orders[1:]:
        lines.append(as_repeat(order, lines[-1][0]))
    del orders, order  # before the large buffers are made
    with Compactly():
        return StreamedLines(driver, geometry, lines)
