"""Surplus video-wall tiles whose pixel maps are known."""

from array import array
from struct import pack_into

from .._guards import whole
from ..ports import RUNTIME
from ..transports import MAX_CHIPS, Transport
from .panel import LOW_GAIN, Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


# CircuitPython's heap barely holds a tile, so each step's code must go before the next comes.
_IS_TIGHT = RUNTIME == "circuitpython"


def _make_room() -> None:
    from ..ports import setup

    if _IS_TIGHT:
        setup.shed(True, setup)  # which the next step needs
    else:
        setup.tidy()


def _frame(bus: "Any", size: int) -> bytearray:
    """Zeros: in the frame of the driver that this bus replaced, if that has the same size."""
    data: bytearray | None = getattr(bus, "_spare", None)
    bus._spare = None
    if data and len(data) == size:
        pack_into("%ds" % size, data, 0, b"")  # pads with zeros, in place
        return data
    data = None
    _make_room()
    try:
        return bytearray(size)
    except MemoryError:
        if bus._driver is None:
            raise
        bus._driver.deinit()  # it was about to be replaced
        return bytearray(size)


class _Tile(Panel):
    _CHIP: str
    _SHAPE: "tuple[int, int, int, int]"  # pixels to a side, lines, lanes, chips to a lane
    _ALWAYS_MULTIPLIED = False
    _LINES_ALIKE = False  # then one line's map serves all, which CircuitPython's heap needs

    def __init__(
        self,
        bus: Transport,
        *,
        gclk: "Any",
        address: "Any",
        rext: "Any" = None,
        vdd: float = 5.0,
        gain: "Any" = LOW_GAIN,
        bits: int = 14,
        gclk_hz: "int | None" = None,
        cpu_scan: bool = False,
        **options: "Any",
    ) -> None:
        """The keywords are the chip driver's, and the options are Panel's."""
        if not isinstance(bus, Transport):
            raise TypeError("bus must be what connect() returns, not %r" % (bus,))
        side, lines, lanes, chips = self._SHAPE
        self._read_options(side, side, **options)
        if bus.lanes != lanes:
            raise ValueError(
                "%s takes %d sdi pins, in the order R1 G1 B1 R2 G2 B2..., not %d"
                % (type(self).__name__, lanes, bus.lanes)
            )
        if self._limit_ma and rext is None:
            raise ValueError("limit_ma needs rext=, the resistor in ohms beside each chip")
        chips = whole("chips", chips * self._geometry.tiles, 1, MAX_CHIPS)
        try:
            pixel_map = self._allocate(bus, (lanes, lines, chips))
            driver = getattr(__import__("mbi_drivers"), self._CHIP)(
                bus,
                chips,
                lines=lines,
                gclk=gclk,
                address=address,
                bits=bits,
                rext=rext,
                vdd=vdd,
                gain=gain,
                gclk_hz=gclk_hz,
                cpu_scan=cpu_scan,
                multiplier=self._ALWAYS_MULTIPLIED or None,
            )
        finally:
            bus._data = None
        try:
            self._attach(driver, pixel_map)
        except BaseException:
            driver.deinit()
            raise

    def _allocate(self, bus: Transport, shape: "tuple[int, int, int]") -> "Any":
        """Make the frame, the picture and the map before the driver's code breaks the heap up."""
        from ..transports.stream import size
        from .lanes import LaneMap

        lanes, lines, chips = shape
        geometry = self._geometry
        bus._data = data = _frame(bus, 16 * lines * size(lanes, 16 * chips))
        is_short = self._LINES_ALIKE and _IS_TIGHT and not geometry.serpentine
        order = array("H", bytes(32 * (1 if is_short else lines) * chips * lanes // 3))
        _make_room()
        self.buffer = bytearray(2 * geometry.width * geometry.height)
        offsets = self._fill(shape, order)
        _make_room()
        pixel_map = LaneMap(shape, data, order, self._lanes, offsets)
        _make_room()
        return pixel_map

    def _fill(self, shape: "tuple[int, int, int]", order: "Any") -> "Any":
        from .mapping import fill_order

        return fill_order(shape, self._geometry, self._rows(), order)

    def _rows(self) -> "Any":
        """The function that mapping.fill_order() takes."""
        raise NotImplementedError


class DMG1083(_Tile):
    """digiLED DMG1083, DMG1075 or DMG1085: 78 x 78, with 12 lanes and 5 address pins."""

    _CHIP = "MBI5153"
    _SHAPE = (78, 20, 12, 5)

    def _rows(self) -> "Any":
        # Of the 80 electrical columns, the first two have no LEDs.
        pattern = [(column % 16, column // 16) for column in range(2, 80)]
        return lambda y: (y // 20, y % 20, 0, pattern)


class Hacklab88(_Tile):
    """The 88 x 88 panel of Helsinki Hacklab, with 6 lanes and 4 address pins."""

    _CHIP = "MBI5252"
    _SHAPE = (88, 11, 6, 22)
    _ALWAYS_MULTIPLIED = True  # as in the one register value known to work
    _LINES_ALIKE = True

    def _rows(self) -> "Any":
        # A chip has 8 columns in each of two bands of 11 rows, and runs backwards in the lower.
        patterns = (
            [(8 + x % 8, x // 8) for x in range(88)],
            [(7 - x % 8, x // 8) for x in range(88)],
        )
        return lambda y: (y // 44, y % 11, 0 if y % 44 >= 22 else 11, patterns[y // 11 & 1])
