"""The transport that needs nothing but GPIO."""

from .. import ports
from . import Transport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.watch import Watch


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

    def _pace(self) -> None:
        from .calibrate import init

        rate = init(self)
        if not self._is_hardware:
            self.baudrate = rate

    def _watch(self, data: bytearray, watch: "Watch") -> None:
        from .pin_shifter import PinShifter

        PinShifter(self, watch).send(data, len(data), None)

    def _send(self, data: bytearray) -> None:
        try:
            if self._plan and self._clk.freq() != self._cpu_hz:
                self._pace()
        except KeyboardInterrupt:  # `finally` would push this call's frame onto the slower heap
            self._send(data)
            raise
        self._shift(data, len(data), self._plan)
