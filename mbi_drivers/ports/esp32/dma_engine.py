"""The engine for MicroPython on ESP32 and S3: DMA lights the bit planes, with no CPU.

scan/slots.py has the times. A sample has the lanes, LE, OE, any CLK, and then the rows. Each buffer
has a *ring* of descriptors. That ends in as much of a shared chain of dark ones as the dimming
needs, and those in the *gate*, whose link says which ring is next. To park, it leads to itself.
"""

from array import array

from machine import mem32

from ..._guards import ALL, const, finish
from ...scan.engine import Engine, Layout
from ...scan.slots import Slots
from .. import kernel
from . import dma_stream
from .descriptors import address_of, comes_to_rest, describe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...scan.engine import Columns
    from ...scan.rows import Selector
    from ..pin import Pin
    from .descriptors import Stream

# As in descriptors.py, in words.
_DESCRIPTOR = const(3)
_NEXT = const(2)
_MOST_WORDS = const(1023)

_INVERTED = const(1 << 9)  # in a pin's selector
_WINDOW_AT = const(3)  # samples from a latch to the light
_REST_WORDS = const(16)  # of the gate, and at least of a ring's last descriptor
_DARK_WORDS = const(256)  # of each in the chain
_WORDS_AHEAD = const(1024)  # of the pads, at most: the FIFOs, and descriptors already fetched
_SLOWER = const(16)  # for the start-up check
_SLOWEST = const(255)  # divider
_PASSES_WATCHED = const(8)
_LOOKS_A_SAMPLE = const(64)  # of a slot: LE may be high for only one
_JITTER_US = const(16)
_HIGH_AND_LOW = const(3)


def _selector(pin: "Any") -> int:
    """Routed through this, a pin still knows its own SPI or PWM."""
    return pin.selector  # type: ignore[no-any-return]


