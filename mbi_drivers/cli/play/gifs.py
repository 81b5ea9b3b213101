"""Reads a GIF as a browser does: on a transparent screen, which is also what a cleared area shows.

Pillow's screen is opaque unless the first frame has a transparent colour, so two such frames go
in front. It takes the second to turn Pillow's screen into RGBA.
"""

import io
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

_FLAGS_AT, _HEADER_BYTES, _HAS_PALETTE = 10, 13, 0x80
_LEADING_FRAMES = 2
_CLEAR_PIXEL = bytes.fromhex(
    "21f904 05 0000 00 00"  # colour 0 is transparent, and the frame stays
    "2c 0000 0000 0100 0100 80 000000 ffffff"  # 1 x 1 in the corner, with a palette of its own
    "02 02 4401 00"  # colour 0, compressed
)


def frames(path: Path) -> Iterator[Image.Image]:
    data = path.read_bytes()
    flags = data[_FLAGS_AT]
    start = _HEADER_BYTES + (3 * (2 << (flags & 7)) if flags & _HAS_PALETTE else 0)
    with Image.open(
        io.BytesIO(data[:start] + _CLEAR_PIXEL * _LEADING_FRAMES + data[start:])
    ) as gif:
        gif.seek(_LEADING_FRAMES - 1)
        while True:
            gif.info["transparency"] = 0  # or it would clear to the background colour
            try:
                gif.seek(gif.tell() + 1)
            except EOFError:
                return
            frame = gif.copy()
            frame.info.pop("transparency", None)
            yield frame
