"""A state machine that runs by itself, and trades single words with the CPU."""

from .pio_machine import Rp2Machine


class PolledMachine(Rp2Machine):
    def take(self, index: int) -> None:
        Rp2Machine.take(self, index)
        self.put, self.execute = self._machine.put, self._machine.exec

    def check(self) -> None:
        if not (self._machine.active() and self.is_ours()):
            raise self.stalled()

    def has_pushed(self) -> bool:
        return bool(self._machine.rx_fifo())

    def forget_pushes(self) -> None:
        while self._machine.rx_fifo():
            self._machine.get(None, 31)  # shifted, the word needs no heap
