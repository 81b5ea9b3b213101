"""The board's side of `mbi play`: a clip's frames, from the REPL's serial port.

The PC escapes the REPL's control keys, so Ctrl-C stays on and works even inside a frame.
"""

from ..ports.streams import SerialPort, ms_since, now_ms, read_into
from .clips import END, FRAME_HEADER_BYTES, Decoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .panel import Panel

READY = b"\x06"  # for a frame. The PC waits for this, so that no queue of frames builds up.
SILENCE_MS = 5000
_CHUNK_BYTES = 512


def serve(display: "Panel[Any]", largest: int) -> None:
    """Show frames until the PC ends them or falls silent."""
    port, decoder, chunk = SerialPort(), Decoder(display, largest), bytearray(_CHUNK_BYTES)

    def receive(buffer: bytearray, length: int) -> None:
        state = 0
        while state >> 1 < length:
            count = min(length - (state >> 1), _CHUNK_BYTES)
            read_into(port.input, chunk, count)
            state = decoder.kernel.unescape(chunk, count, buffer, state)

    port.output.write(READY)
    while True:
        asked = now_ms()
        while not port.wait(10 if display.background is True else 0):
            if ms_since(asked) > SILENCE_MS:
                return
            display.refresh()
        receive(decoder.header, FRAME_HEADER_BYTES)
        if decoder.header[0] == END:
            return
        receive(decoder.data, decoder.length())
        if port.has_flow_control:
            port.output.write(READY)  # the PC's delay then passes while this frame is drawn
        decoder.show()
        if not port.has_flow_control:
            port.output.write(READY)
