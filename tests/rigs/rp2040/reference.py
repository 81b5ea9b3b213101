"""rp2040py's own engine: slow, needs no compiler, and is what the compiled one must equal."""

from rp2040py.execute_batch import execute_batch

from .dma import Dma
from .pio import PioBlock
from .timeline import Timeline, UpToDate


class ReferenceEngine:
    """All that rp2040py's native loop needs of a simulator. It reads `stopped` at every step."""

    __slots__ = ("clock", "rp2040", "stopped", "timeline")

    def __init__(self, mcu):
        self.rp2040, self.clock, self.stopped = mcu, mcu.clock, True
        self.timeline = Timeline(mcu.clock)

    def install_pio_and_dma(self, pads, dma_key, *pio_keys):
        mcu, timeline = self.rp2040, self.timeline
        timeline.blocks = [PioBlock(mcu, native, pads) for native in mcu.pio]
        mcu.peripherals[dma_key] = UpToDate(Dma(mcu, timeline), timeline)
        for key, block in zip(pio_keys, timeline.blocks, strict=True):
            mcu.peripherals[key] = UpToDate(block, timeline)

    def run(self):
        while not self.stopped:
            execute_batch(self, 1)  # The clock ticks after every instruction.
