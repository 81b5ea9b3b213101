"""Addresses for a fake ESP32's buffers, and the rules for DMA that reads them."""

import ctypes
import sys

# soc.h: SOC_DMA_LOW and SOC_DMA_HIGH, and the window of external RAM.
DRAM = {"esp32": range(0x3FFAE000, 0x40000000), "s3": range(0x3FC88000, 0x3FD00000)}
PSRAM = {"esp32": range(0x3F800000, 0x3FC00000), "s3": range(0x3C100000, 0x3C900000)}
_GC_BLOCK = 16


def _host_address(buffer):
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


class Heap:
    """A buffer is freed, as by a collection, once nothing else refers to it."""

    def __init__(self, mcu, psram):
        self.dram = DRAM[mcu]
        self.span = PSRAM[mcu] if psram else self.dram
        self._owners = {}
        self._top = self.span.start

    def addressof(self, buffer):
        view = memoryview(buffer)
        owner = view.obj
        start = next((at for at, known in self._owners.items() if known is owner), None)
        if start is None:
            start = self._top
            self._top += (memoryview(owner).nbytes // _GC_BLOCK + 2) * _GC_BLOCK
            assert self._top <= self.span.stop, "the model never reuses addresses, and has no more"
            self._owners[start] = owner
        return start + (0 if buffer is owner else _host_address(view) - _host_address(owner))

    def free(self):
        self._owners.clear()

    def view(self, address, size):
        start = max((at for at in self._owners if at <= address), default=None)
        assert start is not None, f"{address:#x} is in no live buffer"
        # The two are the table's and the argument's.
        references = sys.getrefcount(self._owners[start])
        assert references > 2, f"the buffer at {start:#x} is garbage: nothing refers to it"
        view = memoryview(self._owners[start]).cast("B")[address - start :][:size]
        assert len(view) == size, f"{size} bytes at {address:#x} overrun their buffer"
        return view

    def dma_view(self, address, size):
        assert address in self.dram, f"DMA cannot reach {address:#x}: it is not internal DRAM"
        assert not address % 4, f"DMA address {address:#x} is not aligned to a word"
        return self.view(address, size)
