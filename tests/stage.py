"""The same device code on any runtime and transport, wired to the chip models."""

import functools
import textwrap

import pytest
from kit import GREY_CHIPS, MBI5037_COMMANDS, SCAN_CHIPS
from rigs import circuitpython, pico, pico2
from rigs.device import Device
from rigs.emulated import Emulated
from rigs.esp32_on_pico import Esp32OnPico
from rigs.unix import UnixMicroPython

from mbi_drivers.sim import Bench, BinaryRows

# GPIO numbers. The first four suit SPI0, and runs of pins suit PIO.
CLK, SDI, SDO, LE, OE, GCLK = 2, 3, 4, 5, 6, 7
ROWS = (8, 9, 10, 11, 12)
LANES = tuple(range(14, 23))
OUTPUTS = (CLK, SDI, LE, OE, GCLK, *ROWS, *LANES)


class Host(Device):
    """This interpreter, behind the interface of the other runtimes."""

    def __init__(self):
        self.names = {}

    def wire(self, bench):
        self.names["bench"] = bench

    def run(self, code, timeout_ms=None):
        exec(textwrap.dedent(code), self.names)

    def eval(self, expression, timeout_ms=None):
        return eval(expression, self.names)


@functools.cache
def boot(runtime):
    """One board of each kind serves every test of a worker."""
    if runtime in ("cpython", "unix"):
        device = Host() if runtime == "cpython" else UnixMicroPython(package="mpy")
        device.run("pin = lambda number: bench.pin(number)")
    elif runtime == "circuitpython":
        circuitpython.skip_without_firmware()
        device = circuitpython.CircuitPython()
        device.run("import board\npin = lambda number: getattr(board, 'GP%d' % number)")
    elif runtime == "pico2":
        pico2.skip_without_firmware()
        device = pico2.Pico2()
        device.run("pin = int")
    elif runtime == "esp32":
        pico.skip_without_firmware()
        device = Esp32OnPico("esp32", {})
        device.run("pin = int")
    else:
        pico.skip_without_firmware()
        device = pico.Pico()
        device.run("pin = int")
        if runtime == "pico-viper":
            device.run("import os; os.remove('lib/mbi_drivers/native/shift_thumb.mpy')")
    device.run("import mbi_drivers as mbi\nfrom array import array\nbus = None")
    return device


def on(runtime, *values, slow=False):
    """A test parameter that runs in the worker which has that runtime booted."""
    name = "-".join(map(str, (runtime, *values)))
    marks = [pytest.mark.xdist_group(runtime)] + [pytest.mark.slow] * slow
    return pytest.param(runtime, *values, id=name, marks=marks)


class Stage:
    """On the device, `pin(n)` is GPIO n, and `bus` and `leds` are what `build` made."""

    def __init__(self, runtime, transport="BitBangTransport"):
        self.runtime, self.transport = runtime, transport
        self.device = boot(runtime)
        self.is_emulated = isinstance(self.device, Emulated)
        self.bench = Bench()

    def run(self, code):
        return self.device.run(code, timeout_ms=20_000)

    def eval(self, expression):
        return self.device.eval(expression, timeout_ms=20_000)

    def wire(self, chip, chips=2, lanes=1, lines=3, **model):
        model = {"sdi": SDI if lanes == 1 else LANES[:lanes], "sdo": SDO} | model
        if chip in SCAN_CHIPS or "rows" in model:
            model = {"lines": lines, "rows": BinaryRows(ROWS)} | model
        if chip == "MBI5037":
            model["commands"] = MBI5037_COMMANDS
        self.chain = self.bench.add_chain(chip, chips, clk=CLK, le=LE, oe=OE, gclk=GCLK, **model)
        if self.is_emulated:
            self.device.wire(self.bench, OUTPUTS, [SDO])
        else:
            self.device.wire(self.bench)
        self.sdi, self.sdo = pins(model["sdi"]), pins(model["sdo"])
        return self.chain

    def build(self, chip, chips=2, lanes=1, lines=3, baudrate=4_000_000, driver=None, **model):
        """`driver` maps keywords to source text."""
        self.wire(chip, chips, lanes, lines, **model)
        keywords = {"gclk": pins(GCLK)} if chip in GREY_CHIPS else {"oe": pins(OE)}
        if chip in SCAN_CHIPS:
            keywords |= {"lines": lines, "address": pins(ROWS)}
        if chip == "MBI5037":
            keywords["commands"] = MBI5037_COMMANDS
        arguments = ", ".join(f"{k}={v}" for k, v in (keywords | (driver or {})).items())
        self.source = (
            f"bus = mbi.{self.transport}(sdi={self.sdi}, clk={pins(CLK)}, le={pins(LE)}, "
            f"sdo={self.sdo}, baudrate={baudrate})\n"
            f"leds = mbi.{chip}(bus, {chips}, {arguments})"
        )
        self.run(self.source)
        return self.chain

    def show(self, values):
        self.run(f"leds[:] = array('H', {values})\nleds.show()")
        self.settle()

    def settle(self):
        """Give PWM a period and a scan a pass."""
        if self.is_emulated:
            self.device.idle(1)

    def close(self):
        self.run("if bus: bus.deinit()")
        if self.is_emulated:
            self.device.unwire()


def pins(numbers):
    """Source text for a pin or a tuple of them."""
    if isinstance(numbers, tuple):
        return "(" + "".join(f"{pins(each)}, " for each in numbers) + ")"
    return "None" if numbers is None else f"pin({numbers})"
