"""Two state machines in one PIO block, each fed a buffer by DMA over and over. MicroPython only."""

from array import array

import rp2
from machine import mem32
from uctypes import addressof

from ..._guards import const
from .. import IS_RP2350
from .pio import assemble, encode
from .pio_machine import Rp2Machine, as_program, load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Pin
    from .pio import Run

    Program = tuple[str, Pin | None, Run, Run]  # source, side-set pin, `out` pins, `set` pins

_PIO0_TXF0 = const(0x50200010)
_BLOCK_BYTES = const(0x100000)
_DMA_BASE = const(0x50000000)
_CHANNEL_BYTES = const(0x40)
_AL1_CTRL = const(0x10)
_AL3_READ_ADDR_TRIG = const(0x3C)
_RP2040_CHAIN_TO = const(11)  # in CTRL
_RP2350_CHAIN_TO = const(13)
_RP2040_CHAN_ABORT = const(0x444)
_RP2350_CHAN_ABORT = const(0x464)


class Loop(Rp2Machine):
    """One DMA channel sends the buffer. At its end another, the rewinder, starts it again.

    Making one moves no pin. The machine pulls by itself, and shifts right.
    """

    _rewinder: "Any" = None

    def __init__(self, program: "Program") -> None:
        source, side, outs, sets = program
        code, wrap = assemble(source)
        self.program, self._pins = as_program(
            code, wrap, side, outs, sets, autopull=True, out_shiftdir=rp2.PIO.SHIFT_RIGHT
        )
        self._next = array("I", (0,))  # the address at which the next pass starts

    def take_channels(self) -> None:
        self._dma = rp2.DMA()
        self._rewinder = rp2.DMA()
        # Addresses are worked out once, because each is a heap object.
        sender, rewinder = self._dma.channel, self._rewinder.channel
        self._registers = _DMA_BASE + _CHANNEL_BYTES * sender
        self._controls = [_DMA_BASE + _CHANNEL_BYTES * at + _AL1_CTRL for at in (rewinder, sender)]
        chain_to = _RP2350_CHAIN_TO if IS_RP2350 else _RP2040_CHAIN_TO
        self._disabled = rewinder << chain_to, sender << chain_to
        self._abort = _DMA_BASE + (_RP2350_CHAN_ABORT if IS_RP2350 else _RP2040_CHAN_ABORT)
        self._channels = 1 << sender | 1 << rewinder

    def prepare(self, divider: int, first: int, flag: int) -> None:
        """Take the pins, clear an IRQ flag, and queue one word that comes before the buffer."""
        if not self.is_ours():
            raise self.stalled()
        self._machine.init(self.program, **self._pins)
        self.divide(divider)
        self._machine.exec(encode(["irq", "clear", str(flag)], {}))
        self._machine.put(first)

    def run(self, data: "Any", words: int) -> None:
        block, machine = divmod(self._index, 4)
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

    def is_running(self) -> bool:
        return bool(self._machine.active()) and self.is_ours()

    def starve(self) -> None:
        """Stop the DMA. Needs no heap, nor the DMA objects, which a soft reset may have closed."""
        # An abort fires the channel's CHAIN_TO (erratum RP2350-E5), unless that is itself.
        mem32[self._controls[0]] = self._disabled[0]
        mem32[self._controls[1]] = self._disabled[1]
        mem32[self._abort] = self._channels

    def halt(self) -> None:
        self.starve()
        if self.is_ours():
            self._machine.active(0)

    def close(self) -> None:
        if self._rewinder:
            self._rewinder.close()
            self._rewinder = None
        Rp2Machine.close(self)


def pair(first: "Program", second: "Program") -> "tuple[Loop, Loop]":
    """In one block, so that they share IRQ flags."""
    loops = Loop(first), Loop(second)
    is_loaded = False
    try:
        for loop in loops:
            loop.take_channels()
        is_loaded = load(loops)
    except OSError:
        pass  # no channel is free
    finally:
        for loop in () if is_loaded else loops:
            loop.close()
    if is_loaded:
        return loops
    raise OSError(
        "greys need 4 DMA channels, and 2 state machines and 24 instructions in one PIO block: "
        "make them before PIO's other users. Multiplexed, or a panel with bits=1, needs none"
    )
