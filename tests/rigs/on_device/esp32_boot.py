"""Makes a Pico's MicroPython look like an ESP32's, whose registers rigs/esp32_on_pico.py maps.

What is C on an ESP32 is native code here, so that no callback runs inside it.
"""

import sys
import time

import machine
import micropython
import uctypes
from micropython import const

_PADS = const(0x3FE00000)  # the rig's own registers: a word for each pad's level,
_MODES = const(0x3FE00100)  # one for its set-up,
_AES = const(0x3FE00200)  # and the size of what is encrypted
_SRAM = const(0x20000000)

mem32, sleep_us = machine.mem32, time.sleep_us


class Module:
    def __init__(self, real, **changes):
        self._real = real
        for name, value in changes.items():
            setattr(self, name, value)

    def __getattr__(self, name):
        if name in ("PWM", "SPI"):
            raise AttributeError(name)
        return getattr(self._real, name)


class Pin:
    IN, OUT, PULL_UP = 1, 3, 2

    def __init__(self, number):
        self._number = number

    def __repr__(self):
        return "Pin(%d)" % self._number

    @micropython.native
    def init(self, mode, pull=None, *, value=None):
        mem32[_MODES + 4 * self._number] = (mode == 3) << 2 | (2 if value is None else value)

    @micropython.native
    def value(self, level=None):
        if level is None:
            return mem32[_PADS + 4 * self._number]
        mem32[_PADS + 4 * self._number] = level

    __call__ = value


class Aes:
    def __init__(self, key, mode, vector):
        pass

    def encrypt(self, data, into):
        mem32[_AES] = len(data)


def _wait_with_callbacks(start, us):
    while time.ticks_diff(time.ticks_us(), start) + 150 < us:
        pass


@micropython.native
def esp32_sleep_us(us):
    """As mphalport.c."""
    if us > 155:
        start = time.ticks_us()
        _wait_with_callbacks(start, us - 5)
        sleep_us(max(0, us - 5 - time.ticks_diff(time.ticks_us(), start)))
    elif us > 5:
        sleep_us(us - 5)


def install(name, dram):
    runtime = Module(sys.implementation, _machine="Generic module with " + name)
    sys.modules.update(
        sys=Module(sys, platform="esp32", implementation=runtime),
        machine=Module(machine, Pin=Pin, mem32=mem32),
        time=Module(time, sleep_us=esp32_sleep_us),
        uctypes=Module(uctypes, addressof=lambda data: uctypes.addressof(data) - _SRAM + dram),
        cryptolib=Module(None, aes=Aes),
    )
