"""PWM slices that cost nothing while they run, unless true edges are asked for.

Only free-running mode is modelled: no counting of the B input.
"""

from rp2040py.peripherals.peripheral import BasePeripheral

from .timeline import CYCLE_NS

CSR, DIV, CTR, CC, TOP = range(5)
SLICE_STRIDE = 0x14
ENABLE_ALL, INTR, INTE, INTF, INTS = range(0xA0, 0xB4, 4)
WRAP_IRQ = 4
ENABLE, PHASE_CORRECT, INVERT_A = 1, 2, 4


class Slice:
    def __init__(self, clock, on_change, on_wrap):
        self.registers = [0, 1 << 4, 0, 0, 0xFFFF]
        self.true_edges = False
        self.interrupts = False
        self._on_wrap, self._wraps_at_alarm = on_wrap, False
        self._clock = clock
        self._on_change = on_change
        self._alarm = clock.create_alarm(self._on_alarm)
        # The compare and top values in force: a running slice takes new ones only as it wraps.
        self._compare, self._top = 0, 0xFFFF
        self._position, self._position_ns = 0.0, 0.0

    @property
    def running(self):
        return self.registers[CSR] & ENABLE

    def read(self, register):
        return self._counter() if register == CTR else self.registers[register]

    def write(self, register, value):
        self._advance()
        self.registers[register] = value & (0xFFFFFFFF if register == CC else 0xFFFF)
        if register == CTR:
            self._position = value & 0xFFFF
        if not self.running:
            self._latch()
        self.update()

    def level(self, channel):
        return int(self._counter() < self._threshold(channel)) ^ self._inverted(channel)

    def waveform(self, channel):
        """(hz, fraction high) while the output oscillates, else None."""
        duty = self._threshold(channel) / (self._top + 1)
        if not self.running or not 0 < duty < 1:
            return None
        hz = 1e9 / (self._period() * self._count_ns())
        return hz, 1 - duty if self._inverted(channel) else duty

    def update(self):
        self._advance()
        self._on_change()
        self._alarm.cancel()
        stale = (self._compare, self._top) != (self.registers[CC], self.registers[TOP])
        if self.running and (stale or self.true_edges or self.interrupts):
            period = self._period()
            events = [period]
            if self.true_edges:
                thresholds = [self._threshold(0), self._threshold(1)]
                events += thresholds + [period - threshold for threshold in thresholds]
            counts = min(event for event in events if event > self._position) - self._position
            self._wraps_at_alarm = counts == period - self._position
            self._alarm.schedule(counts * self._count_ns())

    def _on_alarm(self):
        self._advance()
        if self._position < 1:
            self._latch()
        if self._wraps_at_alarm and self.interrupts:
            self._on_wrap()
        self.update()

    def _latch(self):
        self._compare, self._top = self.registers[CC], self.registers[TOP]

    def _advance(self):
        now = self._clock.nanos
        if self.running:
            counts = (now - self._position_ns) / self._count_ns()
            self._position = round(self._position + counts, 3) % self._period()
        self._position_ns = now

    def _counter(self):
        self._advance()
        count = int(self._position)
        is_falling = self.registers[CSR] & PHASE_CORRECT and count > self._top
        return self._period() - 1 - count if is_falling else count

    def _period(self):
        return (self._top + 1) * (2 if self.registers[CSR] & PHASE_CORRECT else 1)

    def _count_ns(self):
        sixteenths = self.registers[DIV] & 0xFFF
        return CYCLE_NS * (sixteenths / 16 + (256 if sixteenths < 16 else 0))

    def _threshold(self, channel):
        return self._compare >> 16 * channel & 0xFFFF

    def _inverted(self, channel):
        return int(bool(self.registers[CSR] & INVERT_A << channel))


class Pwm(BasePeripheral):
    def __init__(self, mcu, on_change):
        """`on_change(gpio_numbers)` is told of the pins that a slice's change could reach."""
        super().__init__(mcu, "PWM")
        self.slices = [
            Slice(
                mcu.clock,
                lambda a=a: on_change((a, a + 1, a + 16, a + 17)),
                lambda a=a: self._set_wrapped(self._wrapped | 1 << a // 2),
            )
            for a in range(0, 16, 2)
        ]
        self._wrapped = self._enabled = 0  # a wrap is noted only while its interrupt is enabled

    def slice_of(self, gpio_number):
        return self.slices[gpio_number >> 1 & 7]

    def read_uint32(self, offset):
        if offset < ENABLE_ALL:
            return self.slices[offset // SLICE_STRIDE].read(offset % SLICE_STRIDE // 4)
        if offset == ENABLE_ALL:
            return sum(each.running << index for index, each in enumerate(self.slices))
        masks = {INTR: self._wrapped, INTE: self._enabled, INTS: self._wrapped & self._enabled}
        return masks.get(offset, 0)

    def write_uint32(self, offset, value):
        if offset < ENABLE_ALL:
            self.slices[offset // SLICE_STRIDE].write(offset % SLICE_STRIDE // 4, value)
        elif offset == ENABLE_ALL:
            for index, each in enumerate(self.slices):
                each.write(CSR, each.registers[CSR] & ~ENABLE | value >> index & 1)
        elif offset == INTR:
            self._set_wrapped(self._wrapped & ~self.raw_write_value)
        elif offset == INTE:
            self._enabled = value & 0xFF
            for index, each in enumerate(self.slices):
                each.interrupts = bool(value >> index & 1)
                each.update()
            self._set_wrapped(self._wrapped)

    def _set_wrapped(self, slices):
        self._wrapped = slices
        self.rp2040.set_interrupt(WRAP_IRQ, bool(slices & self._enabled))
