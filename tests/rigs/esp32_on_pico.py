"""Real MicroPython, with its collector and its scheduler, on the models of an ESP32's peripherals.

They are mapped into an emulated Pico at their own addresses. So the CPU is a Cortex-M0+ at 125 MHz,
which is slower than any ESP32, and the kernels are built for that. There is no PWM and no SPI.
"""

from functools import partial
from pathlib import Path

from fake_esp32_dma import DmaEsp32Board

from mbi_drivers.sim import Bench

from .package import compile_mpy
from .pico import Pico

_BOOT = Path(__file__).with_name("on_device") / "esp32_boot.py"
_PADS, _MODES, _AES = 0x3FE00000, 0x3FE00100, 0x3FE00200  # as there
_WINDOW = 0x4000  # of each entry in the emulator's table of peripherals
_LAG_SAMPLES = 64  # DMA may see a store to RAM this much too early
_UNWIRED_LAG_NS = 2_000_000


class _Sram:
    """The Pico's RAM, as the ESP32's DRAM."""

    def __init__(self, sram, first):
        self._sram, self.dram = memoryview(sram), range(first, first + len(sram))

    def dma_view(self, address, size):
        assert address in self.dram and not address % 4, f"DMA cannot read {address:#x}"
        return self._sram[address - self.dram.start :][:size]


class _Window:
    def __init__(self, base, access):
        self._base, self._access = base, access

    def read_uint32(self, offset):
        return self._access(self._base + offset)

    def write_uint32_atomic(self, offset, value, alias):
        self._access(self._base + (alias << 12) + offset, value & 0xFFFFFFFF)


class Esp32OnPico(Pico):
    """`mcu` is "esp32" or "s3". GPIO n is wired to `bench.pin(wires[n])`.

    After unwire(), DMA costs little time, and that bench misses its edges.
    """

    PLATFORM = "esp32"

    def __init__(self, mcu, wires, files=None):
        self.bench, self._copies, self._copied = Bench(), {}, set()
        self.model = model = DmaEsp32Board(self.bench, wires, mcu)
        boot = f"import esp32_boot\nesp32_boot.install({model.facts.name!r}, {model.heap.dram[0]})"
        shim = compile_mpy(_BOOT.name, _BOOT.read_bytes(), "armv6m")
        self._lag_alarm = None
        super().__init__({"boot.py": boot, "esp32_boot.mpy": shim} | (files or {}))
        model.heap = heap = _Sram(self.mcu.sram, model.heap.dram.start)
        for block in model.blocks:
            block.reset()
        model.now = self._catch_up
        self._lag_alarm = self.mcu.clock.create_alarm(self._follow)
        used = [_PADS, *model.mem32.readers, *model.mem32.writers, *heap.dram[::_WINDOW]]
        for base in {address - address % _WINDOW for address in used}:
            self.mcu.peripherals[base >> 12] = _Window(base, self._access)

    def wire(self, bench, outputs=(), inputs=()):
        """Join those GPIOs to another bench, whose pin n is GPIO n."""
        self._catch_up()
        self.model.is_watched, self._copies = True, {n: bench.pin(n) for n in outputs}
        for number in outputs:
            if self.model.wire(number).driven:
                self._copy(number, self.model.wire(number).level)
            if number not in self._copied:
                self._copied.add(number)
                self.model.wire(number).add_listener(partial(self._copy, number))
        for number in inputs:
            bench.pin(number).add_listener(partial(self._copy_back, number))
            self._copy_back(number, bench.pin(number).level)
        self._follow()

    def unwire(self):
        self.model.is_watched, self._copies = False, {}

    def _copy(self, number, level):
        if number in self._copies:
            self._copies[number].drive(level, self.bench.now)

    def _copy_back(self, number, level):
        self.model.wire(number).drive(level, 0)

    def _catch_up(self):
        self.bench.wait_us(max(0, self.now_ns - self.bench.now) / 1000)
        return self.bench.now

    def _follow(self):
        self._catch_up()
        for port in self.model.ports:
            if port.sending:
                lag_ns = _LAG_SAMPLES * 1e9 / port.sample_hz
                self._lag_alarm.schedule(lag_ns if self.model.is_watched else _UNWIRED_LAG_NS)

    def _run_to(self, end_ns):
        super()._run_to(end_ns)
        if self._lag_alarm:
            self._catch_up()

    def _access(self, address, value=None):
        model, number = self.model, address % 0x100 // 4
        self._catch_up()
        if address in model.heap.dram:
            word = model.heap.dma_view(address, 4).cast("I")
            word[0] = word[0] if value is None else value
            return word[0]
        if value is None:
            is_pad = _PADS <= address < _MODES
            return int(model.wire(number).level if is_pad else model.mem32[address])
        if _PADS <= address < _MODES:
            model.set_latch(number, int(bool(value)))
        elif _MODES <= address < _AES:
            model.init_pin(number, bool(value & 4), None if value & 2 else value & 1)
        elif address == _AES:
            model.encrypt(value)
        else:
            model.mem32[address] = value
            self._follow()
        return None
