"""pio.py's StateMachine on MicroPython, which keeps no record of the machines in use."""

import rp2
from machine import mem32

from ..._guards import const, finish
from .. import IS_RP2350

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Sequence
    from typing import Any

    from ..pin import Pin
    from .pio import Run

_PIO0_BASE = const(0x50200000)
_BLOCK_BYTES = const(0x100000)
_CTRL = const(0x000)
_FDEBUG = const(0x008)
_TXF0 = const(0x010)
_SM0_CLKDIV = const(0x0C8)
_GPIOBASE = const(0x168)
_FDEBUG_TXSTALL = const(24)
# From a machine's CLKDIV.
_EXECCTRL = const(0x04)
_PINCTRL = const(0x14)
_MACHINE_BYTES = const(0x18)
_EXECCTRL_WRAP_TOP = const(12)
_EXECCTRL_WRAP_BOTTOM = const(7)
_PINCTRL_RESET = const(0x14000000)
# Our machines have this in OUT_EN_SEL, which does nothing unless INLINE_OUT_EN is set.
_EXECCTRL_OUT_EN_SEL = const(0x1F << 19)
_OUR_MARK = const(0x15 << 19)
# rp2's program is a list whose length depends on the version. Its ends stay the same.
_PROGRAM_CODE = const(0)
_PROGRAM_EXECCTRL = const(-5)
_PROGRAM_WITHOUT_PIO2 = const(8)

_len = len  # MicroPython finds a global several times faster than a builtin
_held: "set[int]" = set()  # the machines that we have taken since the last soft reset


def as_program(
    code: "array[int]", wrap: int, side: "Pin | None", outs: "Run", sets: "Run", **options: "Any"
) -> "tuple[list[Any], dict[str, Any]]":
    """What rp2 loads, and the pins that StateMachine.init() takes."""
    pins = {}
    for name, run in (("sideset", side and [(side, 0)]), ("out", outs), ("set", sets)):
        if run:
            options[name + "_init"] = tuple(rp2.PIO.OUT_LOW + level for _, level in run)
            pins[name + "_base"] = run[0][0].raw
    program = rp2.PIOASMEmit(**options).prog
    program[_PROGRAM_CODE] = code
    top = len(code) - 1
    program[_PROGRAM_EXECCTRL] |= top << _EXECCTRL_WRAP_TOP | wrap << _EXECCTRL_WRAP_BOTTOM
    program[_PROGRAM_EXECCTRL] |= _OUR_MARK
    return program, pins


def _clkdiv_of(index: int) -> int:
    return _PIO0_BASE + _BLOCK_BYTES * (index >> 2) + _SM0_CLKDIV + _MACHINE_BYTES * (index & 3)


def _is_free(index: int, length: int) -> bool:
    """A soft reset stops the machines and frees their programs, but leaves their registers."""
    block, clkdiv = rp2.PIO(index >> 2), _clkdiv_of(index)
    is_running = mem32[_PIO0_BASE + _BLOCK_BYTES * (index >> 2) + _CTRL] >> (index & 3) & 1
    if is_running or index in _held:
        return False
    execctrl = mem32[clkdiv + _EXECCTRL]
    if mem32[clkdiv + _PINCTRL] == _PINCTRL_RESET or execctrl & _EXECCTRL_OUT_EN_SEL == _OUR_MARK:
        return True
    from .pio_leftovers import is_unloaded

    return is_unloaded(block, execctrl >> _EXECCTRL_WRAP_TOP & 31, length)


def load(group: "Sequence[Rp2Machine]") -> bool:
    """Find them room in one block. If there is none, or this raises, close them.

    From the top down, since other code mostly asks for machine 0.
    """
    length = len(group[0].program)
    # Before 1.26, loading into PIO2 writes over EXECCTRL, and the machine sends nothing.
    for block in range(2 if IS_RP2350 and length > _PROGRAM_WITHOUT_PIO2 else 1, -1, -1):
        if IS_RP2350 and mem32[_PIO0_BASE + _BLOCK_BYTES * block + _GPIOBASE]:
            continue  # other code has moved this block to GPIOs 16-47
        free = [index for index in range(4 * block, 4 * block + 4) if _is_free(index, length)]
        try:
            for machine in group:
                machine.add_program(block)
            # Last, because only a soft reset gives a claimed machine back to the radio.
            waiting = list(group)
            while len(free) >= len(waiting):
                try:
                    waiting[0].take(free.pop())
                except ValueError:
                    continue  # the radio has it
                waiting.pop(0)
                if not waiting:
                    return True
        except OSError:
            pass  # the block has no room
        for machine in group:
            machine.release()
    return False


