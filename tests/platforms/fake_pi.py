"""A Raspberry Pi 4 for the installed Blinka: only what Blinka calls to reach Linux is fake.

That is `gpiod`, the spidev wrapper in Adafruit_PureIO, and the Pi's PWM package.
"""

import contextlib
import errno
import importlib
import os
import sys
from types import SimpleNamespace
from unittest import mock

from private_runtime import Runtime

SCK, MOSI, MISO = 11, 10, 9
_ENVIRONMENT = {
    "BLINKA_FORCECHIP": "BCM2XXX",
    "BLINKA_FORCEBOARD": "RASPBERRY_PI_4B",
    "BLINKA_SKIP_DEPENDENCY_CHECK": "1",  # or `import board` offers to run pip
}
_BLINKA = ("adafruit_", "Adafruit_PureIO", "gpiod", "microcontroller", "micropython")
_BLINKA += ("board", "busio", "digitalio", "pwmio")
_imported = {}  # Blinka's modules between tests, since importing them is slow
_backend = SimpleNamespace(pi=None)


class _Line:
    """A gpiod line request, which the kernel gives to one holder at a time."""

    def __init__(self, config, consumer=None):
        (self._number,), self._pi = config, _backend.pi
        if self._number in self._pi.held:
            raise OSError(errno.EBUSY, f"GPIO {self._number} is busy")
        self._pi.held.add(self._number)
        self.wire = self._pi.wire(self._number)

    def reconfigure_lines(self, config):
        if config[self._number].direction == "out":
            self.wire.value(config[self._number].output_value)

    def set_value(self, _, level):
        self.wire.value(level)

    def get_value(self, _):
        return self.wire.value()

    def release(self):
        self._pi.held.remove(self._number)


class _Pwm:
    def __init__(self, pin, *, frequency, duty_cycle, variable_frequency):
        assert frequency <= 10_000, "the most that the package's software PWM accepts"
        self._line, self.frequency = _Line([pin.id]), frequency
        self.duty_cycle = duty_cycle

    def _set_duty(self, duty):
        self._line.wire.pwm(self.frequency, duty / 65535)

    duty_cycle = property(fset=_set_duty)

    def deinit(self):
        self.duty_cycle = 0
        self._line.release()


class _Spidev:
    def __init__(self, device):
        assert device == (0, 0), "only SPI0 is wired"
        self._pi = _backend.pi

    def _shift(self, data, read):
        pi, idle, answer = self._pi, self.mode >> 1, []
        assert self.bits_per_word == 8
        assert not pi.held & {SCK, MOSI}, "GPIO has taken a pin from SPI"
        pi.transfers.append((self.max_speed_hz, self.mode, len(data)))
        clock, out, half_ns = pi.wire(SCK), pi.wire(MOSI), 500_000_000 / self.max_speed_hz
        clock.value(idle)
        for byte in data:
            answer.append(0)
            for shift in range(7, -1, -1):
                if self.mode & 1:
                    clock.drive(1 - idle, pi.bench.now + half_ns)
                out.drive(byte >> shift & 1, pi.bench.now)
                if read:
                    answer[-1] |= pi.wire(MISO).value() << shift
                if not self.mode & 1:
                    clock.drive(1 - idle, pi.bench.now + half_ns)
                clock.drive(idle, pi.bench.now + half_ns)
        return answer

    def writebytes(self, data):
        self._shift(data, False)

    def transfer(self, data):
        return self._shift(data, True)


def _import_blinka():
    chip = SimpleNamespace(
        get_info=lambda: SimpleNamespace(label="pinctrl-bcm2711", num_lines=58),
        request_lines=_Line,
        close=lambda: None,
    )
    line = SimpleNamespace(
        Value=SimpleNamespace(INACTIVE=0, ACTIVE=1),
        Direction=SimpleNamespace(INPUT="in", OUTPUT="out"),
        Bias=SimpleNamespace(DISABLED=0, PULL_UP=1, PULL_DOWN=2),
    )
    sys.modules["gpiod"] = SimpleNamespace(
        __version__="2.2.0", Chip=lambda path: chip, LineSettings=SimpleNamespace, line=line
    )
    sys.modules["adafruit_blinka_raspberry_pi_pwm"] = SimpleNamespace(PWMOut=_Pwm)
    sys.modules["Adafruit_PureIO"] = SimpleNamespace(spi=SimpleNamespace(SPI=_Spidev))
    detector = importlib.import_module("adafruit_blinka.agnostic").detector
    detector.get_cpuinfo_field = {"Revision": "c03111"}.get  # in place of /proc/cpuinfo
    pins = importlib.import_module("adafruit_blinka.microcontroller.generic_linux.raspberry_pi_pin")
    pins._find_chip = lambda number: 0  # in place of a search of /dev


def _take_blinka():
    names = [name for name in sys.modules if name.startswith(_BLINKA)]
    return {name: sys.modules.pop(name) for name in names}


class Pi:
    """`wires` maps BCM numbers to the names of the bench's pins; others keep their number."""

    def __init__(self, bench, wires):
        self.bench, self.wires = bench, wires
        self.held = set()  # BCM numbers that digitalio or pwmio holds
        self.transfers = []  # (rate, mode, bytes) of each SPI transfer
        time = SimpleNamespace(sleep=lambda seconds: bench.wait_us(seconds * 1e6))
        self.at_exit = []
        fakes = {"time": time, "atexit": SimpleNamespace(register=self.at_exit.append)}
        self.runtime = Runtime("linux", sys.implementation, fakes)

    def wire(self, number):
        return self.bench.pin(self.wires.get(number, number))

    @contextlib.contextmanager
    def installed(self):
        """Inside, `import board` finds this Pi. Afterwards `sys.modules` has no trace of it."""
        others, _backend.pi = _take_blinka(), self
        try:
            with mock.patch.dict(os.environ, _ENVIRONMENT):
                sys.modules.update(_imported)
                if not _imported:
                    _import_blinka()
                yield self
        finally:
            _imported.update(_take_blinka())
            sys.modules.update(others)
            _backend.pi = None
