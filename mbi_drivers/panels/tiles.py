"""Surplus video-wall tiles whose pixel maps are known."""

from .panel import LOW_GAIN, Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class _Tile(Panel):
    _CHIP: str
    _SHAPE: "tuple[int, int, int, int]"  # pixels to a side, lines, lanes, chips to a lane
    _ALWAYS_MULTIPLIED = False
    _LINES_ALIKE = False  # then one line's map serves all, which CircuitPython's heap needs

    def __init__(
        self,
        bus: "Transport",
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
        from .tile_setup import Builder

        builder = Builder(self, bus, options, rext)
        try:
            # Called from here, because CircuitPython's stack has little room for another frame.
            driver = builder.prepare()(
                bus,
                builder.chips,
                lines=self._SHAPE[1],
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
            bus._spare = None
        builder.attach(driver)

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
