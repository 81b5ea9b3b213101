"""Python's side of the PIO, DMA and timeline in c/timeline.h."""

import ctypes
from ctypes import CFUNCTYPE, c_bool, c_double, c_int64, c_uint32, c_void_p
from functools import cache, partial
from math import inf

from rp2040py.peripherals import dma

from . import library
from .pads import GPIO_COUNT

CATCH_UP, SCHEDULE, READ, WRITE, REQUEST, TRANSFER, CHECK_WAIT = range(7)
AskPython = CFUNCTYPE(c_uint32, c_uint32, c_uint32, c_uint32, c_uint32)
ShowPins = CFUNCTYPE(None, c_int64, c_int64)
FUNCTION_PIO0, ALL_PINS = 6, (1 << GPIO_COUNT) - 1


@cache
def pins_in(mask):
    return [number for number in range(32) if mask >> number & 1]


def show_through_pad(gpio, _level, _at_ns):
    gpio.check_for_updates()


class Machine(ctypes.Structure):
    """What rp2040py's pins look at, to wake a machine that waits for them."""

    _fields_ = (
        ("enabled", c_bool),
        ("waiting", c_bool),
        ("wait_type", c_uint32),
        ("wait_index", c_uint32),
    )


class Pio(ctypes.Structure):
    """What rp2040py's pins look at, to find their level."""

    _fields_ = (("pin_values", c_uint32), ("pin_directions", c_uint32))


class Registers:
    """A peripheral in C, for the instructions that rp2040py executes."""

    def __init__(self, base, do):
        self._base, self._do = base, do

    def read_uint32(self, offset):
        return self._do(READ, self._base + offset)

    def write_uint32_atomic(self, offset, value, atomic_type):
        self._do(WRITE, self._base + (atomic_type << 12) + offset, value)


