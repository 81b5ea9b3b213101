"""A scan that an ESP32's DMA runs for ever, from a ring of descriptors.

A sample has GCLK in bit 0 and the row pins above it, and a word holds two samples. Each line has
a short run of pulses, which its descriptors repeat, and a tail: the dead time, in which the next
row is selected. The last tail leads to line 0, or to park to a descriptor that leads to itself.
So the stream never runs dry, and the pads always carry a known sample.
"""

from array import array

from uctypes import addressof

from ..._guards import const
from ...scan.gclk import CLOCKS_TO_A_PULSE, DEAD_HIGH_NS, DEAD_LOW_NS, HardwareScan
from ...transports import wires_of
from .descriptors import address_of, comes_to_rest, describe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...scan.rows import Selector
    from ...transports import Transport
    from ..pin import Pin
    from ..watch import Watch
    from .descriptors import Stream


# As in descriptors.py, in words.
_DESCRIPTOR = const(3)
_NEXT = const(2)

_GCLK = const(1)
_ROW_CLOCK = const(2)
_ROW_PINS = const(15)
_BOTH = const(0x10001)  # times a sample: a word that holds it twice
_RUN = const(32)  # pulses
_LONGEST_LINE = const(513)
# Where the parts of a line's block begin, in words.
_TAIL_DESCRIPTOR = const(_DESCRIPTOR * (_LONGEST_LINE // _RUN))
_PULSES = const(_TAIL_DESCRIPTOR + _DESCRIPTOR)
_TAIL = const(_PULSES + _RUN)
_IDLE_WORDS = const(32)
_WORDS_AHEAD = const(192)  # of the pads, at most: the FIFOs, and descriptors already fetched
_FASTEST = const(2)  # dividers
_SLOWEST = const(255)
_ROW_STEP_NS = const(60)
_LOOKS_A_LINE = const(40)
_PASSES_WATCHED = const(8)  # at least: another task may keep the CPU from seeing a line
_HIGH_AND_LOW = const(3)


class DmaScan(HardwareScan):
    _is_started = _has_pins = _is_lent = False

    def __init__(
        self, bus: "Transport", gclk: "Pin", rows: "Selector", gclk_hz: int, stream: "Stream"
    ) -> None:
        """Raises OSError if DMA cannot make this scan."""
        self._rows, self._stream, self._pins = rows, stream, [gclk] + rows.pins
        self._divider = max(_FASTEST, -(-stream.SOURCE_HZ // (2 * gclk_hz)))
        self.gclk_hz = stream.SOURCE_HZ // (2 * self._divider)
        if len(rows.pins) > _ROW_PINS:
            raise OSError("%s has room for %d row pins" % (stream.NAME, _ROW_PINS))
        if self._divider > _SLOWEST:
            raise OSError("gclk_hz is too low for " + stream.NAME)
        try:
            self._draw()
        except MemoryError:
            raise OSError("the heap has no room for DMA's pattern")
        if CLOCKS_TO_A_PULSE * self.gclk_hz < wires_of(bus).top_hz:
            raise OSError("gclk_hz is under 20 % of the baudrate")
        dead_us = (self._tail_words + 1) * 1e6 / self.gclk_hz
        HardwareScan.__init__(self, bus, gclk, rows, self.gclk_hz, dead_us)

    def _block(self, words: "list[int]") -> "array[int]":
        block = array("I", words)
        address_of(block, self._stream)
        return block

    def _words(self, ns: int) -> int:
        return -(-ns * (self.gclk_hz // 1000 + 1) // 1_000_000)

    def _draw(self) -> None:
        rows = self._rows
        lines = rows.levels([_ROW_CLOCK << at for at in range(len(rows.pins))])
        sample = ([0] + lines[0])[-1]
        self._idle = self._block([0] * _DESCRIPTOR + [sample * _BOTH] * _IDLE_WORDS)
        self._blocks, self._samples = [], []
        settle, clock_ns = self._words(DEAD_LOW_NS // 2), max(_ROW_STEP_NS, rows.clock_ns)
        for steps in lines[1:] + lines[:1]:
            self._samples.append(sample)
            words = [0] * _PULSES + [sample * _BOTH | _GCLK << self._stream.FIRST_SHIFT] * _RUN
            words += [(sample | _GCLK) * _BOTH] * self._words(DEAD_HIGH_NS)
            words += [sample * _BOTH] * settle
            walk = [sample] + steps
            sample = walk[-1]
            for step in () if rows.kind in ("binary", "one-hot") else walk:  # these need no steps
                ns = clock_ns if step & _ROW_CLOCK else _ROW_STEP_NS
                words += [step * _BOTH] * self._words(ns)
            self._blocks.append(self._block(words + [sample * _BOTH] * settle))
        self._last = self._blocks[-1]
        self._idle_at, self._first_at = addressof(self._idle), addressof(self._blocks[0])
        self._tail_words = len(self._last) - _TAIL

    def _link(self, pulses: int) -> None:
        """While parked. The tail has a line's last pulse."""
        runs = (pulses + _RUN - 2) // _RUN
        for line, block in enumerate(self._blocks):
            at = addressof(block)
            tail = at + 4 * _TAIL_DESCRIPTOR
            for run in range(runs):
                following = at + 4 * _DESCRIPTOR * (run + 1) if run + 1 < runs else tail
                length = min(_RUN, pulses - 1 - _RUN * run)
                describe(block, _DESCRIPTOR * run, at + 4 * _PULSES, length, following)
            following = self._idle_at if block is self._last else addressof(self._blocks[line + 1])
            describe(block, _TAIL_DESCRIPTOR, at + 4 * _TAIL, self._tail_words, following)
        self._pulses = pulses

    def start(self) -> None:
        self.close()  # in case an earlier start was interrupted
        rows, self._is_started = self._rows, True
        try:
            self._link(_LONGEST_LINE)
            self._run(_SLOWEST)
            self._has_pins = True
            self._gclk.output(0)
            rows.output()
            rows.clear()
            rows.select(0)
            for bit, pin in enumerate(self._pins):
                pin.keep_route(self._stream.SIGNAL + bit)
            self._give_pins()
            self._prove()
            self._take_pins()
            self._run(self._divider)
        except OSError:
            self._is_parked = True  # there is no end of a pass to wait for
            self.close()
            raise
        self.load = self._bus._begin

    def _run(self, divider: int) -> None:
        """Start the stream, parked."""
        word_us = 2e6 * divider / self._stream.SOURCE_HZ
        self._ahead_us = int((_WORDS_AHEAD + self._tail_words) * word_us) + 1
        self._line_us = int((_LONGEST_LINE + self._tail_words) * word_us) + 1
        self._is_asked = self._is_parked = True
        self._stream.stop()
        describe(self._idle, 0, self._idle_at + 4 * _DESCRIPTOR, _IDLE_WORDS, self._idle_at)
        self._stream.start(self._idle_at, divider)
        self._await_idle(1)

    def _prove(self) -> None:
        """Watch slow passes on the pads, for each row in turn with GCLK both high and low.

        It allocates nothing, so no collection comes. A line that is missed is met a pass later.
        """
        samples, line, seen = self._samples, 0, 0
        self._is_asked = self._is_parked = False
        self._last[_TAIL_DESCRIPTOR + _NEXT] = self._idle[_NEXT] = self._first_at
        for look in range(_PASSES_WATCHED * _LOOKS_A_LINE * len(samples)):
            pads = self._pads()
            if pads & ~_GCLK == samples[line]:
                seen |= 1 << (pads & _GCLK)
            if seen == _HIGH_AND_LOW:
                line, seen = line + 1, 0
                if line == len(samples):
                    break
            # At uneven times, or they could keep step with GCLK.
            self._gclk.sleep_us(self._line_us // _LOOKS_A_LINE + look % 7)
        self.park()
        if line < len(samples):
            raise OSError("%s did not put GCLK and row %d on the pins" % (self._stream.NAME, line))

    def _pads(self) -> int:
        pads = 0
        for bit in range(len(self._pins)):
            pads |= self._pins[bit].value() << bit
        return pads

    def _take_pins(self) -> None:
        """While parked: their own registers hold the same levels."""
        self._is_lent = True
        for pin in self._pins:
            pin.take()

    def _give_pins(self) -> None:
        for pin in self._pins:
            pin.give_back()
        self._is_lent = False

    def _await_idle(self, lines: int) -> None:
        within_us = self._line_us * (lines + 2)
        if not comes_to_rest(self._stream, self._idle_at, self._ahead_us, within_us):
            raise OSError("the DMA of %s does not run" % self._stream.NAME)

    def park(self) -> None:
        if not self._is_parked:
            self._is_asked = True
            self._idle[_NEXT] = self._idle_at
            self._last[_TAIL_DESCRIPTOR + _NEXT] = self._idle_at
            try:
                self._await_idle(2 * self._rows.lines)  # DMA may have read the old link already
            except OSError:
                self._take_pins()
                self._run(self._divider)
                raise OSError("other code stopped the scan's DMA: call recover()")
            self._is_parked = True

    def resume(self, pulses: int, even: bool) -> None:
        if self._is_asked:
            self.park()
            if pulses != self._pulses:
                self._pulses = 0  # until every line is linked
                self._link(pulses)
            if self._is_lent:
                self._give_pins()
            self._gclk.sleep_us(2)  # GCLK must wait 1200 ns after a VSYNC
            self._last[_TAIL_DESCRIPTOR + _NEXT] = self._idle[_NEXT] = self._first_at
            self._is_asked = self._is_parked = False
        self._gclk.sleep_us(self._ahead_us)  # data needs GCLK to be running

    def select(self, line: int) -> None:
        self._take_pins()
        self._rows.select(line)

    def watch(self, watch: "Watch") -> "list[Pin]":
        self._take_pins()
        moving = watch.rows(self._rows.pins, self._rows.steps)
        self.resume(self._pulses, False)
        watch.clock(self._gclk, self.gclk_hz)
        return [self._gclk] + moving

    def halt(self) -> None:
        if self._has_pins:
            try:
                self.park()  # a soft reset leaves DMA running
            except (OSError, MemoryError):
                pass  # the stream is lost, but its pins can still be made safe
            self._gclk.halt(0)
            self._take_pins()
        self._stream.stop()

    def close(self) -> None:
        if self._is_started:
            self.halt()
            if self._has_pins:
                self._rows.clear()
            self._is_started = self._has_pins = False
