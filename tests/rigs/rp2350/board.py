"""An emulated Pico 2 that runs only when asked to. main.js describes the messages."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from ..device import DeviceError
from ..emulated import Emulated
from ..rp2040.wiring import Release

HERE = Path(__file__).parent


def skip_without_emulator():
    if not shutil.which("node"):
        pytest.skip("the emulated Pico 2 needs Node.js, and `node` is not on the PATH")
    if not (HERE / "node_modules" / "rp2350js").exists():
        pytest.skip("the npm package rp2350js is not installed: run `make emulator`")


class Board(Emulated):
    def __init__(self, firmware, filesystem_offset, filesystem):
        if not firmware.path.exists():
            raise FileNotFoundError(firmware.missing_reason)
        self.now_ns = 0
        self.releases = []
        self._bench, self._outputs, self._inputs = None, {}, []
        self._keys = bytearray()
        self._serial = SimpleNamespace(
            received=bytearray(), connected=False, write=self._keys.extend
        )
        with tempfile.TemporaryDirectory() as scratch:
            image = Path(scratch, "filesystem")
            image.write_bytes(filesystem)
            self._node = subprocess.Popen(
                ["node", HERE / "main.js", firmware.path, image, str(filesystem_offset)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
            self._run_to(0)

    def wire(self, bench, outputs=(), inputs=()):
        """Connect GPIO n to `bench.pin(n)`, in place of any earlier wiring.

        PWM is declared through `pin.pwm`. An output that is not driven makes no edge: it is
        logged in `releases`.
        """
        self.unwire()
        self.releases = []
        self._bench = bench
        self._outputs = {number: bench.pin(number) for number in outputs}
        self._inputs = [bench.pin(number) for number in inputs]
        # The emulator keeps the time, so `pin.pwm` must not add a charge of its own.
        self._write_ns, bench.write_ns = bench.write_ns, 0
        self._run_to(0, wiring={"outputs": list(outputs), "inputs": list(inputs)})

    def unwire(self):
        if self._bench is not None:
            self._bench.write_ns = self._write_ns
            self._bench, self._outputs, self._inputs = None, {}, []
            self._run_to(0, wiring={"outputs": [], "inputs": []})

    def close(self):
        if self._node.poll() is None:
            self.unwire()
        self._node.communicate()  # It ends with its input.

    def _run_to(self, end_ns, wiring=None):
        request = {"untilNs": end_ns, "keys": list(self._keys), "wiring": wiring}
        self._keys.clear()
        try:
            reply = self._exchange(request)
            while not reply["done"]:
                reply = self._exchange([pin.level for pin in self._inputs])
        except BaseException:
            self._node.kill()  # Half an exchange cannot be resumed.
            self._node.wait()
            raise
        self._serial.received.extend(reply["printed"])
        self._serial.connected = reply["connected"]

    def _exchange(self, message):
        self._node.stdin.write(json.dumps(message).encode() + b"\n")
        self._node.stdin.flush()
        line = self._node.stdout.readline()
        if not line:
            raise DeviceError("the emulator stopped: its reason is on stderr")
        reply = json.loads(line)
        self._show(reply["changes"])
        self.now_ns = reply["nowNs"]
        self._advance_bench(self.now_ns)
        return reply

    def _show(self, changes):
        for at_ns, number, state in changes:
            pin = self._outputs[number]
            if isinstance(state, int):
                pin.drive(state, at_ns)
            elif isinstance(state, list):
                self._advance_bench(at_ns)
                pin.pwm(*state)
            else:
                self.releases.append(Release(at_ns, number, state))
                if pin.wave:  # A released pin makes no edge, but it does end its PWM.
                    pin.drive(pin.level, at_ns)

    def _advance_bench(self, to_ns):
        """Time passes for the chips even while no pin moves."""
        if self._bench is not None:
            self._bench.wait_us(max(0, to_ns - self._bench.now) / 1000)
