"""The panels that have a HUB75 connector."""

from .._guards import const, fixed, whole
from ..chips.record import GENERIC, SCAN, plain
from ..ports import RUNTIME, Compactly
from ..ports.pins import check_distinct, wrap
from ..scan.rows import Rows, Selector
from ..transports import wires_of
from .options import Geometry, checked
from .panel import Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from typing_extensions import Unpack

    from ..chips.limits import PerChip
    from ..chips.record import Chip
    from ..scan.engine import Engine
    from ..transports import Transport
    from . import folds
    from .options import Options, Row
    from .outputs import Output

    # The chip, the bus, the chips in a lane, the keywords of their driver and of a sign, the map.
    Parts = tuple[Chip, Transport, int, dict[str, Any], dict[str, Any], Geometry, Row]
    _Panel = Panel[Any]
else:
    _Panel = Panel

_LANES = const(6)
_OUTPUTS = const(16)


def _record(marking: object) -> "Chip":
    if marking is None:
        return plain(GENERIC)
    from ..chips.catalogue import find_for_hub75

    return find_for_hub75(marking)


def _unfold(
    width: int, height: int, lines: "int | None", multiplexing: "folds.Multiplexing"
) -> "tuple[int, folds.Rows]":
    """The number of lines, and the rows of one panel. Rows that are alike share their list."""
    if height % 2:
        raise ValueError("a HUB75 panel has two halves, so its height cannot be %d" % height)
    half, bands = height // 2, 1 if multiplexing == 0 else 2
    lines = whole("lines", half // bands if lines is None else lines, 1, 32)
    if 2 * bands * lines != height and not callable(multiplexing):
        raise ValueError(
            "a %s panel with %d lines is %d high, not %d: check lines= and multiplexing="
            % ("plain" if bands == 1 else "folded", lines, 2 * bands * lines, height)
        )
    if bands == 1:
        places = range(width)
        return lines, [(y, places) for y in range(half)]
    from .folds import unfold

    return lines, unfold(width, half, lines, multiplexing)


def _chained(rows: "folds.Rows", chain: int, is_padded: bool) -> "tuple[int, Row]":
    """The chips in a lane, and the function that an output takes."""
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
        chip: "str | None" = None,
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
        With no `chip`, the chips are taken for plain shift registers.
        """
        record, arguments = _record(chip), checked(options, has_rext=rext is not None)
        geometry = Geometry(
            whole("chain", chain, 1, 256) * whole("width", width, 1, 4096), height, arguments
        )
        if wires_of(bus).lanes != _LANES:
            raise ValueError("HUB75 takes 6 sdi pins, R1 G1 B1 R2 G2 B2, not %d" % bus.lanes)
        lines, unfolded = _unfold(width, height, lines, multiplexing)
        chips, row = _chained(unfolded, chain, callable(multiplexing))
        arguments.update(chip=record.name, oe=oe, address=address, multiplexing=multiplexing)
        arguments.update(lines=lines, row_driver=row_driver, chain=chain, rext=rext, vdd=vdd)
        rows: dict[str, Any] = {"lines": lines, "address": _address(row_driver, address)}
        settings: dict[str, Any] = {"rext": rext, "vdd": vdd}
        if gain is not None:
            if not record.has_gain:
                raise ValueError("%s has no gain: use brightness" % record.name)
            settings["gain"] = gain
        parts = record, bus, chips * len(geometry.origins), settings, rows, geometry, row
        with Compactly():
            if record.family == SCAN:
                settings.update(rows, gclk=oe, bits=bits, gclk_hz=gclk_hz, cpu_scan=cpu_scan)
                settings["multiplier"] = engine = None
            elif gclk_hz is not None:
                raise ValueError("on/off chips have no GCLK: leave out gclk_hz=")
            else:
                settings["oe"], engine = oe, _engine_for_greys(parts, oe, bits, cpu_scan)
            depth = bits or engine.USUAL_BITS if engine else 0
            # A board's stack is short, so the calls from here to an import are few.
            make: Callable[..., Output] = (
                _without_driver if engine and record.limits else _with_driver()
            )
            try:
                try:
                    output = make(*parts, engine=engine, bits=depth)
                except OSError as error:
                    if not (engine and engine.YIELDS_TO_CPU):
                        raise
                    output = _with_driver()(*parts, engine=None, bits=0, why_cpu=error)
                self._start(output, geometry, arguments)
            except MemoryError:
                from .fitting import try_fewer_bits

                def start(fewer: int) -> "Output":
                    self._start(make(*parts, engine=engine, bits=fewer), geometry, arguments)
                    return self._output

                # A panel that would make do with the CPU's eight colours can with fewer bits too.
                try_fewer_bits(start, depth, bool(engine and engine.YIELDS_TO_CPU and not bits))

    def _start(self, output: "Output", geometry: Geometry, arguments: "dict[str, Any]") -> None:
        try:
            arguments["bits"] = len(bin(output.max_value)) - 2
            self._open(output, geometry, arguments)
            output.device._attach(self)
        except BaseException:
            output.device.deinit()
            raise


def _with_driver() -> "Callable[..., Output]":
    from .hub75_drivers import with_driver

    return with_driver


def _address(row_driver: "str | int", address: "Any") -> "Any":
    if row_driver in ("binary", 0):
        return address
    if isinstance(address, Rows):
        raise ValueError("row_driver takes the connector's pins as address=")
    from ..scan.hub75_rows import for_connector

    return for_connector(row_driver, address)


def _engine_for_greys(
    parts: "Parts", oe: object, bits: "int | None", cpu_scan: bool
) -> "type[Engine] | None":
    """It refuses what would otherwise be refused only after the chips have been started."""
    from ..scan.engine import Engine

    wires, oe_pins, selector = wires_of(parts[1]), [wrap("oe", oe)], Selector(**parts[4])
    check_distinct(wires.pins + oe_pins + selector.pins)
    if bits is not None and whole("bits", bits, 1, Engine.MOST_BITS) == 1:
        return None
    try:
        if cpu_scan:
            raise ValueError("with cpu_scan=True, on/off chips have eight colours")
        if RUNTIME == "circuitpython":
            with Compactly():
                from .outputs.matrix_rules import matrix_engine

            kind = matrix_engine(parts[0], parts[2], parts[3]["vdd"], wires, oe_pins, selector)
        else:
            from ..scan.choose_engine import plane_engine

            kind = plane_engine(wires, oe_pins, selector)
    except ValueError as error:
        if bits is None:
            return None
        raise ValueError("%s: for that, leave out bits=" % error)
    whole("bits", bits or 1, 1, kind.MOST_BITS)
    return kind


def _without_driver(
    chip: "Chip",
    bus: "Transport",
    chips: int,
    settings: "dict[str, Any]",
    rows: "dict[str, Any]",
    geometry: Geometry,
    row: "Row",
    engine: "type[Engine]",
    bits: int,
) -> "Output":
    from ..chips.stand_in import StandIn

    if RUNTIME == "circuitpython":
        with Compactly():
            from .outputs.matrix_frame import MatrixFrame

        kind: Callable[..., Output] = MatrixFrame
    else:
        from .outputs.bit_planes import BitPlanes

        kind = BitPlanes

    device = StandIn(chip, bus, chips, settings)
    if RUNTIME == "circuitpython":  # its stack is short, and start() would do this a call deeper
        bus._open(None, wires_of(bus).asked_hz, 0)
    device.start(engine, Selector(rows["address"], rows["lines"]), bits)
    try:
        return kind(device, device.engine, geometry, row, rows["address"])
    except BaseException:
        device.deinit()
        raise
