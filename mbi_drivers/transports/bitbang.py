"""The transport that needs nothing but GPIO."""

from .. import ports
from . import Transport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class BitBangTransport(Transport):
    """Moves bits with the CPU: a native kernel on real GPIOs, plain Python on other pins."""

    _is_hardware = False

    # Set by calibrate.py.
    _shift: "Any"
    _plan: "Any"
    _cpu_hz: int
    _periods: "dict[tuple[int, int], int]"  # ns for a clock, by CPU rate and pause

    def _check(self) -> None:
        self._periods = {}
        # Chains with an LE each can share their other wires, where a pin needs no one owner.
        if ports.RUNTIME == "micropython":
            self._shared = [pin.key for pin in self._pins if pin is not self._le]

    def _start(self) -> None:
        from .calibrate import init

        self.baudrate = init(self)
        for pin in self._pins[: self.lanes + 2]:
            pin.output(0)

    def _send(self, data: bytearray) -> None:
        if self._plan:
            if self._clk.freq() != self._cpu_hz:
                from .calibrate import init

                rate = init(self)
                if not self._is_hardware:
                    self.baudrate = rate
            # The jump over `else` raises a Ctrl-C that came meanwhile, inside the caller's `try`.
            self._shift(data, len(data), self._plan)
        else:
            self._shift(data)
