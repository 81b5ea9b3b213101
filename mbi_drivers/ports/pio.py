"""A PIO state machine on MicroPython. pio_setup.py makes one; rp2pio.py is its twin."""

from machine import mem32

from .._guards import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class StateMachine:
    # Set by pio_setup.py. Addresses are worked out once, because each is a heap object.
    raw: "Any"  # rp2.StateMachine
    block: "Any"  # rp2.PIO
    program: "Any"
    base: int  # of this machine's registers, from CLKDIV
    flags: int  # FDEBUG
    mask: int  # this machine's TXSTALL bit
    dma: "Any" = None

    def divide(self, value: int) -> None:
        """Set the clock divider, in 256ths."""
        mem32[self.base] = value << 8

    def write(self, data: bytearray, us: int) -> None:
        """Feed the machine by DMA, and wait about `us` at most until it has used the last bit."""
        self.count = us
        try:
            self.dma.config(read=data, count=len(data) >> 2, trigger=True)
        finally:
            finish(StateMachine.wait, self)

    def write_during(self, data: bytearray, action: "Callable[[], None]") -> None:
        """As write(), for a stream that ends before action() does."""
        self.count = 100_000
        try:
            self.dma.config(read=data, count=len(data) >> 2, trigger=True)
            action()
        finally:
            finish(StateMachine.wait, self)

    def wait(self) -> None:
        # A turn takes a microsecond or more, so counting turns bounds the wait.
        count, dma = self.count, self.dma
        while count and dma.active():
            count -= 1
        mem32[self.flags] = self.mask
        while count and not mem32[self.flags] & self.mask:
            count -= 1
        if not count:
            dma.active(0)
            raise OSError("PIO stalled: did other code take its state machine? Reconnect")

    def close(self) -> None:
        if self.dma:
            self.dma.close()  # never busy here: write() waits or aborts
            self.dma = None
        if self.program:
            self.raw.active(0)
            # The reset values of EXECCTRL and PINCTRL mark the machine as free again.
            mem32[self.base + 4], mem32[self.base + 20] = 0x1F000, 0x14000000
            self.block.remove_program(self.program)
            self.program = None
