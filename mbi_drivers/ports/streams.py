"""Reading and timing for clips, which on MicroPython allocate nothing."""

import sys

from . import IS_RP2, RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WRAP = 1 << 29  # every runtime's ticks wrap at a multiple of this
_time: "Any" = __import__("time")


def now_ms() -> int:
    if RUNTIME == "micropython":
        return int(_time.ticks_ms())
    return int(_time.monotonic_ns() // 1_000_000 % _WRAP)


def ms_since(start: int) -> int:
    return (now_ms() - start) % _WRAP


def read_into(stream: "Any", buffer: bytearray, count: int) -> bool:
    """Whether there were `count` bytes."""
    if RUNTIME == "micropython":
        return bool(stream.readinto(buffer, count) == count)
    return bool(stream.readinto(memoryview(buffer)[:count]) == count)


class SerialPort:
    """The port of MicroPython's REPL."""

    has_flow_control = IS_RP2  # USB has; on other boards this may be a UART

    def __init__(self) -> None:
        select = __import__("select")
        self.input, self.output = sys.stdin.buffer, sys.stdout.buffer
        self._poller = select.poll()
        self._poller.register(sys.stdin, select.POLLIN)

    def wait(self, timeout_ms: int) -> bool:
        """Whether there is something to read."""
        for _ in self._poller.ipoll(timeout_ms):
            return True
        return False