class Rp2Machine:
    _dma: "Any" = None
    _block: "Any" = None  # the one that has its program
    _index = -1
    _fed: "bytes | bytearray" = b""

    def __init__(
        self, code: "array[int]", wrap: int, side: "Pin", outs: "Run", sets: "Run", is_fed: bool
    ) -> None:
        self.program, pins = as_program(code, wrap, side, outs, sets, autopull=is_fed)
        try:
            if not load([self]):
                raise OSError(
                    "no PIO state machine is free: deinit() another user, or give a chain "
                    "a BitBangTransport"
                )
            index = self._index
            if is_fed:
                self._dma = rp2.DMA()
                dreq = 8 * (index >> 2) + (index & 3)
                # MicroPython 1.25 puts the default chain_to at the RP2040's bits, so on an RP2350
                # any channel but 0 would chain to another, and an odd one would get a ring.
                itself = self._dma.channel
                control = self._dma.pack_ctrl(
                    inc_write=False, bswap=True, treq_sel=dreq, chain_to=itself, ring_size=0
                )
                fifo = self._fdebug - _FDEBUG + _TXF0 + 4 * (index & 3)
                self._dma.config(write=fifo, ctrl=control)
                self._is_feeding = self._dma.active
            self._machine.init(self.program, **pins)
            self._machine.active(1)
        except BaseException:
            self.close()
            raise

    if TYPE_CHECKING:  # a machine that is fed has none of PolledMachine's methods

        def __getattr__(self, name: str) -> Any: ...

    def add_program(self, block: int) -> None:
        """Raises OSError if that block has no room for the program."""
        rp2.PIO(block).add_program(self.program)
        self._block = rp2.PIO(block)

    def take(self, index: int) -> None:
        self._machine = rp2.StateMachine(index)
        # Addresses are worked out once, because each is a heap object.
        self._clkdiv = _clkdiv_of(index)
        self._execctrl = self._clkdiv + _EXECCTRL
        self._fdebug = _PIO0_BASE + _BLOCK_BYTES * (index >> 2) + _FDEBUG
        self._stalled = 1 << _FDEBUG_TXSTALL + (index & 3)
        mem32[self._execctrl] = _OUR_MARK
        self._index = index
        _held.add(index)

    def is_ours(self) -> bool:
        """Nothing keeps other code from starting a program of its own on it."""
        return bool(mem32[self._execctrl] & _EXECCTRL_OUT_EN_SEL == _OUR_MARK)

    def stalled(self) -> OSError:
        return OSError(
            "PIO stalled: did other code take its state machine? The LEDs need those numbered %s. "
            "Use another, and reconnect" % sorted(_held)
        )

    def divide(self, divider: int) -> None:
        mem32[self._clkdiv] = divider << 8
        self._byte_us = (divider >> 8) + 1  # 32 cycles, with room to spare

    def write(self, data: bytearray) -> None:
        """It has no branch, and so Ctrl-C cannot come before finish()."""
        self._fed = data
        self._dma.config(read=data, count=_len(data) >> 2, trigger=True)
        finish(Rp2Machine.end, self)

    def begin(self, data: bytearray) -> None:
        if self._is_feeding():
            self.end(False)
        self._fed = data
        self._dma.config(read=data, count=_len(data) >> 2, trigger=True)

    launch = begin

    def end(self, to_last_bit: bool = True) -> None:
        # A turn takes a microsecond or more, so counting turns bounds the wait.
        turns, is_feeding = _len(self._fed) * self._byte_us + 1000, self._is_feeding
        while turns and is_feeding():
            turns -= 1
        if to_last_bit:
            mem32[self._fdebug] = self._stalled
            while turns and not mem32[self._fdebug] & self._stalled:
                turns -= 1
        if not turns:
            self._dma.active(0)
            raise self.stalled()

    def close(self) -> None:
        if self._dma:
            self._dma.close()  # never busy here: end() waits or aborts
            self._dma = None
        self.release()

    def release(self) -> None:
        if self._index >= 0 and self.is_ours():
            self._machine.active(0)  # stopped, with our mark, it counts as free
        _held.discard(self._index)
        self._index = -1
        if self._block:
            self._block.remove_program(self.program)
            self._block = None
