"""Builds a named tile, in the order that lets it fit a small heap."""

from array import array

from .._guards import whole
from ..ports import RUNTIME
from ..ports import setup as heap
from ..transports import MAX_CHIPS, Transport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .tiles import _Tile

SETUP_ONLY = True

# CircuitPython's heap barely holds a tile, so each step's code must go before the next comes.
_IS_TIGHT = RUNTIME == "circuitpython"
_COMPILER_BYTES = 2500  # kept in one piece for later imports, which the gaps left would not serve


def _make_room() -> None:
    if _IS_TIGHT:
        heap.shed(True, heap)  # which the next step needs
    else:
        heap.tidy()


class Builder:
    def __init__(self, tile: "_Tile", bus: "Any", options: "dict[str, Any]", rext: "Any") -> None:
        """Checks only: nothing moves."""
        from .options import read_options

        if not isinstance(bus, Transport):
            raise TypeError("bus must be what connect() returns, not %r" % (bus,))
        side, lines, lanes, chips = tile._SHAPE
        self._geometry = read_options(tile, side, side, **options)
        if bus.lanes != lanes:
            raise ValueError(
                "%s takes %d sdi pins, in the order R1 G1 B1 R2 G2 B2..., not %d"
                % (type(tile).__name__, lanes, bus.lanes)
            )
        if tile._limit_ma and rext is None:
            raise ValueError("limit_ma needs rext=, the resistor in ohms beside each chip")
        self.chips = whole("chips", chips * self._geometry.tiles, 1, MAX_CHIPS)
        self._tile, self._bus = tile, bus
        self._shape = (lanes, lines, self.chips)

    def prepare(self) -> "Any":
        """Take the big blocks before the driver's code breaks the heap up. Returns its class."""
        tile, geometry = self._tile, self._geometry
        lanes, lines, chips = self._shape
        _make_room()
        self._set_frame_aside()
        if tile._LINES_ALIKE and _IS_TIGHT and not geometry.serpentine:
            lines = 1
        self._order = array("H", bytes(32 * lines * chips * lanes // 3))
        _make_room()
        tile.buffer = bytearray(2 * geometry.width * geometry.height)
        self._room = bytearray(_COMPILER_BYTES * _IS_TIGHT)
        self._fill_order()
        _make_room()
        return getattr(__import__("mbi_drivers"), tile._CHIP)

    def _set_frame_aside(self) -> None:
        from ..transports.stream import size

        bus, (lanes, lines, chips) = self._bus, self._shape
        length = 16 * lines * size(lanes, 16 * chips)
        try:
            bus._spare = heap.take_frame(bus, length)
        except MemoryError:
            if bus._driver is None:
                raise
            heap.keep_frame(bus, bus)
            bus._driver.deinit()  # it was about to be replaced
            bus._spare = heap.take_frame(bus, length)

    def _fill_order(self) -> None:
        from .mapping import fill_order

        self._offsets = fill_order(self._shape, self._geometry, self._tile._rows(), self._order)

    def attach(self, driver: "Any") -> None:
        """The packer comes last: only now has the driver's set-up code gone."""
        try:
            _make_room()
            from .lanes import LaneMap

            lanes = self._tile._lanes
            pixel_map = LaneMap(self._shape, driver._data, self._order, lanes, self._offsets)
            self._tile._attach(driver, self._geometry, pixel_map)
            del self._room
            heap.shed(True)
        except BaseException:
            driver.deinit()
            raise
