"""An ESP32 or ESP32-S3 whose DMA clocks a pattern onto its pads. Nothing is from mbi_drivers.

From ESP-IDF's headers: the fields and offsets of I2S, LCD_CAM and GDMA, LCD_CAM's reset values,
the clock gates, the numbers of the data signals, the first ESP32's IO_MUX, base addresses, the
bounds of DRAM, and the layout of a descriptor.

From mrcodetastic's C++ drivers (ESP32-HUB75-MatrixPanel-DMA for the first ESP32, and
MBI5153-DMG1075-MatrixPanel-DMA for the S3): which set-ups work; that 16-bit I2S samples are on
DATA_OUT8 and up, leave a word upper half first, and come at 160 MHz / CLKM_DIV / BCK_DIV / 2;
LCD_CAM's 160 MHz source. A mode that they do not use is refused, but for 8-bit samples.

From ESP-IDF's i80 drivers, whose displays take a sample as WR rises: I2S's WS is low at rest and
falls in the middle of a sample, so they invert it, as the C++ library does; LCD_CAM's PCLK is low
in the first half unless LCD_CK_OUT_EDGE is set. That a port which is stopped first ends its clock
is a guess.

Inferred, or recalled from the manuals and ESP-IDF and not checked:
- GPIO's offsets, the S3's IO_MUX, and the reset values of I2S and of the S3's resets. The order and
  rate of 8-bit I2S samples. What I2S's three OUTLINK_DSCR registers hold.
- GDMA's OUT_DSCR is the current descriptor, as the S3's header says. A later chip's header calls
  it the one after the descriptor that was read ahead, so a driver should not trust it exactly.
- DMA runs 256 bytes (I2S) or 128 (S3) ahead of the pads. It reads all of a descriptor on reaching
  it, so a later change to its link counts on the next lap. EOF, and the registers that name the
  current descriptor, follow the DMA and so are early. Silicon may fetch descriptors earlier still.
- When the chain ends or the port stops, the pads keep the last sample, or go low with
  `holds_last=False`. Which is true is unknown, so a driver should bear both.

From ESP-IDF's source: on the S3, its first user of GDMA resets it, each takes the lowest channel
that ESP-IDF thinks free, and the last to leave gates its clock. AES, which joining Wi-Fi uses, is a
user for good. A restart resets GDMA, and leaves the pads and LCD_CAM as they are; the first ESP32's
next boot gates I2S. Early ESP32s can misread DPORT: here every fifth read is wrong.

Not modelled: interrupts, skew between pads, and register reads by viper code.
"""

import random
from functools import partial
from itertools import count
from types import SimpleNamespace

import mcu_facts
from fake_esp32 import Esp32Board, Esp32Spi
from fake_esp32_heap import Heap
from fake_esp32_peripherals import Gdma, I2s, LcdCam, Port, bits
from fake_machine import PWM

# What an access costs from bytecode. It varies, so that polling does not lock to a pattern.
ACCESS_CYCLES = range(300, 500)
_WORD = 0xFFFFFFFF
# The addresses of the clock enables and the resets, and their values at boot.
_GATES = {
    "esp32": {0x3FF000C0: 0xF9C1E06F, 0x3FF000C4: 0},
    "s3": {0x600C001C: 0x600, 0x600C0024: 0x1FE},
}
_OUT, _ENABLE, _IN, _BANK_STRIDE = 0x04, 0x20, 0x3C, 0x0C
_FUN_IE, _MUX_AT_RESET = 1 << 9, 0x900
_SIGNAL_BITS, _INV_SEL, _OEN_INV_SEL = 9, 9, 11
# fmt: off
_ESP32_MUX = dict(zip((*range(24), 25, 26, 27, *range(32, 40)), (
    0x44, 0x88, 0x40, 0x84, 0x48, 0x6C, 0x60, 0x64, 0x68, 0x54, 0x58, 0x5C, 0x34, 0x38, 0x30, 0x3C,
    0x4C, 0x50, 0x70, 0x74, 0x78, 0x7C, 0x80, 0x8C, 0x24, 0x28, 0x2C,
    0x1C, 0x20, 0x14, 0x18, 0x04, 0x08, 0x0C, 0x10,
)))
# fmt: on


