"""One order of events for the CPU, both PIO blocks and the DMA that feeds them.

rp2040py runs at most one PIO instruction per CPU instruction, and almost none while the CPU
sleeps. Here the PIO lags instead, and is brought up to date, cycle by cycle, before anything can
observe it. That makes its edges exact and leaves the CPU loop at native speed.
"""

from collections import deque

SYSTEM_HZ = 125_000_000
CYCLE_NS = 8
TICKS_PER_NS = 256 // CYCLE_NS  # The PIO counts in 1/256 cycles, for its fractional dividers.
NEVER = 1 << 62
MAX_LAG_NS = 4_000  # Bounds how late a PIO or DMA interrupt can be.


class Timeline:
    def __init__(self, clock):
        self.clock = clock
        self.blocks = []
        self.ready_transfers = deque()
        self.pio_ns = None  # The time of the PIO instruction in progress, if there is one.
        self._busy = False
        self._alarm = clock.create_alarm(self.catch_up)

    @property
    def now_ns(self):
        return self.pio_ns or int(self.clock.nanos)

    def watch(self, pins):
        """Nothing to note: unlike the compiled timeline, this one updates every pin."""

    def catch_up(self):
        """Run everything that the PIO and DMA should have done by now."""
        if self._busy:
            return
        self._busy = True
        try:
            first, second = self.blocks
            now = int(self.clock.nanos * TICKS_PER_NS)
            while True:
                if second.native.next_due_fp < first.native.next_due_fp:
                    first, second = second, first
                if first.native.next_due_fp > now:
                    break
                self._run_block(first, second.native, now)
            self.pio_ns = None
            first.native.cycle_fp = second.native.cycle_fp = now
            self._transfer()
        finally:
            self.pio_ns = None
            self._busy = False
        self.schedule()

    def schedule(self):
        """Arrange the next catch-up. Call after anything that may have woken a state machine."""
        if self._busy:
            return
        first, second = self.blocks
        due = min(first.native.next_due_fp, second.native.next_due_fp)
        if self.ready_transfers:
            self._alarm.schedule(0)
        elif due < NEVER:
            self._alarm.schedule(max(MAX_LAG_NS, due // TICKS_PER_NS + 1 - self.clock.nanos))

    def _run_block(self, block, other, now):
        """The hot loop: run one block for as long as it is the earlier of the two."""
        native, transfers = block.native, self.ready_transfers
        advance, misread = native.advance, block.misread_addresses
        while (due := native.next_due_fp) <= now and due <= other.next_due_fp:
            native.cycle_fp = other.cycle_fp = due
            self.pio_ns = (due >> 8) * CYCLE_NS
            if misread:
                block.step_machines()
            advance(0)
            if transfers:
                self._transfer()

    def _transfer(self):
        while self.ready_transfers:
            self.ready_transfers.popleft().run()


class UpToDate:
    """Wraps a peripheral so that the CPU never finds the PIO or DMA lagging behind it."""

    def __init__(self, peripheral, timeline):
        self._peripheral = peripheral
        self._timeline = timeline

    def read_uint32(self, offset):
        self._timeline.catch_up()
        value = self._peripheral.read_uint32(offset)
        self._timeline.schedule()
        return value

    def write_uint32_atomic(self, offset, value, atomic_type):
        self._timeline.catch_up()
        self._peripheral.write_uint32_atomic(offset, value, atomic_type)
        self._timeline.schedule()
