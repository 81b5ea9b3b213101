"""Builds a panel's map from its pixel-address function."""

from array import array

from .._guards import whole
from .lanes import LaneMap, entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .geometry import Geometry

SETUP_ONLY = True


def _located(driver: "Any", geometry: "Geometry", locate: "Any") -> "Iterator[Any]":
    """(x, y, pixel, its channels in the whole chain) for each LED."""
    span = driver.chips * driver.width
    tile_span = span // geometry.tiles
    last = len(driver) // geometry.tiles - 1
    size = None
    for y in range(geometry.tile_height):
        for x in range(geometry.tile_width):
            found = locate(x, y)
            if found is None:
                continue
            channels = found if isinstance(found, (tuple, list)) else (found,)
            size = size or len(channels)
            if len(channels) != size or size not in (1, 3):
                raise ValueError(
                    "locate(%d, %d) gave %r: it must give one channel for every pixel, or three"
                    % (x, y, found)
                )
            name = "a channel from locate(%d, %d)" % (x, y)
            places = [divmod(whole(name, each, 0, last), tile_span) for each in channels]
            for tile in range(geometry.tiles):
                chained = [row * span + tile * tile_span + at for row, at in places]
                yield x, y, geometry.pixel(tile, x, y), chained


def _twice(x: int, y: int) -> ValueError:
    return ValueError("locate(%d, %d) gave a channel that another pixel has" % (x, y))


def _lane_order(driver: "Any", shape: "Any", located: "Any") -> "Any":
    """None unless each pixel is at the same place on three lanes that make a set."""
    if driver.max_value == 1 or driver.lanes % 3:
        return None
    lane = len(driver) // driver.lanes
    order = array("H", bytes(2 * len(driver) // 3))
    for x, y, pixel, channels in located:
        red = channels[0]
        if channels != [red, red + lane, red + 2 * lane] or red // lane % 3:
            return None
        line, chip = divmod(red % lane >> 4, driver.chips)
        at = entry(shape, red // lane // 3, line, 15 - red % 16, driver.chips - 1 - chip)
        if order[at]:
            raise _twice(x, y)
        order[at] = pixel + 1
    return order


def from_function(driver: "Any", geometry: "Geometry", locate: "Any", lanes: "Any") -> "Any":
    """`lanes` says which of the three channels red, green and blue go to."""
    if driver.chips % geometry.tiles:
        raise ValueError("%d chips do not make %d equal tiles" % (driver.chips, geometry.tiles))
    shape = (driver.lanes, driver.lines, driver.chips)
    order = _lane_order(driver, shape, _located(driver, geometry, locate))
    if order:
        return LaneMap(shape, driver._data, order, lanes)
    from .channels import MONO, ChannelMap

    result = ChannelMap(driver)
    for x, y, pixel, channels in _located(driver, geometry, locate):
        for at, channel in enumerate(channels):
            if not result.add(channel, pixel, lanes.index(at) if len(channels) == 3 else MONO):
                raise _twice(x, y)
    return result


def fill_order(shape: "Any", geometry: "Geometry", row: "Any", order: "Any") -> "tuple[int, ...]":
    """Fill in an order of zeros, and return LaneMap's offsets.

    This is the quick way, for a tile whose rows repeat a few patterns.

    row(y) gives (set, line, first word, pattern),
    and the pattern has (latch, word) for each x. An order with room for only one line means that
    each line is the one before, a row further down.
    """
    lanes, lines, chips = shape
    one_line = len(order) < 16 * lines * chips * lanes // 3
    words, zero = chips // geometry.tiles, entry(shape, 0, 0, 0, 0)
    offsets: dict[int, list[int]] = {}
    for y in range(geometry.tile_height):
        lane_set, line, first, pattern = row(y)
        if one_line and line:
            continue
        if id(pattern) not in offsets:
            offsets[id(pattern)] = [entry(shape, 0, 0, *each) - zero for each in pattern]
        for tile in range(geometry.tiles):
            base = entry(shape, lane_set, line, 0, first + (geometry.tiles - 1 - tile) * words)
            pixel = geometry.pixel(tile, 0, y) + 1
            step = geometry.pixel(tile, 1, y) + 1 - pixel
            for offset in offsets[id(pattern)]:
                order[base + offset] = pixel
                pixel += step
    down = geometry.pixel(0, 0, 1) - geometry.pixel(0, 0, 0)
    return tuple(down * line for line in range(lines if one_line else 1))
