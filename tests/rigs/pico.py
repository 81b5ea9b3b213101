"""Stock MicroPython on an emulated Raspberry Pi Pico, driven through its raw REPL."""

from posixpath import dirname

from littlefs import LittleFS

from .device import DeviceError, encode_source, output_or_raise
from .firmware import MICROPYTHON
from .package import as_bytes, package_files
from .rp2040.board import Board
from .rp2040.usb_serial import UsbSerial

__all__ = ["DeviceError", "Pico", "skip_without_firmware"]

FILESYSTEM_OFFSET, BLOCK_SIZE, BLOCK_COUNT = 0xA0000, 4096, 352
ENTER_RAW_REPL, INTERRUPT, END = b"\x01", b"\x03", b"\x04"
RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"

skip_without_firmware = MICROPYTHON.skip_if_missing


class Pico(Board):
    """`files` maps paths to contents; `package` puts mbi_drivers in /lib as "mpy" or "py"."""

    def __init__(self, files=None, package="mpy"):
        image = littlefs_image(package_files(package, "armv6m") | as_bytes(files))
        super().__init__(MICROPYTHON, FILESYSTEM_OFFSET, image)
        self._serial = UsbSerial(self.mcu, self._pause)
        self._started = False
        self._await_serial(lambda: self._serial.connected)
        self._reach_raw_prompt(ENTER_RAW_REPL)

    @property
    def output(self):
        """What the code given to `start` has printed so far."""
        printed = self._serial.received[len(b"OK") :].partition(END)[0]
        return printed.decode(errors="replace").replace("\r\n", "\n")

    def run(self, code, timeout_ms=None):
        self.start(code)
        try:
            return self.wait(timeout_ms)
        except TimeoutError as timeout:
            raise TimeoutError(f"{timeout}\n{self._break_in()}") from None

    def start(self, code):
        """Send `code` and return once the board has taken it, before it is compiled."""
        self._require_prompt()
        self._serial.received.clear()
        self._serial.write(encode_source(code) + b"\n" + END)
        self._await_serial(lambda: self._serial.received.startswith(b"OK"))
        self._started = True

    def wait(self, timeout_ms=None):
        """Finish the code given to `start`, and return or raise as `run` does."""
        if not self._started:
            raise RuntimeError("nothing was started")
        received = self._serial.received
        self._await_serial(
            lambda: received.endswith(END + b">") and received.count(END) >= 2, timeout_ms
        )
        self._started = False
        output, traceback, _prompt = received[len(b"OK") :].rsplit(END, 2)
        return output_or_raise(output, traceback)

    def interrupt(self):
        """Press Ctrl-C. `wait` then raises DeviceError, unless the code catches it."""
        self._serial.write(INTERRUPT)

    def soft_reset(self):
        self._require_prompt()
        self._reach_raw_prompt(END)

    def _break_in(self):
        """Say where the code was stuck, and leave the board fit for the next test if possible."""
        self.interrupt()
        try:
            return self.wait(timeout_ms=50)
        except DeviceError as error:
            return f"{error.output}{error}"
        except TimeoutError:
            return f"{self.output}(Ctrl-C had no effect)"

    def _reach_raw_prompt(self, keys):
        self._serial.received.clear()
        self._serial.write(keys)
        self._await_serial(lambda: self._serial.received.endswith(RAW_PROMPT))

    def _require_prompt(self):
        if self._started:
            raise RuntimeError("the board is still running earlier code: wait() for it first")


def littlefs_image(files):
    filesystem = LittleFS(block_size=BLOCK_SIZE, block_count=BLOCK_COUNT, prog_size=256)
    for name, content in files.items():
        if dirname(name):
            filesystem.makedirs(dirname(name), exist_ok=True)
        with filesystem.open(name, "wb") as file:
            file.write(content)
    filesystem.unmount()
    return filesystem.context.buffer
