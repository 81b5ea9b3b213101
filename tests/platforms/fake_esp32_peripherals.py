"""I2S in LCD mode, LCD_CAM and GDMA. fake_esp32_dma.py grades the sources."""

import struct
from collections import deque

PLL_HZ = 160_000_000
_BURST_SAMPLES = 8  # how many leave the FIFO between refills


def bits(value, first, count=1):
    return value >> first & (1 << count) - 1


def _divisor(whole, numerator, denominator):
    assert not numerator or numerator < denominator, "the divider's fraction must be below 1"
    return whole + (numerator / denominator if numerator else 0)


class Link:
    """An out-link: it walks descriptors, and keeps a FIFO of bytes full."""

    DONE, EOF, TOTAL_EOF = "done", "eof", "total eof"

    def __init__(self, heap, depth):
        self.heap, self.depth, self.fifo = heap, depth, deque()
        self.check_owner = self.write_back = False
        self.events = set()
        self.reset()

    def reset(self):
        self.running = False
        self.current = self.next = self.buffer = self.eof_descriptor = self.eof_buffer = 0
        self.earlier = 0, 0

    def start(self, low_bits):
        assert not self.running, "the out-link was started while it ran"
        self.running = True
        self._load(self.heap.dram.start & ~0xFFFFF | low_bits)
        self.fill()

    def _load(self, address):
        self.earlier, self.current = (self.current, self.earlier[0]), address
        self._flags, self.buffer, self.next = struct.unpack("<3I", self.heap.dma_view(address, 12))
        size, self._length, self._done = bits(self._flags, 0, 12), bits(self._flags, 12, 12), 0
        assert 0 < self._length <= size, f"descriptor of length {self._length} and size {size}"
        assert not (self._length | size) % 4, "a descriptor's length and size are whole words"
        assert bits(self._flags, 31) or not self.check_owner, "the CPU owns this descriptor"
        self.heap.dma_view(self.buffer, self._length)

    def fill(self):
        while self.running and (room := self.depth - len(self.fifo) & ~3) > 0:
            size = min(room, self._length - self._done)
            self.fifo.extend(self.heap.dma_view(self.buffer + self._done, size))
            self._done += size
            if self._done == self._length:
                self._finish()

    def skip(self, size):
        """Returns how many bytes there were."""
        left = size
        while self.running and left:
            step = min(left, self._length - self._done)
            self._done, left = self._done + step, left - step
            if self._done == self._length:
                self._finish()
        return size - left

    def _finish(self):
        self.events.add(self.DONE)
        if self.write_back:
            self.heap.dma_view(self.current, 4)[3] &= 0x7F
        if bits(self._flags, 30):
            self.events.add(self.EOF)
            self.eof_descriptor, self.eof_buffer = self.current, self.buffer
        if self.next:
            self._load(self.next)
        else:
            self.running = False
            self.events.add(self.TOTAL_EOF)

    def status(self, positions):
        return sum(1 << positions[event] for event in self.events)

    def clear(self, positions, mask):
        self.events = {event for event in self.events if not bits(mask, positions[event])}


class Block:
    """Registers behind a clock gate. DEFAULTS maps each modelled offset to its reset value."""

    def __init__(self, board, name, base, gate):
        self.board, self.name, self.base, self.gate = board, name, base, gate
        self.reset()

    def reset(self):
        self.registers = dict(self.DEFAULTS)

    def read(self, offset):
        return self.registers[offset]


