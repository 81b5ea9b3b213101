"""The panels that have a HUB75 connector."""

from .._guards import fixed, whole
from ..ports import Compactly
from ..scan.rows import Rows
from ..transports import wires_of
from .folds import unfold
from .options import Geometry, checked
from .panel import LOW_GAIN, Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from typing_extensions import Unpack

    from ..chips.common.channels import Channels
    from ..chips.common.driver import PerChip
    from ..transports import Transport
    from . import folds
    from .feed import PixelMap
    from .options import Options
    from .outputs.streamed_lines import Row

    _Panel = Panel[Any]
else:
    _Panel = Panel

SCAN_CHIPS = ("FM6353", "ICN2053", "ICND2153", "MBI5151", "MBI5152", "MBI5153", "MBI5252")
ON_OFF_CHIPS = ("MBI5026", "MBI5034", "MBI5037", "MBI5039", "MBI5124")
_LANES = 6
_OUTPUTS = 16


def chip_name(marking: object) -> str:
    """Without the letters that name the package."""
    text = str(marking).strip().upper().replace("ICND", "ICN")  # the maker uses both
    if text.startswith("ICN2153S"):
        raise ValueError(
            "chip %r is not supported: with the S, its protocol is not ICND2153's" % (marking,)
        )
    for name in SCAN_CHIPS + ON_OFF_CHIPS:
        stem = name.replace("ICND", "ICN")
        if text.startswith(stem) and not text[len(stem) :][:1].isdigit():
            return name
    raise ValueError(
        "chip %r is not supported. These are: %s" % (marking, ", ".join(SCAN_CHIPS + ON_OFF_CHIPS))
    )


def _chained(rows: "folds.Rows", chain: int, is_padded: bool) -> "tuple[int, Row]":
    """The chips in a lane, and the function that lanes.from_rows() takes."""
    used = max([max(places) for _, places in rows]) + 1
    if used % _OUTPUTS and not is_padded:
        raise ValueError(
            "a lane of %d pixels leaves outputs unused: say which, by a function as multiplexing="
            % used
        )
    span, channels = used + -used % _OUTPUTS, {}
    for _, places in rows:
        if id(places) not in channels:  # the first pixel sent is the last channel
            lasts = range(span * chain - 1, 0, -span)
            channels[id(places)] = [last - p for last in lasts for p in places]

    def row(y: int) -> "tuple[int, int, Sequence[int]]":
        line, places = rows[y % len(rows)]
        return y // len(rows), line, channels[id(places)]

    return span * chain // _OUTPUTS, row


