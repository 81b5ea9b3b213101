"""The engine for MicroPython on RP2: PIO and DMA light the bit planes, with no CPU.

One state machine shifts a bit plane and latches it. The other moves the rows and times OE, from a
table. They take turns through two IRQ flags, so the latch and the rows move only in the dark.
"""

from array import array

import rp2
from machine import mem32
from uctypes import addressof

from ..._guards import FULL, const, finish
from ...scan.engine import Engine
from ...scan.rows import by_number
from ...scan.timing import Timing
from .. import IS_RP2350, cpu_hz
from .pio import assemble, encode
from .pio_machine import Rp2Machine, as_program, load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...scan.engine import Columns
    from ...scan.rows import Selector
    from ..pin import Pin
    from .pio import Run

_DARK = const(6)  # the IRQ flags
_LATCHED = const(7)
_AWAIT_DARK = "wait 1 irq %d" % _DARK

# CLK is the side-set pin and LE the `set` pin. y = the clocks in a plane that come before LE - 1.
_SHIFTER = """
  out y, 32
wrap: mov x, y
  {before}
shift: out pins, {sample}
  jmp x--, shift side 1
  {after}
  set pins, 1 [1]
  {counted}
  set pins, 0
  irq {latched}
"""
_COUNTED = """
  set x, %d
counted: out pins, %d
  jmp x--, counted side 1
"""
# The rows are the `out` pins and OE the `set` pins. ISR = the cycles that a row step lasts. For
# each plane the table has: how many row steps, the pins' levels at each, time lit, time dark.
# Nothing is pulled while OE is on, so a late DMA cannot make a plane brighter.
_LIGHTER = """
  out isr, 32
wrap: out y, 32
  irq {dark}
  wait 1 irq {latched}
  jmp next
step: out pins, 32
  mov x, isr
hold: jmp x--, hold
next: jmp y--, step
  out x, 32
  jmp !x, rest
  set pins, {on}
lit: jmp x--, lit
  set pins, {off}
rest: out x, 32
idle: jmp x--, idle
"""
_LIT_EXTRA = const(2)  # OE is on for this many cycles more than the table says
_PLANES_QUEUED = const(3)  # at most, in the lighter and its FIFO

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


class _Loop(Rp2Machine):
    """One DMA channel sends the buffer. At its end another, the rewinder, starts it again.

    Making one moves no pin. The machine pulls by itself, and shifts right.
    """

    _rewinder: "Any" = None

    def __init__(self, source: str, side: "Pin | None", outs: "Run", sets: "Run") -> None:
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