class CompiledTimeline(ctypes.Structure):
    """Stands in for `Timeline`. C keeps the time of the next catch-up, and `alarm` follows it."""

    _fields_ = (
        ("cpu", c_void_p),
        ("python", AskPython),
        ("show_pins", ShowPins),
        ("clock_ns", c_double),
        ("alarm_ns", c_double),
        ("end_ns", c_double),
        ("pio_ns", c_int64),
        ("watched_pins", c_uint32),
        ("unsteady_pins", c_uint32),
        ("alarm_moved", c_bool),
        ("called_python", c_bool),
        ("failed", c_bool),
    )

    def __init__(self, mcu, cpu):
        self._c = c = library.load()
        ctypes.resize(self, c.timeline_size())
        self._pointer = c_void_p(ctypes.addressof(self))
        c.timeline_reset(self._pointer)
        c.timeline_do.restype = c_uint32
        c.timeline_pio.restype = c.pio_machine.restype = c_void_p
        self.cpu = ctypes.addressof(cpu)
        self.python, self.show_pins = AskPython(self._answer), ShowPins(self._show_pins)
        self.clock = mcu.clock
        self.alarm = mcu.clock.create_alarm(self._on_alarm)
        self._mcu, self._gpio = mcu, mcu.gpio
        self._plans = {}
        self._bypassed = set()  # Pins whose edges go straight to a wire, unknown to rp2040py.
        self._stale = False
        self._pacers = [
            mcu.clock.create_alarm(partial(self._do, TRANSFER, each.index))
            for each in mcu.dma.channels
        ]
        self._answers = (  # In the order of `Request`.
            self._sync_clock,
            self._read_inputs,
            self._loop_back,
            self._set_interrupt,
            self._read_bus,
            self._write_bus,
            self._pace,
            self._unpace,
        )

    @property
    def now_ns(self):
        return self.pio_ns or int(self.clock.nanos)

    def take_over(self, pads, keys):
        """Replace rp2040py's PIO and DMA, whose keys in its peripheral table are `keys`."""
        mcu = self._mcu
        self._pads = pads
        mcu.pio = [self._block(index) for index in range(2)]
        for key in keys:
            mcu.peripherals[key] = Registers(key << 12, self._do)
        mcu.dma.set_dreq = lambda number: self._do(REQUEST, number, 1)
        mcu.dma.clear_dreq = lambda number: self._do(REQUEST, number, 0)
        for number, level in mcu.dma.dreq.items():
            self._do(REQUEST, number, level)

    def catch_up(self):
        self._do(CATCH_UP)

    def schedule(self):
        self._do(SCHEDULE)

    def watch(self, pins):
        """Call when a pin's listeners or function have changed."""
        self.watched_pins = sum(1 << number for number in pins)
        self._plans.clear()
        self._bypassed.clear()

    def settle(self):
        """After C has run: set the alarm, and raise what could not be raised through C."""
        self.alarm_moved = False
        self._update_bypassed()
        if self.alarm_ns != inf:
            self.alarm.schedule(self.alarm_ns - self.clock.nanos)
        if self.failed:
            self.failed = False
            raise self._error

    def _do(self, command, a=0, b=0):
        self.clock_ns = self.clock.nanos
        result = self._c.timeline_do(self._pointer, command, a, b)
        if self.alarm_moved or self.failed or self._stale:
            self.settle()
        return result

    def _on_alarm(self):
        self.alarm_ns = inf
        self._do(CATCH_UP)

    def _block(self, index):
        address = self._c.timeline_pio(self._pointer, index)
        block = Pio.from_address(address)
        block.machines = []
        for number in range(4):
            machine = Machine.from_address(self._c.pio_machine(c_void_p(address), number))
            machine.check_wait = partial(self._do, CHECK_WAIT, index, number)
            block.machines.append(machine)
        return block

    def _show_pins(self, change, at_ns):  # Runs for every edge: keep it short.
        self._stale = False  # Not to be mended by a listener while the change is half shown.
        try:
            for drive, level in self._plans.get(change) or self._plan(change):
                drive(level, at_ns)
        except BaseException as error:
            self._error, self.failed = error, True
        self._stale = True

    def _plan(self, change):
        """Whom to tell of a change: the wire itself if the pad just passes the level on."""
        levels, block = change >> GPIO_COUNT, change >> 2 * GPIO_COUNT & 1
        plan, unsteady = [], self.unsteady_pins
        for number in pins_in(change & ALL_PINS):
            gpio, drive = self._gpio[number], self._pads.only_wire(number)
            if gpio.function_select != FUNCTION_PIO0 + block:
                continue
            if drive and gpio.ctrl == FUNCTION_PIO0 + block and not unsteady >> number & 1:
                self._bypassed.add(gpio)
            else:
                drive = partial(show_through_pad, gpio)
            plan.append((drive, levels >> number & 1))
        if not unsteady:
            self._plans[change] = plan
        return plan

    def _update_bypassed(self):
        """Let rp2040py learn, in silence, the levels that the wires already have."""
        if self._stale:
            self._stale = False
            for gpio in self._bypassed:
                listeners, gpio._listeners = gpio._listeners, ()
                gpio.check_for_updates()
                gpio._listeners = listeners

    def _answer(self, request, *arguments):
        try:
            return self._answers[request](*arguments) or 0
        except BaseException as error:
            self._error, self.failed = error, True
            return 0

    def _sync_clock(self, *_):
        if self.clock_ns > self.clock.nanos:
            self.clock.tick(self.clock_ns - self.clock.nanos)

    def _read_inputs(self, *_):
        return self._mcu.gpio_values

    def _loop_back(self, mask, *_):
        self._update_bypassed()
        for number in pins_in(mask):
            self._pads.loop_back(number)

    def _set_interrupt(self, number, level, _):
        self._mcu.set_interrupt(number, level)

    def _read_bus(self, address, size, _):
        return getattr(self._mcu, f"read_uint{8 * size}")(address)

    def _write_bus(self, address, size, value):
        self._update_bypassed()
        getattr(self._mcu, f"write_uint{8 * size}")(address, value)

    def _pace(self, channel, timer, fraction):
        self._mcu.dma.write_uint32(dma.TIMER0 + 4 * timer, fraction)
        if delay_us := self._mcu.dma.get_timer(dma.TREQ.TIMER0 + timer):
            self._pacers[channel].schedule(delay_us * 1000)

    def _unpace(self, channel, *_):
        self._pacers[channel].cancel()