class _TimedMemory:
    """`machine.mem32` from bytecode: it takes time, reaches buffers, and reads as signed."""

    def __init__(self, board):
        self._board, self._random = board, random.Random(0)

    def _reach(self, address, table):
        """The register's function, or None for RAM."""
        board = self._board
        board.cycles += self._random.choice(ACCESS_CYCLES)
        board.now()
        assert not address % 4, f"{address:#x} is not aligned to a word"
        assert address in table or address in board.heap.span, f"unknown register {address:#x}"
        return table.get(address)

    def __getitem__(self, address):
        read = self._reach(address, self._board.mem32.readers)
        value = read() if read else self._board.heap.view(address, 4).cast("I")[0]
        return value - (bits(value, 31) << 32)

    def __setitem__(self, address, value):
        if write := self._reach(address, self._board.mem32.writers):
            write(value & _WORD)
        else:
            self._board.heap.view(address, 4).cast("I")[0] = value & _WORD


class _DmaSpi(Esp32Spi):
    def _apply(self, baudrate, polarity, pins):
        super()._apply(baudrate, polarity, pins)
        self.board.claim_channel(self.block)

    def deinit(self):
        super().deinit()
        self.board.release_channel(self.block)


class DmaEsp32Board(Esp32Board):
    """`psram` puts every buffer where DMA cannot reach. `dead` peripherals read 0 and do nothing.

    `ports` have `sending`, `sample_hz` and `samples_sent`.
    """

    SPI = _DmaSpi
    is_watched = True
    """If not, time passes quickly, and a pad is right only at the moment when it is read."""

    def __init__(self, bench, wires, mcu, *, psram=False, dead=False, holds_last=True, **options):
        # All time must pass through `_wait_us`, or samples would come late.
        bench.wait_us, bench.write_ns = self._wait_us, 0
        super().__init__(bench, wires, mcu, **options)
        self.heap, self.dead, self.holds_last = Heap(mcu, psram), dead, holds_last
        self.idf_channels, self._pads, self._carried_bits = {}, {}, {}
        self._dport_reads, self._noise = count(1), random.Random(0)
        self._mux_rest = dict.fromkeys(self.numbers, _MUX_AT_RESET)
        self._gates = dict(_GATES[mcu])
        self._clocks, self._resets = self._gates
        if mcu == "esp32":
            self.gdma = None
            self.blocks = [I2s(self, 0, 0x3FF4F000, 4, 140, 25)]
            self.blocks.append(I2s(self, 1, 0x3FF6D000, 21, 166, 26))
        else:
            self.gdma = Gdma(self, "GDMA", 0x6003F000, 6)
            self.blocks = [self.gdma, LcdCam(self, "LCD_CAM", 0x60041000, 8)]
        self.ports = [block for block in self.blocks if isinstance(block, Port)]
        self._map_blocks()
        self._map_pads(_ESP32_MUX if mcu == "esp32" else {n: 4 + 4 * n for n in self.numbers})
        self.machine.mem32 = _TimedMemory(self)
        self.runtime.modules["cryptolib"] = SimpleNamespace(aes=self._aes)
        self.uctypes = SimpleNamespace(addressof=self.heap.addressof)
        self.runtime.modules["uctypes"] = self.uctypes
        time = self.runtime.modules["time"]
        time.ticks_us, time.ticks_ms = partial(self._ticks, 1000), partial(self._ticks, 1_000_000)
        time.ticks_add, time.sleep_ms = int.__add__, lambda ms: self.sleep_us(1000 * ms)

    @property
    def dma_running(self):
        return any(link.running for block in self.blocks for link in block.links)

    def free_heap(self):
        """What a soft reset does, after any finalisers. It does not stop the DMA."""
        self.now()
        assert not self.dma_running, "the heap was freed while DMA was reading it"
        self.heap.free()

    def restart(self):
        """machine.reset(), and the next boot. No finaliser runs."""
        self.now()
        self.timers.clear()
        self.idf_channels.clear()
        if self.gdma:
            self.gdma.reset()
            self._gates[self._resets] = 0
        else:
            for block in self.blocks:
                block.reset()
            self._gates.update(_GATES["esp32"])
        self.heap.free()
        for name in [name for name in self.runtime.modules if name.startswith("mbi_drivers")]:
            del self.runtime.modules[name]

    def encrypt(self, size=1 << 16):
        """ESP-IDF 6 does short data without DMA. Up to what size is a guess, on the harsh side."""
        if size > 2048:
            self.claim_channel("AES")

    def join_wifi(self):
        self.encrypt()

    def _aes(self, key, mode, vector):
        assert (len(key), mode, len(vector)) == (16, 2, 16), "only CBC is known to use DMA"
        return SimpleNamespace(encrypt=lambda data, _: self.encrypt(len(data)))

    def _ticks(self, unit_ns):
        self.cycles += ACCESS_CYCLES.start
        return self.now() // unit_ns

    def _wait_us(self, us):
        assert us >= 0
        end_ns = self.bench.now + round(us * 1000)
        sending = [port for port in self.ports if port.sending]
        assert len(sending) < 2, "two ports at once are not modelled"
        for port in sending:
            port.run_until(end_ns)
        self.bench.now = end_ns

    def _map(self, address, read, write=None):
        self.mem32.readers[address] = read
        if write:
            self.mem32.writers[address] = write

    def _map_blocks(self):
        for address in self._gates:
            self._map(address, partial(self._gate, address), partial(self._set_gates, address))
        for block in self.blocks:
            for offset in block.registers:
                access = partial(self._access, block, offset)
                self._map(block.base + offset, access, access)

    def _gate(self, address):
        is_wrong = not self.gdma and next(self._dport_reads) % 5 == 0
        return self._noise.getrandbits(32) if is_wrong else self._gates[address]

    def _access(self, block, offset, value=None):
        self.now()
        assert bits(self._gates[self._clocks], block.gate), f"{block.name} has no clock"
        assert not bits(self._gates[self._resets], block.gate), f"{block.name} is held in reset"
        if self.dead:
            return 0
        return block.read(offset) if value is None else block.write(offset, value)

    def _set_gates(self, address, value):
        self.now()
        others = ~sum(1 << block.gate for block in self.blocks)
        assert not (value ^ self._gates[address]) & others, "another peripheral's gate changed"
        self._gates[address] = value
        for block in self.blocks:
            if bits(self._gates[self._resets], block.gate):
                assert block is not self.gdma or not self.idf_channels, "ESP-IDF is using GDMA"
                block.reset()
            if not bits(self._gates[self._clocks], block.gate):
                assert block is not self.gdma or not self.idf_channels, "ESP-IDF is using GDMA"
                assert not block.busy, f"{block.name} lost its clock while it ran"

    def claim_channel(self, user):
        """`user` is an SPI block's number, or "AES"."""
        if self.gdma and user not in self.idf_channels:
            self.now()
            if not self.idf_channels:
                self.gdma.reset()
                self._gates[self._clocks] |= 1 << self.gdma.gate
                self._gates[self._resets] &= ~(1 << self.gdma.gate)
            channel = min(set(range(Gdma.CHANNELS)) - set(self.idf_channels.values()))
            assert not self.gdma.links[channel].running, f"{user} took GDMA channel {channel}"
            self.idf_channels[user] = channel
            selected = Gdma.AES if user == "AES" else user - 1
            self.gdma.registers[channel * Gdma.STRIDE + Gdma.PERI_SEL] = selected

    def release_channel(self, user):
        if user in self.idf_channels:
            channel = self.idf_channels.pop(user)
            self.gdma.registers[channel * Gdma.STRIDE + Gdma.PERI_SEL] = Gdma.NOBODY
            if not self.idf_channels:
                self._set_gates(self._clocks, self._gates[self._clocks] & ~(1 << self.gdma.gate))

    def _map_pads(self, mux_offsets):
        for number, offset in mux_offsets.items():
            address = self.facts.mux_base + offset
            self._map(address, partial(self._mux, number), partial(self._set_mux, number))
        for bank in (0, 1):
            base = self.facts.gpio_base + _BANK_STRIDE * bank
            self._map(base + _OUT, partial(self._gather, bank, self.latch.get))
            self._map(base + _ENABLE, partial(self._gather, bank, self.outputs.__contains__))
            self.mem32.writers[base + _ENABLE + 4] = partial(self._enable, bank, self.outputs.add)
            disable = partial(self._enable, bank, self.outputs.discard)
            self.mem32.writers[base + _ENABLE + 8] = disable
            address = self.facts.gpio_base + _IN + 4 * bank
            self._map(address, partial(self._gather, bank, self._input))

    def _gather(self, bank, is_high):
        return sum(1 << n % 32 for n in self.numbers if n // 32 == bank and is_high(n))

    def _input(self, number):
        return self._mux_rest[number] & _FUN_IE and self.wire(number).level

    def _enable(self, bank, change, mask):
        self.now()
        for number in self.numbers:
            if number // 32 == bank and bits(mask, number % 32):
                change(number)
                self.update(number)
        self.connect()

    def _mux(self, number):
        return self.functions[number] << mcu_facts.MCU_SEL_S | self._mux_rest[number]

    def _set_mux(self, number, value):
        self._mux_rest[number] = bits(value, 0, mcu_facts.MCU_SEL_S)
        self.select(self.functions, number, bits(value, mcu_facts.MCU_SEL_S, 3))

    def init_pin(self, number, is_output, level):
        self._mux_rest[number] |= _FUN_IE  # Pin.OUT is GPIO_MODE_INPUT_OUTPUT
        super().init_pin(number, is_output, level)

    def select(self, table, number, value):
        self.cycles += 12
        self.now()
        table[number] = value
        self.update(number)
        self.connect()

    def route(self, number):
        if self.functions[number] != self.facts.mux_plain:
            return super().route(number)
        selector = self.signals[number]
        signal = bits(selector, 0, _SIGNAL_BITS)
        assert not bits(selector, _OEN_INV_SEL), "an inverted output enable is not modelled"
        for port in self.ports:
            if signal in port.signals or signal == port.clock_signal:
                return "dma", port, signal, bits(selector, _INV_SEL)
        assert signal in self._routes and not bits(selector, _INV_SEL), f"signal {selector:#x}?"
        return self._routes[signal]

    def update(self, number):
        route = self.route(number)
        if route == PWM:
            self.cycles += 32  # in place of the bench's `write_ns`
        if route[0] != "dma":
            super().update(number)

    def connect(self):
        """Find the pads that carry each port's samples, and bring them up to date."""
        self._pads = {port: [] for port in self.ports}
        self._carried_bits = dict.fromkeys(self.ports, 0)
        for number in sorted(self.outputs):
            kind, *details = self.route(number)
            if kind == "dma":
                port, signal, inverted = details
                mask = 1 << signal - port.first_signal if signal >= port.first_signal else 0
                mask = port.CLOCK_BIT if signal == port.clock_signal else mask
                self._carried_bits[port] |= mask
                self._pads[port].append((mask, inverted, number, self.wire(number)))
                self._carried[number] = level = bool(port.level & mask) ^ inverted
                self.wire(number).drive(level, self.bench.now)

    def pads_of(self, port):
        """The bits of its level that reach any."""
        return self._carried_bits.get(port, 0)

    def carry(self, port, changed):
        for mask, inverted, number, wire in self._pads.get(port, ()):
            if changed & mask:
                self._carried[number] = level = bool(port.level & mask) ^ inverted
                wire.drive(level, 0)
