"""Picks the engine for greys. Nothing moves."""

from ..ports import HAS_PIO_LOOPS, IS_ESP32
from .rows import by_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..transports import Wires
    from .engine import Engine
    from .rows import Selector

_OTHERWISE = "Without it, on/off chips have `brightness`, and Multiplexed scans rows"


def plane_engine(wires: "Wires", oe: "list[Pin]", rows: "Selector") -> "type[Engine]":
    """The kind that can run on these pins. Raises ValueError, which says why none can."""
    offer = getattr(oe[0].raw, "plane_engine", None)  # the simulator's pins have their own
    kind: type[Engine] | None = offer and offer(wires, oe, rows)
    if HAS_PIO_LOOPS and not kind:
        from ..ports.rp2.pio_engine import PioEngine

        check_for_pio(wires, oe, rows)
        return PioEngine
    if IS_ESP32 and not kind:
        from ..ports.esp32 import has_dma

        if has_dma(wires.outputs + oe + rows.pins):
            from ..ports.esp32.dma_engine import DmaEngine

            return DmaEngine
    if not kind:
        raise ValueError(
            "greys on on/off chips need MicroPython on an RP2040, RP2350, ESP32 or ESP32-S3. "
            + _OTHERWISE
        )
    return kind


def check_for_pio(wires: "Wires", oe: "list[Pin]", rows: "Selector") -> None:
    from ..ports.rp2.pio import fits

    for name, run in (("sdi", wires.sdi), ("oe", by_number(oe)), ("address", by_number(rows.pins))):
        if not fits(wires.outputs + oe + rows.pins, run):
            raise ValueError(
                "greys need GPIOs 0-31, with the %s pins consecutive: rewire for PIO. %s"
                % (name, _OTHERWISE)
            )
