"""A MicroPython board whose pads are wired to a bench. Subclasses add one MCU's registers."""

from types import SimpleNamespace

from fake_emitter import Emitter
from private_runtime import Runtime

CALL_CYCLES = 200
# A route is (kind, ...): what a pad carries.
GPIO, PWM = ("gpio",), ("pwm",)
SCK, MOSI = 0, 1


class Memory:
    """`machine.mem32`. An address that no header lists is a KeyError."""

    def __init__(self):
        self.readers, self.writers = {}, {}

    def __getitem__(self, address):
        return self.readers[address]()

    def __setitem__(self, address, value):
        self.writers[address](value)


class Board:
    """`wires` maps GPIO numbers to the names of the bench's pins."""

    # Even for an Xtensa, because Unicorn times each store. test_machine_code.py compares the two.
    ARCH = "rv32imc"

    def __init__(self, bench, wires, platform, mcu_name, version, hz):
        self.bench, self.wires, self.version, self.hz = bench, wires, version, hz
        self.cycles = 0  # spent, and not yet passed on to the bench
        self.mem32 = Memory()
        self.latch, self.outputs, self.pulled_up = {}, set(), set()
        self.waves, self.spi_levels, self.timers = {}, {}, {}
        self.spi_bytes = 0
        self._carried = {}
        self.machine = SimpleNamespace(
            Pin=self._bound(Pin),
            PWM=self._bound(Pwm),
            SPI=self._bound(self.SPI),
            Timer=self._bound(Timer),
            mem32=self.mem32,
            freq=lambda: self.hz,
            disable_irq=int,
            enable_irq=int,
        )
        time = SimpleNamespace(
            sleep_us=bench.wait_us, ticks_us=lambda: self.now() // 1000, ticks_diff=int.__sub__
        )
        self.emitter = Emitter(self, self.ARCH)
        micropython = self.emitter.micropython
        micropython.heap_lock = micropython.heap_unlock = int
        implementation = SimpleNamespace(
            name="micropython", version=version, _machine=f"Board with SPIRAM with {mcu_name}"
        )
        fakes = {"machine": self.machine, "time": time, "micropython": micropython}
        fakes |= {"uctypes": self.emitter.uctypes, "vfs": SimpleNamespace()}
        # As .mpy, so that the set-up modules are unloaded and loaded again as on a board.
        self.runtime = Runtime(platform, implementation, fakes, ".mpy")

    def _bound(self, cls):
        return type(cls.__name__, (cls,), {"board": self, "made": {}})

    def now(self):
        self.bench.wait_us(self.cycles * 1e6 / self.hz)
        self.cycles = 0
        return self.bench.now

    def wire(self, number):
        return self.bench.pin(self.wires.get(number, f"GPIO{number}"))

    def map_set_clear(self, base, banks):
        for bank, offsets in enumerate(banks):
            for level, offset in zip((1, 0), offsets):
                self.mem32.writers[base + offset] = self._bank_writer(32 * bank, level)

    def _bank_writer(self, first, level):
        def write(mask):
            while mask:
                self.set_latch(first + (mask & -mask).bit_length() - 1, level)
                mask &= mask - 1

        return write

    def set_latch(self, number, level):
        if self.latch.get(number) != level:
            self.latch[number] = level
            self.update(number)

    def update(self, number):
        """Put on the wire whatever the pad now carries. An undriven wire keeps its level."""
        route = self.route(number)
        if route == GPIO and number in self.outputs:
            signal = self.latch.get(number, 0)
        elif route == PWM:
            signal = self.waves[number]
        elif route[0] == "spi":
            signal = self.spi_levels.get(route, 0)
        else:
            signal = 1 if number in self.pulled_up and number in self._carried else None
        if signal is not None and signal != self._carried.get(number):
            self._carried[number], now = signal, self.now()
            if isinstance(signal, tuple):
                self.wire(number).pwm(*signal)
            else:
                self.wire(number).drive(signal, now)

    def run_for(self, ms):
        """Idle, and call each timer that comes due."""
        end = self.now() + ms * 1_000_000
        while self.now() < end:
            self.bench.wait_us(1000)
            for timer, (due, callback) in list(self.timers.items()):
                if due <= self.now():
                    del self.timers[timer]
                    callback(timer)


class Pin:
    IN, OUT, PULL_UP = 1, 3, 2

    def __new__(cls, number):
        if number not in cls.board.numbers:
            raise ValueError("invalid pin")
        pin = cls.made.setdefault(number, object.__new__(cls))
        pin.number = number
        return pin

    def __repr__(self):
        return self.board.PIN_REPR % self.number

    def init(self, mode, pull=None, *, value=None):
        board, number = self.board, self.number
        board.cycles += CALL_CYCLES
        assert not (pull and number in board.facts.inputs_only), "this pin has no pull-up"
        if pull:
            board.pulled_up.add(number)
        board.init_pin(number, mode == self.OUT, value)

    def value(self, level=None):
        board = self.board
        board.cycles += CALL_CYCLES
        if level is None:
            board.now()
            return board.wire(self.number).value()
        board.set_latch(self.number, int(bool(level)))


class Pwm:
    def __init__(self, pin, *, freq, duty_u16):
        self._number, self._freq = pin.number, freq
        self.duty_u16(duty_u16)
        self.board.route_pwm(self._number)

    def duty_u16(self, duty):
        self.board.waves[self._number] = (self._freq, duty / 65535)
        self.board.update(self._number)

    def deinit(self):
        self.board.waves[self._number] = 0
        self.board.update(self._number)


class Spi:
    """One object for each block, as in MicroPython."""

    MSB = 0

    def __new__(cls, block, *_, **__):
        return cls.made.setdefault(block, object.__new__(cls))

    def _drive(self, role, level, pads):
        self.board.spi_levels["spi", self.block, role] = level
        for number in pads:
            self.board.update(number)

    def _pads(self, role):
        board = self.board
        return [n for n in board.numbers if board.route(n) == ("spi", self.block, role)]

    def idle(self):
        self._drive(SCK, self.polarity, self._pads(SCK))

    def write(self, data):
        board, clocks, lines = self.board, self._pads(SCK), self._pads(MOSI)
        high_us, low_us = self.phases_us()
        board.cycles += CALL_CYCLES
        board.spi_bytes += len(data)
        for byte in bytes(data):
            for shift in range(7, -1, -1):
                self._drive(MOSI, byte >> shift & 1, lines)
                board.bench.wait_us(low_us)
                self._drive(SCK, 1 - self.polarity, clocks)
                board.bench.wait_us(high_us)
                self._drive(SCK, self.polarity, clocks)
        board.cycles += CALL_CYCLES


class Timer:
    ONE_SHOT, PERIODIC = 0, 1
    period, mode = 0, ONE_SHOT

    def __new__(cls, number):
        hardware = cls.board.hardware_timer(number)
        timer = object.__new__(cls)
        timer.hardware = hardware
        return timer if hardware is None else cls.made.setdefault(hardware, timer)

    def __repr__(self):
        mode = ("ONE_SHOT", "PERIODIC")[self.mode]
        return f"Timer({self.hardware}, mode={mode}, period={self.period})"

    def init(self, *, period, mode, callback):
        self.period, self.mode = period, mode
        self.board.timers[self] = self.board.now() + period * 1_000_000, callback

    def deinit(self):
        self.board.timers.pop(self, None)
