"""Each kernel, as every compiler builds it for every CPU, does what its Python twin does.

The workloads run on fake boards with the twins and with machine code, and the chip models must
agree. Each call of a kernel is then made again in every other build.
"""

import functools
from types import SimpleNamespace

import pytest
from fake_esp32 import Esp32Board
from fake_machine import GPIO, Board, Spi
from fake_stage import WIRES, FakeStage
from private_runtime import ROOT
from rigs import machine_code
from rigs.machine_code import ARCHITECTURES, BROKEN, COMPILERS, Fault
from workloads import WORKLOADS

from mbi_drivers.graphics import canvas

pytestmark = pytest.mark.xdist_group("machine code")

KERNELS = {
    f"{path.stem}.{node.name}": (path, node.name, decorator)
    for path in sorted((ROOT / "mbi_drivers/native").glob("*.py"))
    for node, decorator in machine_code.decorated(path.read_text())
}


class Rp2Gpio(Board):
    """As much of an RP2350 as makes the drivers choose their Thumb kernels: no PIO, SPI or PWM."""

    ARCH, PIN_REPR, SPI = "armv7emsp", "Pin(GPIO%d, mode=OUT)", Spi
    # From pico-sdk's regs/addressmap.h, sio.h and io_bank0.h.
    SIO, SET_CLEAR, GPIO0_CTRL = 0xD0000000, ((0x18, 0x20), (0x1C, 0x24)), 0x40028004
    FUNCTIONS = {5: GPIO, 31: ("reset",)}
    facts = SimpleNamespace(inputs_only=())

    def __init__(self, bench, wires):
        super().__init__(bench, wires, "rp2", "RP2350", (1, 29, 0), 150_000_000)
        self.numbers = range(48)
        self._functions = dict.fromkeys(self.numbers, 31)
        self.map_set_clear(self.SIO, self.SET_CLEAR)
        for number in self.numbers:
            address = self.GPIO0_CTRL + 8 * number
            self.mem32.readers[address] = functools.partial(self._functions.get, number)
            self.mem32.writers[address] = functools.partial(self._select, number)

    def _select(self, number, function):
        self._functions[number] = function
        self.update(number)

    def route(self, number):
        return self.FUNCTIONS[self._functions[number]]

    def init_pin(self, number, is_output, level):
        if level is not None:
            self.set_latch(number, level)
        (self.outputs.add if is_output else self.outputs.discard)(number)
        self._select(number, 5)


# Twelve lanes, in both banks of GPIOs.
GPIOS = (*range(1, 12), 12, 33, 13, 34, 14, 35, 15, 36, 16, 37, 17, 38)
BOARDS = {"esp32": functools.partial(Esp32Board, mcu="s3"), "rp2": Rp2Gpio}
# The others would repeat, at length, what the ESP32 has already called.
ON_RP2 = ("on_off", "grey", "planes", *(name for name in WORKLOADS if name.startswith("rgb_sets")))
RUNS = [("esp32", name) for name in WORKLOADS] + [("rp2", name) for name in ON_RP2]


@functools.cache
def perform(board, workload, has_kernels=True):
    """What the models showed, and the calls of kernels that were made."""
    wires = (*WIRES, *range(WIRES[-1] + 1, WIRES[-1] + 4))
    stage = FakeStage(BOARDS[board], dict(zip(GPIOS, wires, strict=True)))
    stage.board.runtime.modules["framebuf"] = canvas
    emitter = stage.board.emitter
    if not has_kernels:
        emitter.arch = None
    shown = list(WORKLOADS[workload](stage))
    stage.close()
    stage.bench.assert_clean()
    assert bool(emitter.calls) == has_kernels
    return shown, emitter.calls


@functools.cache
def calls_of(kernel):
    return {
        call: outcome
        for run in RUNS
        for (*function, call), outcome in perform(*run)[1].items()
        if tuple(function) == KERNELS[kernel][:2]
    }


def builds():
    for kernel, (_, _, decorator) in KERNELS.items():
        for arch in ARCHITECTURES:
            if decorator == "viper" or arch.startswith("arm"):
                for version in COMPILERS:
                    is_quick = version == COMPILERS[-1] or kernel != "shift_lanes.scan"
                    marks = () if is_quick else pytest.mark.slow
                    yield pytest.param(kernel, version, arch, marks=marks)


@pytest.mark.parametrize(("board", "workload"), RUNS)
def test_the_models_show_the_same_with_kernels_as_with_their_twins(board, workload):
    assert perform(board, workload)[0] == perform("esp32", workload, False)[0]


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_workload_reaches_the_kernel(kernel):
    assert calls_of(kernel), "add one to workloads.py, and to ON_RP2 for a Thumb kernel"


@pytest.mark.parametrize(("kernel", "version", "arch"), list(builds()))
def test_every_build_does_the_same(kernel, version, arch):
    path, name, _ = KERNELS[kernel]
    built = machine_code.load(path, version, arch)[name]
    for call, expected in calls_of(kernel).items():
        run = functools.partial(machine_code.run, built, call, limit=20 * expected.instructions)
        if (version, arch) == BROKEN:
            with pytest.raises(Fault):
                run()
        else:
            result, changed, stores, *_ = run()
            assert (result, changed) == (expected.result, expected.changed)
            assert stores == expected.stores
