"""Surplus video-wall tiles whose pixel maps are known."""

from .._guards import const, fixed
from ..ports import RUNTIME, Compactly
from ..transports import wires_of
from .options import Geometry, checked
from .panel import LOW_GAIN, Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from typing_extensions import Unpack

    from ..chips.limits import PerChip
    from ..chips.mbi5153 import MBI5153
    from ..chips.mbi5252 import MBI5252
    from ..scan.rows import Rows
    from ..transports import Transport
    from .options import Options, Row

    _Panel = Panel[Any]
else:
    _Panel = Panel


# Such pictures find a gap anyway, and go last so that a successor's small objects spare it.
_SMALL_BYTES = const(16_384)


def _set_aside(size: int) -> "list[bytearray]":
    """The picture and its copy, made before the driver's code breaks the heap up."""
    # On CircuitPython the gaps are smaller, and a tile has no copy.
    count = 1 if RUNTIME == "circuitpython" else 2 * (size > _SMALL_BYTES)
    try:
        return [bytearray(size) for _ in range(count)]
    except MemoryError:
        return []  # there may be some once the driver has replaced an older one


class _Tile(_Panel):
    gclk: object = fixed("gclk")
    address: object = fixed("address")
    rext: "PerChip | None" = fixed("rext")
    vdd: float = fixed("vdd")
    bits: int = fixed("bits")
    gclk_hz: int = fixed("gclk_hz")
    cpu_scan: bool = fixed("cpu_scan")

    _CHIP: str
    _SIDE: int  # in pixels
    _LINES: int
    _LANES: int
    _CHIPS: int  # to a lane
    _MULTIPLIER: "bool | None" = None

    if TYPE_CHECKING:

        def _rows(self) -> Row: ...

    def __init__(
        self,
        bus: "Transport",
        *,
        gclk: object,
        address: "Rows | Sequence[object]",
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        gain: "PerChip | None" = LOW_GAIN,
        bits: int = 14,
        gclk_hz: "int | None" = None,
        cpu_scan: bool = False,
        **options: "Unpack[Options]",
    ) -> None:
        """The keywords are the chip driver's, and the options are Panel's."""
        lanes, arguments = wires_of(bus).lanes, checked(options, has_rext=rext is not None)
        geometry = Geometry(self._SIDE, self._SIDE, arguments)
        if lanes != self._LANES:
            raise ValueError(
                "%s takes %d sdi pins, in the order R1 G1 B1 R2 G2 B2..., not %d"
                % (type(self).__name__, self._LANES, lanes)
            )
        with Compactly():
            from .outputs.streamed_lines import from_rows

        room = _set_aside(2 * geometry.pixels)
        chip = getattr(__import__("mbi_drivers"), self._CHIP)
        fixed = {"gclk": gclk, "address": address, "rext": rext, "vdd": vdd, "bits": bits}
        with Compactly():
            driver = chip(
                bus,
                self._CHIPS * len(geometry.origins),
                lines=self._LINES,
                gain=gain,
                gclk_hz=gclk_hz,
                cpu_scan=cpu_scan,
                multiplier=self._MULTIPLIER,
                **fixed,
            )
            arguments.update(fixed, gclk_hz=driver.gclk_hz, cpu_scan=cpu_scan)
            try:
                self._tune(driver)
                self._open(from_rows(driver, geometry, self._rows()), geometry, arguments, room)
                driver._attach(self)
            except BaseException:
                driver.deinit()
                raise

    def _tune(self, driver: "Any") -> None:
        """Set what the tile needs in the chips' registers."""


class DMG1083(_Tile):
    """digiLED DMG1083, DMG1075 or DMG1085: 78 x 78, with 12 lanes and 5 address pins."""

    driver: "MBI5153"
    _CHIP, _SIDE, _LINES, _LANES, _CHIPS = "MBI5153", 78, 20, 12, 5

    def _tune(self, driver: "Any") -> None:
        """Against ghosting, as a real DMG1075 runs."""
        first, second, third = driver._written()
        driver._commit([[word | 0xC000 for word in first], [0x901E] * len(second), third])

    def _rows(self) -> "Row":
        columns = range(77, -1, -1)  # the farthest chip's OUT15 and OUT14 have no LEDs
        return lambda y: (y // 20, y % 20, columns)


class Hacklab88(_Tile):
    """The 88 x 88 panel of Helsinki Hacklab, with 6 lanes and 4 address pins."""

    driver: "MBI5252"
    _CHIP, _SIDE, _LINES, _LANES, _CHIPS = "MBI5252", 88, 11, 6, 22
    _MULTIPLIER = True  # as in the one register value known to work

    def _rows(self) -> "Row":
        # A chip has 8 columns in each of two bands of 11 rows, and runs backwards in the lower.
        # The 11 chips nearest the controller have the upper two bands of a set's four.
        bands = [
            [16 * (last_chip - x // 8) + (8 + x % 8 if is_lower else 7 - x % 8) for x in range(88)]
            for last_chip in (10, 21)
            for is_lower in (False, True)
        ]
        return lambda y: (y // 44, y % 11, bands[y // 11 % 4])
