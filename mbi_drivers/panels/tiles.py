"""Surplus video-wall tiles whose pixel maps are known."""

from array import array

from .._guards import whole
from ..ports import RUNTIME
from ..transports import MAX_CHIPS, Transport
from .panel import LOW_GAIN, Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
        from ..ports.setup import shed, tidy
        from ..transports.stream import size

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
        geometry = self._geometry
        chips = whole("chips", chips * geometry.tiles, 1, MAX_CHIPS)
        # CircuitPython's heap barely holds a tile: the big buffers must come before the compiler
        # breaks it up, and each step's code must go before the next step's comes.
        is_tight = RUNTIME == "circuitpython"
        make_room: Any = (lambda: shed(True)) if is_tight else tidy
        try:
            make_room()
            if bus._driver is None:
                bus._data = bytearray(16 * lines * size(lanes, 16 * chips))
            is_short = self._LINES_ALIKE and is_tight and not geometry.serpentine
            order = array("H", bytes(32 * (1 if is_short else lines) * chips * lanes // 3))
            tidy()
            self.buffer = bytearray(2 * geometry.width * geometry.height)
            spare = [bytearray(8192)] if is_tight else None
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
            make_room()
            offsets = self._fill(driver, order)
            make_room()
            from .lanes import LaneMap

            self._attach(driver, LaneMap(driver, order, self._lanes, offsets, spare))
        except BaseException:
            driver.deinit()
            raise

    def _fill(self, driver: "Any", order: "Any") -> "Any":
        from .mapping import fill_order

        return fill_order(driver, self._geometry, self._rows(), order)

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
