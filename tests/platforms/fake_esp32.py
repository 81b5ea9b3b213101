"""The ESP32 family: a pad takes its signal directly (IO_MUX) or through a selector."""

import functools

import mcu_facts
from fake_machine import GPIO, PWM, Board, Spi

_LEDC_SIGNAL = 90  # the fake's own: the drivers only save and restore it
_SPI_SOURCE_HZ = 80_000_000


def _divider(source, hz):
    return min(range(max(1, source // hz), source // hz + 2), key=lambda n: abs(source // n - hz))


class Esp32Spi(Spi):
    """Any change of settings frees the bus and sets it up again, as machine_hw_spi.c does."""

    settings = None

    def __init__(self, block, baudrate=500_000, *, polarity=0, sck, mosi, miso=None):
        if block not in self.board.facts.spi_signals:
            raise ValueError(f"SPI({block}) doesn't exist")
        self.block = block
        self._apply(baudrate, polarity, tuple(pin and pin.number for pin in (sck, mosi)))

    def __repr__(self):
        sck, mosi = self.pins
        return (
            f"SPI(id={self.block}, baudrate={self.baudrate}, polarity={self.polarity}, phase=0, "
            f"bits=8, firstbit=0, sck={sck}, mosi={mosi}, miso=-1)"
        )

    def init(self, *, baudrate, polarity=0, phase=0, bits=8, firstbit=0):
        assert (phase, bits, firstbit) == (0, 8, self.MSB)
        self._apply(baudrate, polarity, self.pins)

    def _apply(self, baudrate, polarity, pins):
        board, facts = self.board, self.board.facts
        baudrate = facts.apb_hz // _divider(facts.apb_hz, baudrate)
        if self.settings == (baudrate, polarity, pins):
            return
        self.deinit()
        self.settings = self.baudrate, self.polarity, self.pins = baudrate, polarity, pins
        board.spi_levels["spi", self.block, 0] = polarity
        own_pins = facts.direct.get(self.block, (-1, -1))
        direct = all(pin in (None, own) for pin, own in zip(pins, own_pins))
        if facts.name == "ESP32" and not direct:
            assert baudrate <= 26_666_666, "spi_bus_add_device() refuses this rate"
        for number, signal in zip(pins, facts.spi_signals[self.block]):
            if number is not None and direct:
                board.select(board.functions, number, facts.mux_spi)
            elif number is not None:
                board.init_pin(number, True, None)
                board.select(board.signals, number, signal)

    def deinit(self):
        for number in self.pins if self.settings else ():
            if number is not None:
                self.board.pulled_up.add(number)  # spi_bus_free() calls gpio_reset_pin()
                self.board.init_pin(number, False, None)
        self.settings = None

    def phases_us(self):
        divider = _divider(_SPI_SOURCE_HZ, self.baudrate)
        return divider // 2 / 80, (divider - divider // 2) / 80


class Esp32Board(Board):
    PIN_REPR = "Pin(%d)"
    SPI = Esp32Spi

    def __init__(self, bench, wires, mcu, name=None, version=(1, 28, 0)):
        self.facts = facts = mcu_facts.ESP32S[mcu]
        super().__init__(bench, wires, "esp32", name or facts.name, version, 160_000_000)
        self.runtime.modules["time"].sleep_us = self.sleep_us
        self.numbers = [n for n in range(facts.pins) if n not in facts.missing]
        self.signals = dict.fromkeys(range(facts.pins), facts.plain)
        self.functions = dict.fromkeys(range(facts.pins), 0)
        self._routes = {facts.plain: GPIO, _LEDC_SIGNAL: PWM} | {
            signal: ("spi", block, role)
            for block, signals in facts.spi_signals.items()
            for role, signal in enumerate(signals)
        }
        self._direct = {
            number: ("spi", block, role)
            for block, numbers in facts.direct.items()
            for role, number in enumerate(numbers)
        }
        self.map_set_clear(facts.gpio_base, mcu_facts.ESP32_SET_CLEAR[: 1 + (facts.pins > 32)])
        for number in range(facts.pins):
            address = facts.gpio_base + facts.selectors + 4 * number
            self.mem32.readers[address] = functools.partial(self.signals.get, number)
            self.mem32.writers[address] = functools.partial(self.select, self.signals, number)
        for number, offset in facts.mux_offsets.items():
            self.mem32.readers[facts.mux_base + offset] = functools.partial(self._mux, number)

    def sleep_us(self, us):
        """As mphalport.c, which counts on an overhead that nothing here grants."""
        self.now()
        self.bench.wait_us(max(0, us - 5))

    def _mux(self, number):
        return self.functions[number] << mcu_facts.MCU_SEL_S | 0xB00  # drive, input, pull-up

    def select(self, table, number, value):
        self.cycles += 12
        table[number] = value
        self.update(number)

    def route(self, number):
        if self.functions[number] == self.facts.mux_plain:
            return self._routes[self.signals[number]]
        return self._direct[number] if self.functions[number] else ("reset",)

    def init_pin(self, number, is_output, level):
        """In the order of machine_pin.c: function, level, direction and then selector."""
        if is_output and number in self.facts.inputs_only:
            raise ValueError("pin can only be input")
        self.select(self.functions, number, self.facts.mux_plain)
        if level is not None:
            self.set_latch(number, level)
        (self.outputs.add if is_output else self.outputs.discard)(number)
        self.select(self.signals, number, self.facts.plain)

    def route_pwm(self, number):
        self.init_pin(number, True, None)
        self.select(self.signals, number, _LEDC_SIGNAL)

    def hardware_timer(self, number):
        """As machine_timer.c: there are two groups, of one timer on C3 and C6, else of two."""
        count = 2 if self.facts.pins < 32 else 4
        if self.version < (1, 25):
            assert count == 4 or not number & 1, "this timer does not exist, and never fires"
            return number & 3
        if number < 0 and self.version >= (1, 29):
            return None
        if not 0 <= number < count:
            raise ValueError("invalid Timer number")
        return number
