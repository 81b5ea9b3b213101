"""DMA that keeps pace with the PIO's own time."""

from rp2040py.peripherals import dma
from rp2040py.peripherals.peripheral import BasePeripheral


class QueuedTransfer:
    """Stands in for a channel's clock alarm, which could not fire between PIO instructions."""

    def __init__(self, channel, timeline):
        self._channel = channel
        self._timeline = timeline
        self._timer_paced = channel.transfer_alarm

    def schedule(self, delay_ns):
        if delay_ns:
            self._timer_paced.schedule(delay_ns)
        elif self not in self._timeline.ready_transfers:
            self._timeline.ready_transfers.append(self)
            self._timeline.schedule()

    def cancel(self):
        self._timer_paced.cancel()

    def run(self):
        channel = self._channel
        requested = channel.treq == dma.TREQ.PERMANENT or channel.dma.dreq.get(channel.treq)
        if requested and channel.active:
            channel.transfer()


class Dma(BasePeripheral):
    def __init__(self, mcu, timeline):
        super().__init__(mcu, "DMA")
        self._native = mcu.dma
        for channel in mcu.dma.channels:
            channel.transfer_alarm = QueuedTransfer(channel, timeline)

    def read_uint32(self, offset):
        # An abort is immediate here. rp2040py reads all ones, which means "still aborting".
        return 0 if offset == dma.CHAN_ABORT else self._native.read_uint32(offset)

    def write_uint32(self, offset, value):
        self._native.raw_write_value = self.raw_write_value
        self._native.write_uint32(offset, value)
        for channel in self._native.channels:
            # rp2040py would stay busy for ever after a trigger with nothing to move.
            if channel.active and not channel.read_uint32(dma.CHN_TRANS_COUNT):
                channel.abort()
