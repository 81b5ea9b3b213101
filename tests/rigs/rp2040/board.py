"""An emulated Pico that runs only when asked to, and does the same thing every time."""

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from ..device import DeviceError
from ..emulated import Emulated
from . import library
from .compiled import CompiledEngine
from .pads import Pads
from .reference import ReferenceEngine
from .timeline import UpToDate
from .wiring import Wiring

# Keys of rp2040py's peripheral table: the base address without its last three digits.
IO_BANK0, PADS_BANK0, SPI0, SPI1, PWM = 0x40014, 0x4001C, 0x4003C, 0x40040, 0x40050
DMA, PIO0, PIO1 = 0x50000, 0x50200, 0x50300


class Board(Emulated):
    def __init__(self, firmware, filesystem_offset, filesystem):
        if not firmware.path.exists():
            raise FileNotFoundError(firmware.missing_reason)
        self.mcu = mcu = RP2040()
        self.releases = []
        self._wiring = None
        engine = CompiledEngine if library.available() else ReferenceEngine
        self._engine = mcu.simulator = engine(mcu)
        self._pause_alarm = mcu.clock.create_alarm(self._pause)
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(firmware.path, mcu)
        mcu.flash[filesystem_offset : filesystem_offset + len(filesystem)] = filesystem
        mcu.on_break = lambda _code: self._crash("the firmware hit a breakpoint or a panic")
        mcu.watchdog.on_watchdog_trigger = lambda: self._crash("the firmware reset the chip")
        self._install_peripherals()
        mcu.core.pc = FLASH_START_ADDRESS

    @property
    def now_ns(self):
        return self._timeline.now_ns

    def wire(self, bench, outputs=(), inputs=(), pwm_edges=False):
        """Connect GPIO n to `bench.pin(n)`, in place of any earlier wiring.

        PWM is declared through `pin.pwm` unless `pwm_edges` asks for each edge. An output that is
        not driven makes no edge: it is logged in `releases`.
        """
        self.unwire()
        self.releases = []
        self._pads.send_pwm_as_edges(outputs if pwm_edges else ())
        self._wiring = Wiring(self.mcu, self._timeline, self._pads, bench, self.releases)
        self._wiring.advance_bench()
        for number in outputs:
            self._wiring.add_output(number)
        for number in inputs:
            self._wiring.add_input(number)

    def unwire(self):
        if self._wiring:
            self._wiring.remove()
            self._wiring = None
            self._pads.send_pwm_as_edges(())

    def close(self):
        self.unwire()

    def _run_to(self, end_ns):
        """Run until `end_ns`, or until something calls `_pause`."""
        engine = self._engine
        self._pause_alarm.schedule(end_ns - self.mcu.clock.nanos)
        engine.stopped = False
        engine.run()
        self._pause_alarm.cancel()
        self._timeline.catch_up()
        if self._wiring:
            self._wiring.advance_bench()

    def _pause(self):
        self._engine.stopped = True

    def _crash(self, reason):
        raise DeviceError(f"{reason} at {self.mcu.core.pc:#010x}")

    def _install_peripherals(self):
        mcu, table = self.mcu, self.mcu.peripherals
        self._timeline = timeline = self._engine.timeline
        self._pads = pads = Pads(mcu, table[IO_BANK0], timeline)
        self._engine.install_pio_and_dma(pads, DMA, PIO0, PIO1)
        table[SPI0], table[SPI1] = pads.spi
        table[PWM] = pads.pwm
        table[IO_BANK0] = UpToDate(pads, timeline)
        table[PADS_BANK0] = UpToDate(table[PADS_BANK0], timeline)
