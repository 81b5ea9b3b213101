"""Turns the words that an SPI block sends into timed edges, which rp2040py does not."""

from rp2040py.peripherals import spi
from rp2040py.peripherals.peripheral import BasePeripheral

from .timeline import SYSTEM_HZ

RX, CS, SCK, TX = range(4)  # A GPIO's role is its number modulo 4.
PERIPHERAL_HZ_BY_SOURCE = {2: 48_000_000, 4: 12_000_000}  # The USB PLL and the crystal.
# With phase 0 the PL022 pulses its chip select between words, whether or not a pin shows it.
PHASE_0_GAP_HALF_BITS = 3


class Spi(BasePeripheral):
    def __init__(self, mcu, index, timeline, pads):
        super().__init__(mcu, f"SPI{index}")
        self.levels = {CS: 1, SCK: 0, TX: 0}
        self.pins = {role: set() for role in (RX, CS, SCK, TX)}
        self._native = mcu.spi[index]
        self._native.on_transmit = self._start_word
        self._timeline = timeline
        self._pads = pads
        self._alarm = mcu.clock.create_alarm(self._continue_word)
        self._word = iter(())

    def read_uint32(self, offset):
        return self._native.read_uint32(offset)

    def write_uint32(self, offset, value):
        self._native.write_uint32(offset, value)
        if offset == spi.SSPCR0:
            self._timeline.catch_up()
            self._set(SCK, int(bool(value & spi.SPO)))

    def _start_word(self, word):
        self._word = self._shift(word)
        self._alarm.schedule(0)

    def _continue_word(self):
        self._timeline.catch_up()
        delay_ns = next(self._word, None)
        if delay_ns is not None:
            self._alarm.schedule(delay_ns)

    def _shift(self, word):
        """Move the pins for one word, yielding each wait in nanoseconds."""
        control = self._native.read_uint32(spi.SSPCR0)
        idle, late_phase = int(bool(control & spi.SPO)), int(bool(control & spi.SPH))
        half_bit_ns = self._half_bit_ns(control)
        received = 0
        self._set(CS, 0)
        for bit in reversed(range(self._native.data_bits)):
            self._set(SCK, idle ^ late_phase)
            self._set(TX, word >> bit & 1)
            yield half_bit_ns
            received = received << 1 | any(self._pads.read(number) for number in self.pins[RX])
            self._set(SCK, idle ^ late_phase ^ 1)
            yield half_bit_ns
        self._set(SCK, idle)
        if not late_phase or self._native.tx_fifo.empty:
            self._set(CS, 1)
        if not late_phase:
            yield PHASE_0_GAP_HALF_BITS * half_bit_ns
        self._native.complete_transmit(received)

    def _half_bit_ns(self, control):
        hz = PERIPHERAL_HZ_BY_SOURCE.get(self.rp2040.clocks.peri_ctrl >> 5 & 7, SYSTEM_HZ)
        divider = self._native.read_uint32(spi.SSPCPSR) * (1 + (control >> 8 & 0xFF))
        return 1e9 * divider / hz / 2

    def _set(self, role, level):
        if self.levels[role] != level:
            self.levels[role] = level
            for number in self.pins[role]:
                self._pads.refresh(number)
