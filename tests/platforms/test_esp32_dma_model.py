"""The models of the ESP32's DMA, under the set-ups of the C++ drivers that light panels."""

import struct
from itertools import pairwise

import pytest
from fake_esp32_dma import DmaEsp32Board

from mbi_drivers.sim import Bench

PADS = (4, 5, 18, 33)  # the first is a clock, and the others count its pulses
PATTERN = [count << 1 | clock for count in range(8) for _ in range(20) for clock in (0, 1)]
COUNTS = [count for count in range(8) for _ in range(20)]
I2S1, LCD, GDMA = 0x3FF6D000, 0x60041000, 0x6003F000
both = pytest.mark.parametrize("mcu", ["esp32", "s3"])


class Rig:
    def __init__(self, mcu, loop=True, **options):
        self.mcu, self.bench = mcu, Bench()
        self.board = board = DmaEsp32Board(self.bench, {}, mcu, **options)
        self.mem, address = board.machine.mem32, board.uctypes.addressof
        samples = [PATTERN[at ^ (mcu == "esp32")] for at in range(len(PATTERN))]
        self.data, self.descriptor = bytearray(struct.pack("<320H", *samples)), bytearray(12)
        self.first, size = address(self.descriptor), len(self.data)
        flags = 3 << 30 | size << 12 | size
        struct.pack_into("<3I", self.descriptor, 0, flags, address(self.data), self.first * loop)
        for bit, number in enumerate(PADS):
            board.machine.Pin(number).init(board.machine.Pin.OUT, value=0)
            selector = board.facts.gpio_base + board.facts.selectors + 4 * number
            self.mem[selector] = (174 if mcu == "esp32" else 133) + bit
        self.times, self.counts = [], []
        board.wire(PADS[0]).add_listener(self._clocked)

    def _clocked(self, level):
        if level:
            self.times.append(self.bench.now)
            self.counts.append(sum(self.board.wire(n).level << i for i, n in enumerate(PADS[1:])))

    def start(self):
        """Ten million samples a second."""
        mem, link = self.mem, self.first & 0xFFFFF
        if self.mcu == "esp32":
            mem[0x3FF000C0] = 0xF9C1E06F | 1 << 21
            base = I2S1
            writes = [(0xB0, 16 << 12 | 2), (0xAC, 1 << 14 | 4), (0xA8, 0x20), (0x20, 0x183820)]
            writes += [(0x2C, 9), (0x08, 5), (0x08, 0), (0x60, 0xB), (0x60, 0xA00), (0xA0, 0)]
            writes += [(0x30, 1 << 29 | link), (0x08, 0x10)]
        else:
            mem[0x600C001C] |= 0x140
            mem[0x600C0024] &= ~0x140
            for offset, value in (0x60, 1), (0x60, 0x30), (0xA8, 5), (0x80, 1 << 21 | link):
                mem[GDMA + offset] = value
            base, user = LCD, 1 << 29 | 7 << 23 | 1 << 13
            writes = [(0x14, 1 << 28), (0x00, 3 << 29 | 1 << 23 | 16 << 9 | 0x41)]
            writes += [(0x14, user | 1 << 20), (0x18, 3 << 26), (0x14, user | 1 << 27)]
        for offset, value in writes:
            mem[base + offset] = value
        return self


@both
def test_a_looped_pattern_reaches_the_pads_and_reads_back(mcu):
    rig = Rig(mcu).start()
    rig.bench.wait_us(100)
    assert rig.counts[:480] == COUNTS * 3
    assert {later - time for time, later in pairwise(rig.times)} == {200}
    inputs = rig.board.facts.gpio_base + 0x3C
    assert {rig.mem[inputs] >> 4 & 3 for _ in range(60)} == {0, 1, 2, 3}
    with pytest.raises(AssertionError, match="freed while DMA"):
        rig.board.free_heap()


@both
@pytest.mark.parametrize("holds_last", [True, False])
def test_the_end_of_a_chain_is_flagged_before_it_reaches_the_pads(mcu, holds_last):
    rig = Rig(mcu, loop=False, holds_last=holds_last).start()
    while not rig.mem[I2S1 + 0x38 if mcu == "esp32" else GDMA + 0x88]:
        assert rig.bench.now < 1_000_000
    assert len(rig.counts) < len(COUNTS)
    rig.bench.wait_us(100)
    assert rig.counts == COUNTS
    assert [rig.board.wire(number).level for number in PADS] == [holds_last] * 4
    rig.board.free_heap()


@both
def test_misuse_is_refused(mcu):
    with pytest.raises(AssertionError, match="cannot reach|no live buffer"):  # noqa: RUF043
        Rig(mcu, psram=True).start()
    rig = Rig(mcu)
    with pytest.raises(AssertionError, match="no clock"):
        rig.mem[I2S1 + 8 if mcu == "esp32" else LCD] = 0
    with pytest.raises(AssertionError, match="unknown register"):
        rig.mem[I2S1 + 0x200] = 0
    rig.descriptor[4] += 2
    with pytest.raises(AssertionError, match="not aligned"):
        rig.start()
    rig = Rig(mcu).start()
    del rig.data
    with pytest.raises(AssertionError, match="garbage"):
        rig.bench.wait_us(100)


def test_the_first_user_of_gdma_stops_a_stream_that_esp_idf_knows_nothing_of():
    rig = Rig("s3")
    rig.start().board.join_wifi()
    rig.bench.wait_us(100)
    assert not rig.board.dma_running and len(rig.counts) < 50


def test_a_restart_stops_gdma_and_leaves_the_pads_and_the_clocks():
    rig = Rig("s3").start()
    rig.bench.wait_us(10)
    rig.board.restart()
    rig.bench.wait_us(100)
    assert not rig.board.dma_running and any(rig.board.wire(number).level for number in PADS)
    assert rig.mem[0x600C001C] & ~rig.mem[0x600C0024] & 1 << 8


def test_some_reads_of_dport_are_wrong():
    mem = Rig("esp32").mem
    assert sum(mem[0x3FF000C4] != 0 for _ in range(20)) == 4


@both
def test_a_dead_peripheral_moves_no_pad(mcu):
    rig = Rig(mcu, dead=True).start()
    rig.bench.wait_us(100)
    assert not rig.counts and not rig.board.dma_running