class DmaEngine(Engine):
    USUAL_BITS, MOST_BITS = Slots.USUAL_BITS, Slots.MOST_BITS
    YIELDS_TO_CPU = True

    _has_pins = _is_streaming = _is_running = False
    _painted = -1  # the brightness that the pattern's OE has

    def __init__(self, columns: "Columns", rows: "Selector", bits: int) -> None:
        Engine.__init__(self, columns, rows, bits)
        self._stream: Stream = dma_stream([], False, True)
        self._gate = array("I", (0, 0, 0))
        self._gate_at = address_of(self._gate, self._stream)
        self._slots = slots = Slots(columns, rows, bits, self._stream.SOURCE_HZ)
        self.dimmest, self._swap = slots.dimmest, self._stream.FIRST_SHIFT >> 4
        self._kernel = kernel("controls", "ports.esp32.controls")
        wires, signal, is_doubled = columns.wires, self._stream.SIGNAL, slots.is_doubled
        self._le = 1 << wires.lanes
        # A zero sample is dark. The pins are handed over in this order, and taken back in it.
        oe = signal + wires.lanes + 1 | (0 if columns.on else _INVERTED)
        self._routes = [(pin, oe) for pin in columns.oe]
        self._routes += [(pin, signal + bit) for bit, pin in enumerate(wires.sdi + [wires.le])]
        self._first_row = wires.lanes + 2 + is_doubled
        self._routes += [(pin, signal + bit) for bit, pin in enumerate(rows.pins, self._first_row)]
        self._clock_route = signal + wires.lanes + 2 if is_doubled else self._stream.CLOCK

    def open(self) -> None:
        slots, is_doubled = self._slots, self._slots.is_doubled
        layout = Layout(16 << is_doubled, 2 * slots.slot, 2 * slots.first, 24 if is_doubled else 8)
        layout.tail_bytes, layout.clock_swap = 2 * slots.tail, 0 if is_doubled else self._swap
        self._make_two_buffers(layout)
        self._draw()
        self._rings = [self._ring(data) for data in self._buffers]
        self._ring_at = [address_of(ring, self._stream) for ring in self._rings]
        self._publish(0)
        oe = [(pin, pin.value(), mem32[_selector(pin)]) for pin in self.columns.oe]
        try:
            self._prove()
        except BaseException:
            for pin, level, route in oe:  # the chips' driver may have had them lit
                pin.value(level)
                mem32[_selector(pin)] = route
            raise

    def _draw(self) -> None:
        """All that the buffers share: the pattern of a line, the rows, and the dark."""
        slots, rows, mark, le = self._slots, self.rows, self._kernel.mark, self._le
        self._pattern = pattern = bytearray(self.layout.line_bytes(self.bits))
        for start in range(0, self.bits * slots.slot, slots.slot):
            end = start + slots.slot
            if slots.is_doubled:
                for at in range(
                    start + slots.first + 1, start + slots.first + 2 * self.columns.clocks, 2
                ):
                    mark(pattern, at, at + 1, 0, 4 * le, self._swap)
                mark(pattern, end - 3, end - 1, 0, le, self._swap)  # with CLK low on each side
            else:
                mark(pattern, end - self.columns.clocked_latch, end, 0, le, self._swap)
        lines = rows.levels([1 << self._first_row + at for at in range(len(rows.pins))])
        self._row_bits = array("H", [([0] + steps)[-1] for steps in lines])
        # After the dark come each line's steps to the next.
        each = 2 * slots.step_words
        at = 2 * (_DARK_WORDS + _REST_WORDS)
        self._shared = bytearray(2 * (at + rows.lines * slots.steps * each))
        mark(self._shared, 0, at, 0, self._row_bits[0], 0)
        for steps in lines[1:] + lines[:1]:
            for step in steps[: slots.steps]:
                mark(self._shared, at, at + each, 0, step, 0)
                at += each
        self._dark_at = address_of(self._shared, self._stream)
        # Each leads to the one before it, and the first to the gate.
        count = slots.most_dark // (2 * _DARK_WORDS) + 1
        self._chain = bytearray(4 * _DESCRIPTOR * count)
        self._chain_at, following = address_of(self._chain, self._stream), self._gate_at
        for at in range(0, _DESCRIPTOR * count, _DESCRIPTOR):
            describe(self._chain, at, self._dark_at, _DARK_WORDS, following)
            following = self._chain_at + 4 * at

    def _ring(self, data: bytearray) -> bytearray:
        """All but its last descriptor, which depends on the dimming."""
        slots, lines = self._slots, self.rows.lines
        spans: list[list[int]] = []  # of a line, in words. Neighbours share a descriptor
        for plane in slots.order + [self.bits]:
            at = plane * slots.slot // 2
            end = at + (slots.slot if plane < self.bits else slots.tail) // 2
            if spans and spans[-1][1] == at:
                at = spans.pop()[0]
            spans += [[each, min(end, each + _MOST_WORDS)] for each in range(at, end, _MOST_WORDS)]
        steps = slots.steps * slots.step_words
        ring = bytearray(4 * _DESCRIPTOR * (lines * (len(spans) + bool(steps)) + 1))
        ring_at, data_at = address_of(ring, self._stream), address_of(data, self._stream)
        at = 0
        for line in range(lines):
            start = data_at + line * len(self._pattern)
            parts = [(start + 4 * first, end - first) for first, end in spans]
            if steps:
                parts.append(
                    (self._dark_at + 4 * (_DARK_WORDS + _REST_WORDS + line * steps), steps)
                )
            for address, words in parts:
                describe(ring, at, address, words, ring_at + 4 * (at + _DESCRIPTOR))
                at += _DESCRIPTOR
        return ring

    def _prove(self) -> None:
        """Watch a black picture on the pads: slowly with OE held off, and then OE at full rate.

        The watching allocates nothing, so no collection comes.
        """
        columns, rows, divider = self.columns, self.rows, self._slots.divider
        moving = [columns.wires.clk, columns.wires.le] + [
            pin
            for bit, pin in enumerate(rows.pins, self._first_row)
            if len({bits >> bit & 1 for bits in self._row_bits}) > 1
        ]
        for pin in columns.oe:
            pin.hold(1 - columns.on)
        rows.start()
        slow = min(_SLOWEST, _SLOWER * divider + 1)
        for pins, rate, held in ((moving, slow, len(columns.oe)), (columns.oe, divider, 0)):
            try:
                self._start(rate, held)
                still = self._first_still(pins)
                has_run = self._park()
            finally:
                finish(DmaEngine.pause, self)
            if not has_run:
                raise OSError("the DMA of %s does not run" % self._stream.NAME)
            if still:
                raise OSError("%s did not move GPIO %d" % (self._stream.NAME, still.number))

    def _first_still(self, pins: "list[Pin]") -> "Pin | None":
        """It looks at random times: any pattern could keep step with the slots, and miss LE."""
        looks, chance = _LOOKS_A_SAMPLE * self._slots.slot, 1
        longest_us = 2 * _PASSES_WATCHED * self._pass_us // looks + _JITTER_US
        for pin in pins:
            seen = 0
            for _ in range(looks):
                seen |= 1 << pin.value()
                if seen == _HIGH_AND_LOW:
                    break
                chance = chance * 75 % 65537  # Lehmer's generator
                pin.sleep_us(chance % longest_us)
            else:
                return pin
        return None

    def back(self) -> bytearray:
        """It is free once DMA has left its ring. A stall goes dark, and raises."""
        if self._is_running and not self._has_left(self.front is self._buffers[0]):
            finish(DmaEngine.pause, self)
            raise OSError("other code stopped the DMA of %s: show() again" % self._stream.NAME)
        return self._other_buffer()

    def _has_left(self, number: int) -> bool:
        """At the gate, DMA may have read the old link."""
        before = self._stream.descriptor()
        for look in range(2 * self._longest_us // self._ahead_us + 16):
            self.columns.wires.clk.sleep_us(self._ahead_us + look % 7)
            now = self._stream.descriptor()
            is_inside = 0 <= now - self._ring_at[number] < len(self._rings[number])
            if now != before and now != self._gate_at and not is_inside:
                return True
        return False

    def flip(self) -> None:
        self._publish(self.front is self._buffers[0])

    def _publish(self, number: int) -> None:
        """Give that buffer its LE, OE and rows, and its ring its dark."""
        slots, pattern = self._slots, self._pattern
        data, ring = self._buffers[number], self._rings[number]
        if self._painted != slots.brightness * slots.level:
            self._paint()
        self._kernel.stamp(
            data,
            pattern,
            len(pattern),
            self._row_bits,
            self.rows.lines,
            self._le - 1,
            slots.is_doubled,
        )
        words = slots.dark(slots.level) >> 1
        whole = words // _DARK_WORDS
        following = self._chain_at + 4 * _DESCRIPTOR * (whole - 1) if whole else self._gate_at
        last = len(ring) // 4 - _DESCRIPTOR
        describe(ring, last, self._dark_at, _REST_WORDS + words % _DARK_WORDS, following)
        following = self._ring_at[number] if self._is_running else self._gate_at
        # No branch between these: MicroPython would raise Ctrl-C there.
        self.front = data
        self._gate[_NEXT] = following

    def _paint(self) -> None:
        """Each plane's window is in the slot after its own. Plane 0's is in the tail."""
        slots, oe = self._slots, 2 * self._le
        self._painted = -1
        self._kernel.mark(self._pattern, 0, len(self._pattern) // 2, oe, 0, 0)
        for bit in range(self.bits):
            at = _WINDOW_AT + slots.slot * ((bit + 1) % self.bits if bit else self.bits)
            self._kernel.mark(
                self._pattern, at, at + slots.window(bit, slots.level), 0, oe, self._swap
            )
        self._painted = slots.brightness * slots.level

    def exchange(self, data: bytearray) -> None:
        self._kernel.exchange(data, len(data))

    def dim(self, level: int) -> int:
        return self._slots.dim(level)

    def set_brightness(self, duties: "list[int]") -> None:
        self._slots.set_duty(duties[0])
        self.back()[ALL] = self.front
        self.flip()

    def resume(self) -> None:
        if not (self._is_running or self.is_held):
            self.pause()
            self._start(self._slots.divider, 0)
            self._is_running = True

    def _start(self, divider: int, held: int) -> None:
        """The first `held` pins stay with the CPU. The others change hands while it is parked."""
        slots, word_us = self._slots, 2e6 * divider / self._stream.SOURCE_HZ
        self._ahead_us = int(_WORDS_AHEAD * word_us) + 1
        self._pass_us = int(slots.usual_pass * word_us / 2)
        self._longest_us = int((slots.usual_pass + slots.most_dark) * word_us / 2)
        describe(self._gate, 0, self._dark_at, _REST_WORDS, self._gate_at)
        self._has_pins = True
        self.columns.bus._lend()
        for pin in self.columns.wires.sdi:
            pin.value(0)
        mem32[_selector(self.columns.wires.clk)] = self._clock_route
        self._stream.start(self._gate_at, divider)
        if comes_to_rest(self._stream, self._gate_at, self._ahead_us, 0):
            self._is_streaming = True
            for pin, route in self._routes[held:]:
                mem32[_selector(pin)] = route
            self._gate[_NEXT] = self._ring_at[self.front is self._buffers[1]]

    def _park(self) -> bool:
        """At the end of a pass: a pulse of LE that was cut short would be another command."""
        self._gate[_NEXT] = self._gate_at
        return self._is_streaming and comes_to_rest(
            self._stream, self._gate_at, self._ahead_us, 2 * self._longest_us
        )

    def _stop(self) -> None:
        """Without the heap. The pins' own registers hold the levels of the gate."""
        for pin, _ in self._routes:
            pin.take()
        self._is_streaming = False
        self._stream.stop()
        self.columns.wires.clk.take()

    def pause(self) -> None:
        self._is_running = False
        if self._has_pins:
            has_run = self._park()
            self._stop()
            self.columns.bus._reclaim()
            if not has_run:
                self.rows.start()
            self._has_pins = False

    def halt(self) -> None:
        if self._has_pins:
            self._park()
            self._stop()
            self._has_pins = False

    def close(self) -> None:
        Engine.close(self)
        self._rings = self._pattern = self._shared = self._chain = None  # type: ignore[assignment]