class PioEngine(Engine):
    _loops: "tuple[_Loop, ...]" = ()
    _has_pins = _is_running = False
    _level = FULL  # the panel's, as it is in the table
    _longest_slot = 0  # that has ever been in it

    def __init__(self, columns: "Columns", rows: "Selector", bits: int) -> None:
        Engine.__init__(self, columns, rows, bits)
        self._timing = timing = Timing(columns, rows, bits, cpu_hz())
        self._pass_us = timing.longest_pass * 1000 // (timing.hz // 1000) + 1
        self.dimmest = timing.dimmest
        self._table, self._starts = array("I"), array("H")
        masks = [1 << by_number(rows.pins).index(pin) for pin in rows.pins]
        for words in rows.levels(masks):
            words = words[-1:] if rows.kind == "binary" else words
            self._table.extend(array("I", [len(words)] + words))
            self._starts.append(len(self._table))
            self._table.extend(array("I", [0] * (3 * bits - 1)))

    def open(self) -> None:
        self._make_two_buffers()
        if not self._take_machines():
            # The transport has only commands to send from now on, which the CPU can do.
            bus = self.columns.bus
            finish(type(bus)._give_up_pio, bus)
            if not self._take_machines():
                raise OSError(
                    "greys need 4 DMA channels, and 2 state machines and 27 instructions in one "
                    "PIO block: make them before PIO's other users. Multiplexed, or a panel with "
                    "bits=1, needs none"
                )

    def _take_machines(self) -> bool:
        """In one block, so that they share IRQ flags."""
        columns, rows, wires = self.columns, self.rows, self.columns.wires
        before, after = (_AWAIT_DARK, "nop") if columns.shifts_dark else ("", _AWAIT_DARK)
        sample, every = self.layout.sample_bits, (1 << len(columns.oe)) - 1
        counted = _COUNTED % (columns.latch - 1, sample) if columns.latch else ""
        shifter = _SHIFTER.format(
            before=before, after=after, sample=sample, counted=counted, latched=_LATCHED
        )
        on = every * columns.on
        lighter = _LIGHTER.format(dark=_DARK, latched=_LATCHED, on=on, off=every - on)
        row_run = [(pin, rows.off[rows.pins.index(pin)]) for pin in by_number(rows.pins)]
        self._loops = (
            _Loop(shifter, wires.clk, [(pin, 0) for pin in wires.sdi], [(wires.le, 0)]),
            _Loop(lighter, None, row_run, [(pin, 1 - columns.on) for pin in by_number(columns.oe)]),
        )
        try:
            for loop in self._loops:
                loop.take_channels()
            if load(self._loops):
                return True
        except OSError:
            pass  # no channel is free
        self._give_machines_back()
        return False

    def _give_machines_back(self) -> None:
        for loop in self._loops:
            loop.close()
        self._loops = ()

    def back(self) -> bytearray:
        """It is free once DMA has left it. A stall goes dark, and raises."""
        turns = 2 * self._pass_us + 1000  # each takes a microsecond or more
        while self._is_running:
            shifter, lighter = self._loops
            turns -= 1
            if not (turns and lighter.is_running() and shifter.is_running()):
                finish(PioEngine.pause, self)
                raise shifter.stalled()
            if shifter.has_arrived():
                break
        return self._other_buffer()

    def flip(self) -> None:
        """OE goes down before the picture that needs it, and up after."""
        level = self._timing.level
        if level < self._level:
            self._level = level
            finish(PioEngine._retime, self)
        # No branch between these: MicroPython would raise Ctrl-C there.
        self.front = self._other_buffer()
        self._loops[0].aim(self.front)
        if level > self._level:
            self.back()
            self._level = level
            finish(PioEngine._retime, self)

    def dim(self, level: int) -> int:
        return self._timing.dim(level)

    def set_brightness(self, duties: "list[int]") -> None:
        self._timing.set_duty(duties[0])
        self._retime()

    def _retime(self) -> None:
        table, timing = self._table, self._timing
        for bit in range(self.bits):
            lit, slot = timing.lit(bit, self._level), timing.slot(bit, self._level)
            self._longest_slot = max(self._longest_slot, slot)
            for start in self._starts:
                table[start + 3 * bit] = lit and lit - _LIT_EXTRA
                table[start + 3 * bit + 1] = slot - lit

    def resume(self) -> None:
        if not (self._is_running or self.is_held):
            self.pause()
            shifter, lighter = self._loops
            self._has_pins = True
            self.rows.clear()
            self.columns.bus._lend()
            before_le = self.columns.clocks - self.columns.latch
            shifter.prepare(self._timing.half << 8, before_le - 1, _DARK)
            lighter.prepare(1 << 8, self._timing.step, _LATCHED)
            shifter.run(self.front, self.rows.lines * self.bits * self.layout.plane_bytes // 4)
            lighter.run(self._table, len(self._table))
            self._is_running = True

    def pause(self) -> None:
        self._is_running = False
        if self._has_pins:
            # Left to run dry, the machines cut no pulse short.
            columns, timing = self.columns, self._timing
            self._loops[1].starve()
            longest = self._longest_slot + 2 * columns.clocks * timing.half
            cycles = (_PLANES_QUEUED + 1) * longest + 8 * timing.step
            if self._loops[1].is_running():
                columns.wires.clk.sleep_us(cycles // (timing.hz // 1_000_000) + 1)
            for pin in columns.oe:
                pin.output(1 - columns.on)
            self.halt()
            for pin in columns.wires.outputs:
                pin.output(0)
            columns.bus._reclaim()
            self.rows.start()
            self._has_pins = False

    def halt(self) -> None:
        for loop in self._loops:
            loop.halt()

    def close(self) -> None:
        Engine.close(self)
        self._give_machines_back()
        self._table = self._starts = array("I")
