"""RP2040 and RP2350."""

from .. import RUNTIME
from .pio import assemble

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pin import Pin
    from .pio import Run, StateMachine


def start(source: str, side: "Pin", outs: "Run", sets: "Run", is_fed: bool) -> "StateMachine":
    """Raises OSError if nothing is free. Both shift registers shift left.

    A machine that `is_fed` takes write() and begin(), and pulls by itself.
    """
    code, wrap = assemble(source)
    if RUNTIME == "circuitpython":
        from ..circuitpython.pio_rp2pio import Rp2pioMachine

        return Rp2pioMachine(code, wrap, side, outs, sets, is_fed)
    if is_fed:
        from .pio_machine import Rp2Machine

        return Rp2Machine(code, wrap, side, outs, sets, is_fed)
    from .pio_polled import PolledMachine

    return PolledMachine(code, wrap, side, outs, sets, is_fed)
