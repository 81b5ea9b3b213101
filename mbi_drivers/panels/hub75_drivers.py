"""A HUB75 panel's output, where it needs its chips' driver from the start."""

from ..chips.record import SCAN
from .panel import LOW_GAIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..chips.record import Chip
    from ..transports import Transport
    from .options import Geometry, Row
    from .outputs import Output


def with_driver(
    chip: "Chip",
    bus: "Transport",
    chips: int,
    settings: "dict[str, Any]",
    rows: "dict[str, Any]",
    geometry: "Geometry",
    row: "Row",
    engine: object,
    bits: int,
    why_cpu: "OSError | None" = None,
) -> "Output":
    """`settings` are the keywords of the chip's driver, and `rows` those of a sign.

    On/off chips get `bits` of greys if there is an `engine`, or else the CPU's scan.
    """
    driver = chip.driver()(bus, chips, **settings)
    try:
        if "gain" not in settings:
            driver._turn_down(LOW_GAIN)
        if chip.family == SCAN:
            from .outputs.streamed_lines import from_rows

            driver._tune_for_hub75()
            return from_rows(driver, geometry, row)
        if engine:
            from ..chips.signs import Greys
            from .outputs.bit_planes import BitPlanes

            sign = Greys(driver, bits=bits, **rows)
            return BitPlanes(sign, sign._engine, geometry, row)
        output = _on_one_plane(driver, rows, geometry, row)
        if why_cpu:
            output.device._fell_back(
                "the CPU makes the scan, with eight colours, because %s" % why_cpu
            )
        return output
    except BaseException:
        driver.deinit()
        raise


def _on_one_plane(
    driver: "Any", rows: "dict[str, Any]", geometry: "Geometry", row: "Row"
) -> "Output":
    from ..chips.signs import Multiplexed
    from .outputs.any_wiring import OnOff

    lines, span = rows["lines"], driver.width * driver.chips // len(geometry.origins)

    def locate(x: int, y: int) -> "list[int]":
        lane_set, line, channels = row(y)
        return [((3 * lane_set + part) * lines + line) * span + channels[x] for part in range(3)]

    return OnOff(Multiplexed(driver, **rows), geometry, locate)
