"""Stock CircuitPython on an emulated Raspberry Pi Pico. GP28 and GP29 belong to the rig."""

from importlib.util import find_spec
from pathlib import Path

from .device import DeviceError, encode_source, output_or_raise
from .fat12 import fat12_image
from .firmware import CIRCUITPYTHON
from .package import as_bytes, package_files
from .rp2040.board import Board

__all__ = ["CircuitPython", "DeviceError", "library", "run_circuitpython", "skip_without_firmware"]

AGENT = Path(__file__).with_name("on_device") / "circuitpython_agent.py"
FILESYSTEM_OFFSET = 0x100000
END = b"\x04"
CHUNK_BYTES, CHUNK_MS = 32, 0.25  # One UART FIFO, and time enough for the agent to take it.
BOOT_SLICE_MS, BOOT_SKIP_NS, BOOT_SLICES = 0.02, 2_000_000, 30_000

skip_without_firmware = CIRCUITPYTHON.skip_if_missing


class CircuitPython(Board):
    """One boot that serves many runs. Pins stay claimed until the code releases them."""

    def __init__(self, files=None, package="py"):
        if package == "mpy":
            raise ValueError("CircuitPython cannot load MicroPython's .mpy files")
        contents = package_files(package, native=False) | as_bytes(files)
        contents.setdefault("code.py", AGENT.read_bytes())
        super().__init__(CIRCUITPYTHON, FILESYSTEM_OFFSET, fat12_image(contents))
        self._received = bytearray()
        self._started = False
        self.mcu.uart[0].on_byte = self._on_byte
        self._boot()

    def run(self, code, timeout_ms=None):
        self.start(code)
        return self.wait(timeout_ms)

    def start(self, code):
        if self._started:
            raise RuntimeError("the board is still running earlier code: wait() for it first")
        self._received.clear()
        self._started = True
        message, uart = encode_source(code) + END, self.mcu.uart[0]
        for offset in range(0, len(message), CHUNK_BYTES):
            self.idle(CHUNK_MS)
            self.run_until(lambda: uart.rx_fifo.empty)
            for byte in message[offset : offset + CHUNK_BYTES]:
                uart.feed_byte(byte)

    def wait(self, timeout_ms=None):
        if not self._started:
            raise RuntimeError("nothing was started")
        self._await_serial(lambda: self._received.count(END) >= 2, timeout_ms)
        self._started = False
        output, traceback, _ = self._received.split(END)
        return output_or_raise(output, traceback)

    def _boot(self):
        """Start-up is mostly busy-waiting, such as a second for safe mode: hurry the clock."""
        for _ in range(BOOT_SLICES):
            self.idle(BOOT_SLICE_MS)
            if self._received:
                return
            self.mcu.clock.tick(BOOT_SKIP_NS)
        raise TimeoutError("CircuitPython did not run code.py")

    def _on_byte(self, byte):
        self._received.append(byte)
        if byte == END[0]:
            self._pause()


def library(module):
    """`files` that put a single-file library installed on the host into /lib."""
    return {f"lib/{module}.py": Path(find_spec(module).origin).read_bytes()}


def run_circuitpython(code, bench=None, outputs=(), inputs=(), files=None, timeout_ms=None):
    """Run one script on a freshly booted board and return what it printed."""
    with CircuitPython(files) as board:
        if bench is not None:
            board.wire(bench, outputs, inputs)
        return board.run(code, timeout_ms)
