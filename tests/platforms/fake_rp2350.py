"""The RP2350B. Its `rp2` module keeps the books of PIO and DMA, and runs no program."""

import errno
import functools
from array import array
from types import SimpleNamespace

import mcu_facts as facts
from fake_machine import GPIO, MOSI, PWM, SCK, Board, Spi

_FUNCSEL_NULL = 31
DEFAULT_MISO = {0: 16, 1: 8}  # on a Pico 2


class Rp2Spi(Spi):
    def __init__(self, block, baudrate=1_000_000, *, polarity=0, sck, mosi, miso=None):
        if (sck.number & 11, mosi.number & 11) != (8 * block + 2, 8 * block + 3):
            raise ValueError("bad SCK pin")
        self.block, self.pins = block, (sck.number, mosi.number)
        self.init(baudrate=baudrate, polarity=polarity)
        for number in self.pins + ((DEFAULT_MISO[block],) if self.board.version < (1, 25) else ()):
            self.board.select(number, facts.FUNCSEL_SPI)

    def __repr__(self):
        return (
            f"SPI({self.block}, baudrate={self.baudrate}, polarity={self.polarity}, phase=0, "
            f"bits=8, sck={self.pins[0]}, mosi={self.pins[1]}, miso=None)"
        )

    def init(self, *, baudrate, polarity=0, phase=0, bits=8, firstbit=0):
        assert (phase, bits, firstbit) == (0, 8, self.MSB)
        half = self.board.hz // 2
        self.baudrate, self.polarity = half // -(-half // baudrate), polarity
        self.idle()

    def deinit(self):
        """MicroPython does nothing here."""

    def phases_us(self):
        return (500_000 / self.baudrate,) * 2


class Pio:
    OUT_LOW = 2

    def __new__(cls, index):
        if index not in cls.made:
            block = cls.made[index] = object.__new__(cls)
            block.index, block.used = index, 0
        return cls.made[index]

    def add_program(self, program):
        size = len(program[0])
        for offset in range(32 - size, -1, -1):
            if not self.used & (1 << size) - 1 << offset:
                self.used |= (1 << size) - 1 << offset
                program[1 + self.index] = offset
                return
        raise OSError(errno.ENOMEM)

    def remove_program(self, program):
        self.used &= ~((1 << len(program[0])) - 1 << program[1 + self.index])
        program[1 + self.index] = -1


class StateMachine:
    def __init__(self, index):
        if index in self.board.claimed or not 0 <= index < 12:
            raise ValueError("StateMachine claimed by external resource")
        self.block, self.index = divmod(index, 4)
        self.base = facts.PIO_BASES[self.block]

    def init(self, program, **pins):
        registers, offset = self.board.registers, program[1 + self.block]
        if registers[self.base + facts.GPIOBASE] and min(p.number for p in pins.values()) < 16:
            raise ValueError("sideset_base not within gpio_base range")
        at = self.base + (facts.SM1_CLKDIV - facts.SM0_CLKDIV) * self.index
        wraps = offset << facts.WRAP_TOP_LSB | offset << facts.WRAP_BOTTOM_LSB
        registers[at + facts.SM0_EXECCTRL] = program[4] + wraps
        registers[at + facts.SM0_PINCTRL] = (
            1 << facts.SIDESET_COUNT_LSB | pins["sideset_base"].number << facts.SIDESET_BASE_LSB
        )
        for pin in pins.values():
            self.board.select(pin.number, facts.FUNCSEL_PIO0 + self.block)

    def active(self, on):
        registers, at = self.board.registers, self.base + facts.CTRL
        registers[at] = registers[at] & ~(1 << self.index) | on << self.index


class Dma:
    def __init__(self):
        self.settings, self.sent = {}, []
        self.board.channels.append(self)

    def pack_ctrl(self, **fields):
        return fields

    def config(self, trigger=False, **settings):
        self.settings |= settings
        if trigger:
            self.sent.append(bytes(self.settings["read"][: 4 * self.settings["count"]]))

    def active(self, on=None):
        return False

    def close(self):
        self.board.channels.remove(self)


def _emitter(*, autopull, out_init=None, set_init=None, sideset_init=None):
    inits = [out_init, set_init, sideset_init]
    return SimpleNamespace(prog=[array("H"), -1, -1, -1, 0, autopull << 17, *inits])


class Rp2350Board(Board):
    PIN_REPR = "Pin(GPIO%d, mode=ALT, pull=PULL_DOWN, alt=31)"
    SPI = Rp2Spi

    def __init__(self, bench, wires, mcu="rp2350", name="RP2350-RISCV", version=(1, 28, 0)):
        super().__init__(bench, wires, "rp2", name, version, 150_000_000)
        self.numbers = range(facts.NUM_BANK0_GPIOS)
        self.functions = dict.fromkeys(self.numbers, _FUNCSEL_NULL)
        self.map_set_clear(facts.SIO_BASE, facts.SIO_SET_CLEAR)
        for number in self.numbers:
            offset = facts.GPIO0_CTRL + (facts.GPIO1_CTRL - facts.GPIO0_CTRL) * number
            address = facts.IO_BANK0_BASE + offset
            self.mem32.readers[address] = functools.partial(self.functions.get, number)
            self.mem32.writers[address] = functools.partial(self.select, number)
        self.registers, self.claimed, self.channels = {}, set(), []
        for base in facts.PIO_BASES:
            self._map_pio(base)
        self.rp2 = self.runtime.modules["rp2"] = SimpleNamespace(
            PIO=self._bound(Pio),
            StateMachine=self._bound(StateMachine),
            DMA=self._bound(Dma),
            PIOASMEmit=_emitter,
        )

    def _map_pio(self, base):
        resets = {facts.CTRL: 0, facts.FDEBUG: 0, facts.GPIOBASE: 0}
        for index in range(4):
            at = (facts.SM1_CLKDIV - facts.SM0_CLKDIV) * index
            resets[at + facts.SM0_CLKDIV] = facts.CLKDIV_RESET
            resets[at + facts.SM0_EXECCTRL] = facts.EXECCTRL_RESET
            resets[at + facts.SM0_PINCTRL] = facts.PINCTRL_RESET
        for offset, value in resets.items():
            address = base + offset
            self.registers[address] = value
            self.mem32.readers[address] = functools.partial(self.registers.get, address)
            self.mem32.writers[address] = functools.partial(self.registers.__setitem__, address)
        # With no data left, every running machine stalls again as soon as its flag is cleared.
        self.mem32.readers[base + facts.FDEBUG] = lambda: (
            self.registers[base + facts.CTRL] << facts.TXSTALL_LSB
        )

    def select(self, number, function):
        self.cycles += 12
        self.functions[number] = function
        self.update(number)

    def route(self, number):
        function = self.functions[number]
        if function == facts.FUNCSEL_SPI and number & 2:
            return ("spi", number >> 3 & 1, MOSI if number & 1 else SCK)
        return {facts.FUNCSEL_SIO: GPIO, facts.FUNCSEL_PWM: PWM}.get(function, ("other",))

    def init_pin(self, number, is_output, level):
        if level is not None:
            self.set_latch(number, level)
        (self.outputs.add if is_output else self.outputs.discard)(number)
        self.select(number, facts.FUNCSEL_SIO)

    def route_pwm(self, number):
        self.select(number, facts.FUNCSEL_PWM)

    def hardware_timer(self, number):
        if number != -1:
            raise ValueError("Timer doesn't exist")
