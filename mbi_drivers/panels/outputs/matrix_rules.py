"""Which panels CircuitPython's rgbmatrix suits. Nothing moves, and little loads for the others."""

from ..._guards import const
from ...chips.limits import Rating
from ...chips.record import GENERIC
from ...ports import IS_RP2, IS_RP2350, Compactly, cpu_hz

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...chips.record import Chip
    from ...ports.pin import Pin
    from ...scan.engine import Engine
    from ...scan.rows import Selector
    from ...transports import Wires

# Every new RGBMatrix sends these counts and words, FM6126A's, and then latches on count 0.
_ITS_SET_UP = ((11, 0x7FFF), (12, 0x0040))
_MOST_CHIPS = const(127)  # it counts a line's clocks in eights, in a byte
_PORT_PINS = const(32)
_RP2040_CYCLES = const(9)  # of a clock
_RP2350_CYCLES = const(8)
_OTHER_HZ = const(20_000_000)  # the most on ESP32-S3 and SAMD51


def _why_not(
    chip: "Chip", chips: int, vdd: float, wires: "Wires", oe: "list[Pin]", rows: "Selector"
) -> str:
    limits, has_commands = chip.limits, chip.home and chip.name != "MBI5026"
    if not limits or has_commands or (chip.start != _ITS_SET_UP and (chip.start or chip.latch)):
        return "sends every panel FM6126A's set-up, which is wrong for " + chip.name
    if rows.kind != "binary" or rows.lines not in (4, 8, 16, 32):
        return "takes only a binary address, and 4, 8, 16 or 32 lines"
    if chips > _MOST_CHIPS:
        return "takes at most %d chips in a lane" % _MOST_CHIPS
    for pin in wires.outputs + oe + rows.pins:
        if not pin.real or (IS_RP2 and pin.number >= _PORT_PINS):
            return "takes only board pins or GPIO numbers, and on RP2 only GPIOs 0-31"
    hz = cpu_hz() // (_RP2350_CYCLES if IS_RP2350 else _RP2040_CYCLES) if IS_RP2 else _OTHER_HZ
    # An unnamed chip's rate is only a cautious guess, so there the user's baudrate decides.
    if chip.name != GENERIC and hz > Rating("", limits, 0, vdd, None, 1).top_hz(chips):
        return "clocks at %d Hz, too fast for %s" % (hz, chip.name)
    if hz > wires.asked_hz:
        return "clocks at %d Hz: give connect() at least that baudrate" % hz
    return ""


def matrix_engine(
    chip: "Chip", chips: int, vdd: float, wires: "Wires", oe: "list[Pin]", rows: "Selector"
) -> "type[Engine]":
    """Raises ValueError, which says why not."""
    why = _why_not(chip, chips, vdd, wires, oe, rows)
    if not why:
        try:
            with Compactly():
                from ...ports.circuitpython.matrix import Matrix
            return Matrix
        except ImportError:
            why = "this firmware lacks"
    raise ValueError(
        "greys on CircuitPython need rgbmatrix, which %s. There are eight colours" % why
    )
