"""pio.py's StateMachine on MicroPython, which keeps no record of the machines in use."""

from array import array

import rp2
from machine import mem32

from .._guards import const, finish
from . import IS_RP2350

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin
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
_EXECCTRL_RESET = const(0x1F000)
_EXECCTRL_WRAP_TOP = const(12)
_EXECCTRL_WRAP_BOTTOM = const(7)
_PINCTRL_RESET = const(0x14000000)
_PINCTRL_SIDESET_COUNT = const(29)
_PINCTRL_SIDESET_BASE = const(10)
# rp2's program is a list whose length depends on the version. Its ends stay the same.
_PROGRAM_CODE = const(0)
_PROGRAM_EXECCTRL = const(-5)
_PROGRAM_WITHOUT_PIO2 = const(8)

_len = len  # MicroPython finds a global several times faster than a builtin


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
    return program, pins


class Rp2Machine:
    _dma: "Any" = None
    _program: "Any" = None
    _fed: "bytes | bytearray" = b""

    def __init__(
        self, code: "array[int]", wrap: int, side: "Pin", outs: "Run", sets: "Run", is_fed: bool
    ) -> None:
        program, pins = as_program(code, wrap, side, outs, sets, autopull=is_fed)
        index = self._load(program, side)
        try:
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
            self._machine.init(program, **pins)
            self._machine.active(1)
        except BaseException:
            self.close()
            raise
        self.put, self.execute = self._machine.put, self._machine.exec

    def _load(self, program: "list[object]", side: "Pin", among: "list[int] | None" = None) -> int:
        """From the top down, since other code mostly asks for machine 0."""
        # Before 1.26, loading into PIO2 writes over EXECCTRL, and the machine sends nothing.
        blocks = 3 if IS_RP2350 and len(program) > _PROGRAM_WITHOUT_PIO2 else 2
        for is_free in (self._looks_unused, self._has_no_program):
            for index in range(4 * blocks - 1, -1, -1):
                if among and index not in among:
                    continue
                base = _PIO0_BASE + _BLOCK_BYTES * (index >> 2)
                # Addresses are worked out once, because each is a heap object.
                self._clkdiv = base + _SM0_CLKDIV + _MACHINE_BYTES * (index & 3)
                self._fdebug, self._stalled = base + _FDEBUG, 1 << _FDEBUG_TXSTALL + (index & 3)
                self._block = rp2.PIO(index >> 2)
                if IS_RP2350 and mem32[base + _GPIOBASE]:
                    continue  # other code has moved this block to GPIOs 16-47
                if not mem32[base + _CTRL] >> (index & 3) & 1 and is_free(program, side):
                    try:
                        self._machine = rp2.StateMachine(index)
                        self._block.add_program(program)
                        self._program = program
                        return index
                    except (OSError, ValueError):
                        pass  # the radio has the machine, or the block has no room
        raise OSError(
            "no PIO state machine is free: deinit() another user, or use BitBangTransport"
        )

    def _looks_unused(self, program: "list[object]", side: "Pin") -> bool:
        """Never used, or left by a soft reset with this very clock as its one side-set pin."""
        pinctrl: int = mem32[self._clkdiv + _PINCTRL]
        side_set = pinctrl >> _PINCTRL_SIDESET_COUNT & 7, pinctrl >> _PINCTRL_SIDESET_BASE & 31
        return pinctrl == _PINCTRL_RESET or side_set == (1, side.number)

    def _has_no_program(self, program: "list[object]", side: "Pin") -> bool:
        """A soft reset frees programs but leaves registers. Fill the free memory to map it."""
        probes: list[Any] = []
        try:
            while True:
                probe = [array("H", (0,))] + [-1] * (len(program) - 1)
                self._block.add_program(probe)
                probes.append(probe)
        except OSError:
            top = mem32[self._clkdiv + _EXECCTRL] >> _EXECCTRL_WRAP_TOP & 31
            return any(top == max(probe[1:]) for probe in probes)
        finally:
            for probe in probes:
                self._block.remove_program(probe)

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
            raise OSError("PIO stalled: did other code take its state machine? Reconnect")

    def has_pushed(self) -> bool:
        return bool(self._machine.rx_fifo())

    def forget_pushes(self) -> None:
        while self._machine.rx_fifo():
            self._machine.get(None, 31)  # shifted, the word needs no heap

    def close(self) -> None:
        if self._dma:
            self._dma.close()  # never busy here: end() waits or aborts
            self._dma = None
        if self._program:
            self._machine.active(0)
            # These mark the machine as free again.
            mem32[self._clkdiv + _EXECCTRL] = _EXECCTRL_RESET
            mem32[self._clkdiv + _PINCTRL] = _PINCTRL_RESET
            self._block.remove_program(self._program)
            self._program = None
