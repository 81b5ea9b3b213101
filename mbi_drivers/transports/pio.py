"""The transport for the RP2040 and RP2350."""

from .._guards import finish
from . import Transport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.watch import Watch

# Slow enough for Python to see every pulse: a cycle is about 130 us, and a command under 100.
_WATCHED_DIVIDER = 16384 << 8
_SAMPLES, _SAMPLE_US = 250, 30


class PIOTransport(Transport):
    """PIO and DMA send a whole frame, LE included. The `sdi` lanes must be consecutive GPIOs."""

    _sm: "Any" = None
    _us: int  # the most that a byte of a stream can take

    def _check(self) -> None:
        from .pio_program import check

        check(self)

    def _start(self) -> None:
        from .pio_program import start

        start(self)

    def _send(self, data: bytearray) -> None:
        self._sm.write(data, len(data) * self._us + 1000)

    def _watch(self, data: bytearray, watch: "Watch") -> None:
        outputs = self._pins[: self.lanes + 2]
        try:
            self._sm.divide(_WATCHED_DIVIDER)
            self._sm.write_during(data, lambda: watch.poll(outputs, _SAMPLES, _SAMPLE_US))
        except OSError:
            pass  # it stalled, as the pins will have shown
        finally:
            finish(PIOTransport._start, self)

    def _close(self) -> None:
        if self._sm:
            for pin in self._pins[: self.lanes + 2]:
                if pin.mcu:
                    pin.output(0)
            self._sm.close()
            self._sm = None
        Transport._close(self)
