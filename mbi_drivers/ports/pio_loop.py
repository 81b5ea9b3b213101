"""Two state machines in one PIO block, each fed a buffer by DMA over and over. MicroPython only."""

from array import array

import rp2
from machine import mem32
from uctypes import addressof

from .._guards import const
from . import IS_RP2350
from .pio import assemble, encode
from .pio_machine import Rp2Machine, as_program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin
    from .pio import Run

    Program = tuple[str, Pin | None, Run, Run]  # source, side-set pin, `out` pins, `set` pins

_PIO0_TXF0 = const(0x50200010)
_BLOCK_BYTES = const(0x100000)
_DMA_BASE = const(0x50000000)
_CHANNEL_BYTES = const(0x40)
_AL1_CTRL = const(0x10)
_AL3_READ_ADDR_TRIG = const(0x3C)
_RP2040_CHAN_ABORT = const(0x444)
_RP2350_CHAN_ABORT = const(0x464)


class Loop(Rp2Machine):
    """One DMA channel sends the buffer. At its end another, the rewinder, starts it again.

    Making one moves no pin. The machine pulls by itself, and shifts right.
    """

    _rewinder: "Any" = None

    def __init__(self, program: "Program", among: "list[int]") -> None:
        source, side, outs, sets = program
        code, wrap = assemble(source)
        loadable, self._pins = as_program(
            code, wrap, side, outs, sets, autopull=True, out_shiftdir=rp2.PIO.SHIFT_RIGHT
        )
        self._next = array("I", (0,))  # the address at which the next pass starts
        self.index = self._load(loadable, side or sets[0][0], among)
        try:
            self._dma = rp2.DMA()
            self._rewinder = rp2.DMA()
        except BaseException:
            self.close()
            raise
        # Addresses are worked out once, because each is a heap object.
        sender, rewinder = self._dma.channel, self._rewinder.channel
        self._registers = _DMA_BASE + _CHANNEL_BYTES * sender
        self._controls = [_DMA_BASE + _CHANNEL_BYTES * at + _AL1_CTRL for at in (rewinder, sender)]
        self._abort = _DMA_BASE + (_RP2350_CHAN_ABORT if IS_RP2350 else _RP2040_CHAN_ABORT)
        self._channels = 1 << sender | 1 << rewinder

    def prepare(self, divider: int, first: int, flag: int) -> None:
        """Take the pins, clear an IRQ flag, and queue one word that comes before the buffer."""
        self._machine.init(self._program, **self._pins)
        self.divide(divider)
        self._machine.exec(encode(["irq", "clear", str(flag)], {}))
        self._machine.put(first)

    def run(self, data: "Any", words: int) -> None:
        block, machine = divmod(self.index, 4)
        sender, rewinder = self._dma, self._rewinder
        self._bytes = 4 * words
        self.aim(data)
        # The defaults for chain_to and ring_size are wrong on an RP2350: see Rp2Machine.
        control = sender.pack_ctrl(
            inc_write=False, treq_sel=8 * block + machine, chain_to=rewinder.channel, ring_size=0
        )
        fifo = _PIO0_TXF0 + _BLOCK_BYTES * block + 4 * machine
        sender.config(read=data, write=fifo, count=words, ctrl=control)
        rewinder.config(
            read=self._next,
            write=self._registers + _AL3_READ_ADDR_TRIG,
            count=1,
            ctrl=rewinder.pack_ctrl(
                inc_read=False, inc_write=False, chain_to=rewinder.channel, ring_size=0
            ),
            trigger=True,
        )
        self._machine.active(1)

    def aim(self, data: "Any") -> None:
        """Send this buffer, of the same length, from the next pass on."""
        self._next[0] = addressof(data)

    def has_arrived(self) -> bool:
        """Whether it is in that buffer, which must not touch the one before."""
        return 0 <= self._dma.read - self._next[0] <= self._bytes  # type: ignore[no-any-return]

    def starve(self) -> None:
        """Stop the DMA. Needs no heap, nor the DMA objects, which a soft reset may have closed."""
        # Disabled first, or an aborted channel could start the other.
        mem32[self._controls[0]] = 0
        mem32[self._controls[1]] = 0
        mem32[self._abort] = self._channels

    def halt(self) -> None:
        self.starve()
        self._machine.active(0)

    def close(self) -> None:
        if self._rewinder:
            self._rewinder.close()
            self._rewinder = None
        Rp2Machine.close(self)


def pair(first: "Program", second: "Program") -> "tuple[Loop, Loop]":
    """In one block, so that they share IRQ flags."""
    for block in range(2 if IS_RP2350 else 1, -1, -1):
        among, loop = list(range(4 * block, 4 * block + 4)), None
        try:
            loop = Loop(first, among)
            among.remove(loop.index)
            return loop, Loop(second, among)
        except BaseException as error:
            if loop:
                loop.close()
            if not isinstance(error, OSError):
                raise
    raise OSError(
        "greys need 4 DMA channels, and 2 state machines and 24 instructions in one PIO block: "
        "deinit() another user. The on/off driver alone, or Multiplexed, needs none of these"
    )
