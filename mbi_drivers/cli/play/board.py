"""Streams frames to a MicroPython board. Its side is panels/streaming.py."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os.path import realpath
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from PIL import Image

from ...graphics.blocks import ESCAPE, ESCAPED
from ...panels.streaming import READY
from ..common import CliError, discovery
from .encoding import END, Encoder
from .media import Size
from .pacing import Show

# Of the 128,000 that a Pico reads in a second: the rest is its time for drawing and showing.
BYTES_A_SECOND = 80_000
_UART_BITS_A_BYTE = 10
_UART_SHARE = 0.9  # the rest is for escapes, and for the board's answer
# USB vendors of UART bridges: FTDI, Prolific, Silicon Labs and WCH.
_BRIDGES = (0x0403, 0x067B, 0x10C4, 0x1A86)
_CTRL_C, _END_OF_OUTPUT = b"\x03", b"\x04"
_CONTROL_KEYS = (1, 2, 3, 4)
_RGB_HEAP_A_PIXEL = 8  # the frame, the panel's copy of it, and some to spare

_OPEN = """\
import gc, sys, wiring
from mbi_drivers.panels import Panel
from mbi_drivers.panels.streaming import serve
display = getattr(wiring, 'display', None)
gc.collect()
"""
_FACTS = "isinstance(display, Panel) and (display.width, display.height, gc.mem_free())"
# A panel that the CPU scans would be dark while a frame arrives.
_SERVE = """\
if display.background is False:
 display.background = True
serve(display, %d)
"""


def escaped(data: bytes) -> bytes:
    for byte in (ESCAPE, *_CONTROL_KEYS):
        data = data.replace(bytes([byte]), bytes([ESCAPE, byte ^ ESCAPED]))
    return data


def bytes_a_second(serial: Any, platform: str) -> int:
    """A board's own USB ignores the baud rate, and a UART does not."""
    ports = discovery.serial_ports()
    vendor = next((p.vid for p in ports if realpath(p.device) == realpath(serial.port)), None)
    if vendor in _BRIDGES or (vendor is None and platform == "esp32"):
        return round(_UART_SHARE * int(serial.baudrate) / _UART_BITS_A_BYTE)
    return BYTES_A_SECOND


class Board:
    def __init__(self, transport: Any) -> None:
        self.transport = transport
        try:
            transport.exec(_OPEN)
        except TransportExecError as error:
            if "no module named 'wiring'" in str(error):
                raise CliError("the board has no wiring.py: run `mbi install --board FILE`")
            if "no module named 'mbi_drivers" in str(error):
                raise CliError("the board's drivers are missing or too old: run `mbi install`")
            if '"wiring.py", line 1\r\nSyntaxError' in str(error):
                raise CliError(
                    "the board cannot read line 1 of its wiring.py. `mbi install --board FILE` "
                    "checks a file, and converts one that is UTF-16 or has a byte-order mark"
                )
            raise
        facts = transport.eval(_FACTS)
        if not facts:
            raise CliError("the board's wiring.py must make a panel called `display`")
        width, height, free = facts
        self.size: Size = width, height
        self.has_room_for_rgb: bool = free >= _RGB_HEAP_A_PIXEL * width * height

    @contextmanager
    def streaming(self, lossless: bool) -> Iterator[Show]:
        encoder, serial = Encoder(self.size, lossless), self.transport.serial
        budget = bytes_a_second(serial, self.transport.eval("sys.platform"))

        def show(picture: Image.Image, seconds: float) -> None:
            # Encoded while the board is busy with the frame before.
            frame = escaped(encoder.frame(picture, 0, round(budget * seconds)))
            self._wait_until_ready()
            serial.write(frame)

        self.transport.exec_raw_no_follow(_SERVE % encoder.largest)
        try:
            yield show
            self._wait_until_ready()
            serial.write(END)
            if traceback := self.transport.follow(serial.timeout)[1]:
                raise TransportExecError(1, traceback.decode(errors="replace"))
        except BaseException:
            with suppress(OSError):
                serial.write(_CTRL_C)
            raise

    def _wait_until_ready(self) -> None:
        serial, heard = self.transport.serial, b""
        while READY not in heard and _END_OF_OUTPUT not in heard:
            more = serial.read(1) + serial.read(serial.in_waiting)
            if not more:
                raise TransportError("it does not answer")
            heard += more
        if _END_OF_OUTPUT in heard:
            rest = heard.partition(_END_OF_OUTPUT)[2]
            if _END_OF_OUTPUT not in rest:
                rest += serial.read_until(_END_OF_OUTPUT)
            if traceback := rest.partition(_END_OF_OUTPUT)[0]:
                raise TransportExecError(1, traceback.decode(errors="replace"))
            raise TransportError("it stopped waiting for frames")
