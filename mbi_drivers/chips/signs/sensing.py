"""MBI5169's test on a sign, where a callback during a transfer would keep a row fully lit."""

from ..._guards import const, finish
from ...ports.strobe import QUIET_US, strobe
from ...transports import wires_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...ports.pin import Pin
    from ...transports import Transport

_FULL = const(65535)


def clock_while_lit(bus: "Transport", oe: "list[Pin]", on: int, pause_us: int) -> None:
    """Three clocks by hand, with that pause before the last."""
    clk, half_us = wires_of(bus).clk, min(QUIET_US, 500_000 // bus.baudrate + 1)

    def tick() -> None:
        clk.sleep_us(half_us)
        clk.value(1)
        clk.sleep_us(half_us)
        clk.value(0)

    def sense(us: int) -> None:
        tick()
        tick()
        clk.sleep_us(us)
        tick()

    try:
        bus._lend()
        strobe(oe, [_FULL], on, sense)(pause_us)
    finally:
        finish(type(bus)._reclaim, bus)
