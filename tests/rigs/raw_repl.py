"""MicroPython's raw REPL and file system, as both emulated Picos have them."""

from posixpath import dirname

from littlefs import LittleFS

from .device import DeviceError, encode_source, output_or_raise
from .emulated import Emulated
from .package import for_linked_build

BLOCK_SIZE = 4096
ENTER_RAW_REPL, INTERRUPT, END = b"\x01", b"\x03", b"\x04"
RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"


class RawRepl(Emulated):
    """For a board whose `_serial` has `connected`, `received` and `write`."""

    PLATFORM = "rp2"
    is_linked = False
    _started = False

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
        code = for_linked_build(code, self.PLATFORM) if self.is_linked else code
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

    def _enter_raw_repl(self):
        self._await_serial(lambda: self._serial.connected)
        self._reach_raw_prompt(ENTER_RAW_REPL)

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


def littlefs_image(files, block_count):
    # As the firmware's, whose cache lets a folder hold files of up to 512 bytes in its own blocks.
    sizes = {"read_size": 32, "prog_size": 256, "cache_size": 1024}
    filesystem = LittleFS(block_size=BLOCK_SIZE, block_count=block_count, **sizes)
    for name, content in files.items():
        if dirname(name):
            filesystem.makedirs(dirname(name), exist_ok=True)
        with filesystem.open(name, "wb") as file:
            file.write(content)
    filesystem.unmount()
    return filesystem.context.buffer