class HUB75(_Panel):
    """The bus has six lanes: R1 G1 B1 R2 G2 B2."""

    chip: str = fixed("chip")
    oe: object = fixed("oe")
    address: object = fixed("address")
    multiplexing: object = fixed("multiplexing")
    lines: int = fixed("lines")
    row_driver: "str | int" = fixed("row_driver")
    chain: int = fixed("chain")
    rext: "PerChip | None" = fixed("rext")
    vdd: float = fixed("vdd")
    bits: int = fixed("bits")

    def __init__(
        self,
        bus: "Transport",
        width: int,
        height: int,
        *,
        chip: str,
        oe: object,
        address: "Rows | Sequence[object]",
        multiplexing: "folds.Multiplexing" = 0,
        lines: "int | None" = None,
        row_driver: "str | int" = "binary",
        chain: int = 1,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        gain: "float | None" = None,
        bits: "int | None" = None,
        gclk_hz: "int | None" = None,
        cpu_scan: bool = False,
        **options: "Unpack[Options]",
    ) -> None:
        """`address` is the connector's pins from A on, and `oe` its pin 15.

        `width` and `height` are one panel's, and `chain` of them stand side by side.
        """
        name, given = chip_name(chip), checked(options, has_rext=rext is not None)
        geometry = Geometry(
            whole("chain", chain, 1, 256) * whole("width", width, 1, 4096), height, given
        )
        if wires_of(bus).lanes != _LANES:
            raise ValueError("HUB75 takes 6 sdi pins, R1 G1 B1 R2 G2 B2, not %d" % bus.lanes)
        if height % 2:
            raise ValueError("a HUB75 panel has two halves, so its height cannot be %d" % height)
        lines, rows = unfold(width, height, lines, multiplexing)
        chips, row = _chained(rows, chain, callable(multiplexing))
        given.update(chip=name, oe=oe, address=address, multiplexing=multiplexing, lines=lines)
        given.update(row_driver=row_driver, chain=chain, rext=rext, vdd=vdd)
        if row_driver not in ("binary", 0):
            if isinstance(address, Rows):
                raise ValueError("row_driver takes the connector's pins as address=")
            from ..scan.hub75_rows import for_connector

            address = for_connector(row_driver, address)
        kind, chips = getattr(__import__("mbi_drivers"), name), chips * len(geometry.origins)
        keywords: dict[str, Any] = {"rext": rext, "vdd": vdd}
        if gain is not None:
            if name in ("MBI5026", "MBI5037", "MBI5124"):
                raise ValueError("%s has no gain: use brightness" % name)
            keywords["gain"] = gain
        with Compactly():
            if name in SCAN_CHIPS:
                keywords.update(bits=bits, gclk_hz=gclk_hz, cpu_scan=cpu_scan, multiplier=None)
                made = kind(bus, chips, lines=lines, gclk=oe, address=address, **keywords)
            else:
                bits = _on_off_bits(bus, oe, address, lines, bits, gclk_hz)
                made = kind(bus, chips, oe=oe, **keywords)
            try:
                if gain is None:
                    made._turn_down(LOW_GAIN)
                if name in SCAN_CHIPS:
                    driver, pixel_map = _on_scan_chips(made, geometry, row)
                elif bits and bits > 1:
                    driver, pixel_map = _with_greys(made, geometry, row, lines, address, bits)
                else:
                    driver, pixel_map = _on_on_off_chips(made, geometry, row, lines, address)
                given["bits"] = len(bin(driver.max_value)) - 2
                self._open(driver, geometry, pixel_map, given)
                driver._attach(self)
            except BaseException:
                made.deinit()
                raise


def _on_scan_chips(driver: "Any", geometry: Geometry, row: "Row") -> "tuple[Channels, PixelMap]":
    from .outputs.streamed_lines import from_rows

    if type(driver).__name__ == "MBI5153" and driver.lines > 20:
        driver.double_refresh = True  # as its guide recommends; else a camera sees flicker
    return driver, from_rows(driver, geometry, row)


def _on_off_bits(
    bus: "Transport", oe: object, address: "Any", lines: int, bits: object, gclk_hz: object
) -> int:
    """It refuses what would otherwise be refused only after the chips have been started."""
    from ..ports import HAS_PIO_LOOPS
    from ..ports.pins import check_distinct, wrap
    from ..scan.rows import Selector

    oe_pins, rows = [wrap("oe", oe)], Selector(address, lines).pins
    check_distinct(wires_of(bus).pins + oe_pins + rows)
    if gclk_hz is not None:
        raise ValueError("on/off chips have no GCLK: leave out gclk_hz=")
    wanted = (8 if HAS_PIO_LOOPS else 1) if bits is None else whole("bits", bits, 1, 8)
    if wanted > 1:
        from ..ports.rp2.pio_engine import check

        try:
            check(bus, oe_pins, rows)
        except ValueError as error:
            if bits is None:
                return 1
            raise ValueError("%s: for that, leave out bits=" % error)
    return wanted


def _with_greys(
    chips: "Any", geometry: Geometry, row: "Row", lines: int, address: "Any", bits: int
) -> "tuple[Channels, PixelMap]":
    from ..chips.signs.greys import Greys
    from .outputs.bit_planes import PlaneMap

    driver = Greys(chips, bits=bits, lines=lines, address=address)
    return driver, PlaneMap(driver, geometry, row)


def _on_on_off_chips(
    chips: "Any", geometry: Geometry, row: "Row", lines: int, address: "Any"
) -> "tuple[Channels, PixelMap]":
    from ..chips.signs.multiplexed import Multiplexed
    from .outputs.any_wiring import ChannelMap

    driver, span = Multiplexed(chips, lines=lines, address=address), _OUTPUTS * chips.chips
    span //= len(geometry.origins)

    def locate(x: int, y: int) -> "list[int]":
        lane_set, line, channels = row(y)
        return [((3 * lane_set + part) * lines + line) * span + channels[x] for part in range(3)]

    return driver, ChannelMap(driver, geometry, locate)