class Port(Block):
    """A block that clocks samples from a link's FIFO onto its data signals.

    Its clock is one more bit of `level`: `clock_lead` in a sample's first half, and low at rest.
    """

    CLOCK_BIT = 1 << 24
    sending, level, samples_sent, clock_lead = False, 0, 0, 0

    def reset(self):
        super().reset()
        self.halt()

    @property
    def busy(self):
        return self.sending

    def halt(self):
        self.rest(0)

    def rest(self, sample=None):
        """It ends the clock that it has begun."""
        if self.sending and self._has_begun and self.board.pads_of(self) & self.CLOCK_BIT:
            self.board.bench.wait_us(max(0, self._due_ns - self.board.bench.now - 1) / 1000)
            self.board.bench.now += 1
        self.sending = False
        held = self.level & ~self.CLOCK_BIT if self.board.holds_last else 0
        self.put(held if sample is None else sample)

    def begin(self, link, hz, width, first_signal, idle_samples=0):
        self.source, self.sample_hz, self.width = link, hz, width
        self.first_signal, self.sending, self._samples = first_signal, True, deque()
        self._due_ns = self.board.bench.now + (1 + idle_samples) * 1e9 / hz
        self._has_begun = self._is_in_first_half = False
        self.board.connect()

    def put(self, sample):
        changed, self.level = sample ^ self.level, sample
        if changed:
            self.board.carry(self, changed)

    def run_until(self, end_ns):
        bench, samples, link = self.board.bench, self._samples, self.source
        period_ns = 1e9 / self.sample_hz
        lead, has_clock = (
            self.CLOCK_BIT * self.clock_lead,
            self.board.pads_of(self) & self.CLOCK_BIT,
        )
        if not self.board.is_watched:
            self._skip(int((end_ns - self._due_ns) / period_ns) - len(samples), period_ns)
        while self.sending:
            if self._is_in_first_half and self._due_ns - period_ns / 2 <= end_ns:
                bench.now = max(bench.now, round(self._due_ns - period_ns / 2))
                self._is_in_first_half = False
                self.put(self.level ^ self.CLOCK_BIT)
            if self._due_ns > end_ns:
                return
            bench.now = max(bench.now, round(self._due_ns))
            if not samples:
                if not link.fifo:
                    self.put(self.level if self.board.holds_last else 0)
                    self.ran_dry()
                    self._due_ns += ((end_ns - self._due_ns) // period_ns + 1) * period_ns
                    return
                samples.extend(self.split([link.fifo.popleft() for _ in range(4)]))
                if link.depth - len(link.fifo) >= _BURST_SAMPLES * self.width:
                    link.fill()
            self.put(samples.popleft() | (lead if has_clock else 0))
            self._has_begun, self._is_in_first_half = True, has_clock
            self.samples_sent += 1
            self._due_ns += period_ns

    def _skip(self, count, period_ns):
        """Most of that many samples, by whole descriptors, while nothing listens to the pads."""
        link = self.source
        size = count * self.width - len(link.fifo) - 4 & ~3
        if size > 0 and link.running:
            skipped = len(self._samples) + (len(link.fifo) + link.skip(size)) // self.width
            self._samples.clear()
            link.fifo.clear()
            link.fill()
            self.samples_sent += skipped
            self._due_ns += skipped * period_ns


class I2s(Port):
    """soc/esp32: i2s_struct.h."""

    CONF, INT_RAW, INT_ST, INT_ENA, INT_CLR, TIMING, FIFO_CONF = range(0x08, 0x24, 4)
    CONF_CHAN, OUT_LINK, IN_LINK, EOF_DES_ADDR, EOF_BFR_DES_ADDR = 0x2C, 0x30, 0x34, 0x38, 0x40
    DSCR, DSCR_BF0, DSCR_BF1, LC_CONF = range(0x54, 0x64, 4)
    CONF1, PD_CONF, CONF2, CLKM_CONF, SAMPLE_RATE_CONF, PDM_CONF = range(0xA0, 0xB8, 4)
    STATE = 0xBC
    DEFAULTS = dict.fromkeys((*range(0x0C, 0x44, 4), DSCR, DSCR_BF0, DSCR_BF1, CONF2, STATE), 0) | {
        CONF: 0x30300,
        FIFO_CONF: 0x1820,
        LC_CONF: 0x100,
        CONF1: 0x89,
        PD_CONF: 0xA,
        CLKM_CONF: 4,
        SAMPLE_RATE_CONF: 0x410186,
        PDM_CONF: 0x1550020,
    }
    EVENTS = {Link.DONE: 11, Link.EOF: 12, Link.TOTAL_EOF: 16}
    FIFO_BYTES = 256
    clock_lead = 1

    def __init__(self, board, number, base, gate, data_out0, ws_out):
        self.number, self.signals = number, range(data_out0, data_out0 + 24)
        self.first_signal, self.clock_signal = data_out0, ws_out
        super().__init__(board, f"I2S{number}", base, gate)

    def reset(self):
        super().reset()
        self.link, self._dry = Link(self.board.heap, self.FIFO_BYTES), False

    @property
    def links(self):
        return [self.link]

    def read(self, offset):
        link, stored = self.link, self.registers[offset]
        raw = link.status(self.EVENTS) | self._dry << 5
        return {
            self.INT_RAW: raw,
            self.INT_ST: raw & self.registers[self.INT_ENA],
            self.OUT_LINK: stored & 0xFFFFF | (not link.running) << 31,
            self.EOF_DES_ADDR: link.eof_descriptor,
            self.EOF_BFR_DES_ADDR: link.eof_buffer,
            self.DSCR: link.current,
            self.DSCR_BF0: link.next,
            self.DSCR_BF1: link.buffer,
            self.STATE: int(not (self.sending and link.fifo)),
        }.get(offset, stored)

    def write(self, offset, value):
        link, old = self.link, self.registers[offset]
        self.registers[offset] = value
        if offset == self.CONF:
            if bits(value, 2):  # tx_fifo_reset
                link.fifo.clear()
            if bits(value, 0):  # tx_reset
                self.halt()
            elif not bits(value, 4):  # tx_start
                self.rest()
            elif not self.sending:
                self._start()
        elif offset == self.LC_CONF:
            link.write_back, link.check_owner = bits(value, 6), bits(value, 12)
            if bits(value, 1):  # out_rst
                link.reset()
        elif offset == self.OUT_LINK:
            assert not bits(value, 30), "OUTLINK_RESTART is not modelled"
            if bits(value, 28):
                link.running = False
            elif bits(value, 29):
                assert not bits(self.registers[self.LC_CONF], 1, 3), "the DMA is held in reset"
                assert bits(self.registers[self.FIFO_CONF], 12), "DSCR_EN is clear"
                link.start(bits(value, 0, 20))
        elif offset == self.INT_CLR:
            link.clear(self.EVENTS, value)
            self._dry &= not bits(value, 5)
        elif offset in (self.CLKM_CONF, self.SAMPLE_RATE_CONF, self.CONF2, self.CONF_CHAN):
            assert value == old or not self.sending, "the format changed while I2S was sending"

    def _start(self):
        conf, fifo, clock, rate, conf2 = (
            self.registers[offset]
            for offset in (
                self.CONF,
                self.FIFO_CONF,
                self.CLKM_CONF,
                self.SAMPLE_RATE_CONF,
                self.CONF2,
            )
        )
        assert not bits(conf, 2), "the FIFO is held in reset"
        assert conf2 & ~2 == 1 << 5, "CONF2 needs LCD_EN, and at most LCD_TX_WRX2_EN beside it"
        assert not conf & 0x15440, "slave, MSB shift, short sync, mono, MSB right: not modelled"
        assert bits(fifo, 13, 3) == 1, "only TX_FIFO_MOD 1 is modelled"
        assert bits(fifo, 19), "TX_FIFO_MOD_FORCE_EN is clear"
        assert bits(fifo, 6, 6), "TX_DATA_NUM is 0, so the FIFO never asks for data"
        assert bits(self.registers[self.CONF_CHAN], 0, 3) == 1, "only TX_CHAN_MOD 1 is modelled"
        assert not bits(clock, 21), "the APLL is not running"
        whole, bck, width = bits(clock, 0, 8), bits(rate, 0, 6), bits(rate, 12, 6)
        assert whole >= 2 and bck >= 2, "CLKM_DIV_NUM and TX_BCK_DIV_NUM must be at least 2"
        assert width == 16 or (width, self.number) == (8, 1), "samples have 16 bits, or 8 on I2S1"
        hz = PLL_HZ / _divisor(whole, bits(clock, 8, 6), bits(clock, 14, 6)) / bck / (width // 8)
        self.link.fill()
        self.begin(self.link, hz, width // 8, self.signals[8 if width == 16 else 0])

    def split(self, word):
        """The upper half of a word leaves first."""
        if self.width == 1:
            return word[2:] + word[:2]
        return word[2] | word[3] << 8, word[0] | word[1] << 8

    def ran_dry(self):
        self._dry = True
        self.link.fill()


class Gdma(Block):
    """soc/esp32s3: gdma_struct.h. Of the receiving halves, only PERI_SEL is here."""

    CHANNELS, STRIDE, IN_PERI_SEL, MISC_CONF = 5, 0xC0, 0x48, 0x3C8
    CONF0, CONF1, INT_RAW, INT_ST, INT_ENA, INT_CLR, FIFO_STATUS = range(0x60, 0x7C, 4)
    LINK, STATE, EOF_DES_ADDR, EOF_BFR_DES_ADDR, DSCR, DSCR_BF0, DSCR_BF1 = range(0x80, 0x9C, 4)
    PRI, PERI_SEL = 0xA4, 0xA8
    LCD_CAM, AES, NOBODY = 5, 6, 0x3F
    EVENTS = {Link.DONE: 0, Link.EOF: 1, Link.TOTAL_EOF: 3}
    FIFO_BYTES = 128  # with LCD_CAM's own

    def reset(self):
        channel = dict.fromkeys((*range(0x60, 0x7C, 4), *range(0x80, 0x9C, 4), self.PRI), 0)
        channel |= {self.CONF0: 8, self.PERI_SEL: self.NOBODY, self.IN_PERI_SEL: self.NOBODY}
        self.registers = {self.MISC_CONF: 0} | {
            number * self.STRIDE + offset: value
            for number in range(self.CHANNELS)
            for offset, value in channel.items()
        }
        for link in getattr(self, "links", ()):
            link.reset()
            link.fifo.clear()
        self.links = [Link(self.board.heap, self.FIFO_BYTES) for _ in range(self.CHANNELS)]

    @property
    def busy(self):
        return any(link.running for link in self.links)

    def lcd_link(self):
        selected = [self.registers[n * self.STRIDE + self.PERI_SEL] for n in range(self.CHANNELS)]
        assert selected.count(self.LCD_CAM) == 1, "exactly one GDMA channel must select LCD_CAM"
        return self.links[selected.index(self.LCD_CAM)]

    def read(self, offset):
        stored = self.registers[offset]
        if offset == self.MISC_CONF:
            return stored
        number, register = divmod(offset, self.STRIDE)
        link = self.links[number]
        raw = link.status(self.EVENTS)
        return {
            self.INT_RAW: raw,
            self.INT_ST: raw & self.registers[number * self.STRIDE + self.INT_ENA],
            self.FIFO_STATUS: 0b010101 if link.fifo else 0b101010,
            self.LINK: stored & 0xFFFFF | (not link.running) << 23,
            self.STATE: bits(link.current, 0, 18),
            self.EOF_DES_ADDR: link.eof_descriptor,
            self.EOF_BFR_DES_ADDR: link.earlier[0],
            self.DSCR: link.current,
            self.DSCR_BF0: link.earlier[0],
            self.DSCR_BF1: link.earlier[1],
        }.get(register, stored)

    def write(self, offset, value):
        self.registers[offset] = value
        if offset == self.MISC_CONF:
            return
        number, register = divmod(offset, self.STRIDE)
        assert number not in self.board.idf_channels.values(), f"ESP-IDF owns channel {number}"
        link = self.links[number]
        if register == self.CONF0:
            link.write_back = bits(value, 2)
            if bits(value, 0):  # out_rst
                link.reset()
                link.fifo.clear()
        elif register == self.CONF1:
            link.check_owner = bits(value, 12)
        elif register == self.INT_CLR:
            link.clear(self.EVENTS, value)
        elif register == self.LINK:
            assert not bits(value, 22), "OUTLINK_RESTART is not modelled"
            if bits(value, 20):
                link.running = False
            elif bits(value, 21):
                held = bits(self.registers[number * self.STRIDE + self.CONF0], 0)
                assert not held, "the channel is held in reset"
                assert link is self.lcd_link(), "this channel does not select LCD_CAM"
                link.start(bits(value, 0, 20))


class LcdCam(Port):
    """soc/esp32s3: lcd_cam_struct.h."""

    CLOCK, RGB_YUV, USER, MISC, CTRL = 0x00, 0x10, 0x14, 0x18, 0x1C
    INT_ENA, INT_RAW, INT_ST, INT_CLR = range(0x64, 0x74, 4)
    DEFAULTS = dict.fromkeys((CTRL, 0x20, 0x28, 0x30, 0x38, *range(0x64, 0x74, 4)), 0) | {
        CLOCK: 0x843,
        RGB_YUV: 3 << 22,
        USER: 1,
        MISC: 0xD6,
        0x24: 0x10001,
    }
    UPDATE, START, RESET, AFIFO_RESET, TRANS_DONE = 1 << 20, 1 << 27, 1 << 28, 1 << 27, 2
    SOURCES_HZ = (0, 40_000_000, 240_000_000, PLL_HZ)
    signals, first_signal, links = range(133, 149), 133, ()
    clock_signal, _updated = 154, None

    def reset(self):
        super().reset()
        self._updated = None

    def read(self, offset):
        if offset == self.INT_ST:
            return self.registers[self.INT_RAW] & self.registers[self.INT_ENA]
        return self.registers[offset] | (self.START if offset == self.USER and self.sending else 0)

    def write(self, offset, value):
        if offset == self.USER:
            self.registers[offset] = user = value & ~(self.UPDATE | self.START | self.RESET)
            if value & self.UPDATE:
                self._updated = user
            if value & self.RESET:
                self.halt()
            elif not value & self.START:
                self.rest()
            elif not self.sending:
                self._start(user)
        elif offset == self.MISC:
            self.registers[offset] = value & ~self.AFIFO_RESET
        elif offset == self.INT_CLR:
            self.registers[self.INT_RAW] &= ~value
        else:
            assert offset != self.CLOCK or not self.sending, "the clock changed while sending"
            self.registers[offset] = value

    def _start(self, user):
        clock = self.registers[self.CLOCK]
        assert user == self._updated, "LCD_USER changed with no LCD_UPDATE"
        assert bits(user, 24), "LCD_DOUT is clear"
        assert bits(user, 13), "without LCD_ALWAYS_OUT_EN, output ends after LCD_DOUT_CYCLELEN"
        assert not user & 0x4680000, "commands, and swapped bits or bytes, are not modelled"
        assert not bits(self.registers[self.CTRL], 31), "RGB mode is not modelled"
        assert not bits(self.registers[self.RGB_YUV], 31), "the YUV converter is on"
        source_hz, whole = self.SOURCES_HZ[bits(clock, 29, 2)], bits(clock, 9, 8) or 256
        assert source_hz, "LCD_CLK_SEL selects no clock"
        assert whole >= 2 and bits(clock, 0, 6), "CLKM_DIV_NUM is 1, or LCD_CLKCNT_N is 0"
        hz = source_hz / _divisor(whole, bits(clock, 17, 6), bits(clock, 23, 6))
        hz /= 1 if bits(clock, 6) else bits(clock, 0, 6) + 1
        if self.board.pads_of(self) & self.CLOCK_BIT:
            assert not bits(clock, 6) and bits(clock, 0), "PCLK's shape is known for even dividers"
            assert not bits(clock, 7), "a PCLK that is high at rest is not modelled"
        self.clock_lead = bits(clock, 8)  # LCD_CK_OUT_EDGE
        link = self.board.gdma.lcd_link()
        assert link.fifo, "LCD_START came before the DMA had any data"
        dummies = bits(user, 25) * (bits(user, 29, 2) + 1)
        self.begin(link, hz, 1 + bits(user, 23), self.first_signal, dummies)

    def split(self, word):
        return word if self.width == 1 else (word[0] | word[1] << 8, word[2] | word[3] << 8)

    def ran_dry(self):
        self.sending = False
        self.registers[self.INT_RAW] |= self.TRANS_DONE
