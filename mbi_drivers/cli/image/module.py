"""Packs frames, and writes them as a module. docs/drawing.md has the format."""

import textwrap
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ...graphics.sprites import VERSION

Frame = NDArray[np.int32]
"""Rows of RGB565, or of _CLEAR."""

_CLEAR = -1
_NO_KEY = -1  # as `blit` takes it
_COLOURS = 1 << 16
_HALF_OPAQUE = 128
_PALETTE_BITS = (1, 4, 8)
_LINE_BYTES = 20
# Of MicroPython's heap, beside the pixels: the module, and a frame's objects.
_MODULE_BYTES, _FRAME_BYTES = 400, 120


def as_frame(picture: Image.Image) -> Frame:
    """The colours are those that `rgb()` gives."""
    red, green, blue, alpha = np.moveaxis(np.asarray(picture, np.int32), 2, 0)
    colours = red >> 3 << 11 | green >> 2 << 5 | blue >> 3
    return np.where(alpha >= _HALF_OPAQUE, colours, _CLEAR).astype(np.int32)


class Sprite:
    def __init__(self, frames: Sequence[Frame], durations: Sequence[int]) -> None:
        pixels = np.stack(frames)
        _, self.height, self.width = pixels.shape
        self._durations = durations
        clear = pixels == _CLEAR
        self.is_blank = bool(clear.all())

        self._key, self._keyed = _NO_KEY, []
        if clear.any():
            # The rarest colour stands for transparent. Nearly always, no pixel has it.
            self._key = int(np.bincount(pixels[~clear], minlength=_COLOURS).argmin())
            self._keyed = [f"({at}, {x}, {y})" for at, y, x in np.argwhere(pixels == self._key)]
            pixels[clear] = self._key

        self._bits, self._palette = 16, b""
        self.frames = [frame.astype("<u2").tobytes() for frame in pixels]
        colours = np.unique(pixels)
        if bits := next((bits for bits in _PALETTE_BITS if len(colours) <= 1 << bits), None):
            palette = colours.astype("<u2").tobytes()
            packed = [_pack(np.searchsorted(colours, frame), bits) for frame in pixels]
            if len(palette) + sum(map(len, packed)) < 2 * pixels.size:
                self._bits, self._palette, self.frames = bits, palette, packed

    @property
    def heap_bytes(self) -> int:
        frames = sum(len(frame) + _FRAME_BYTES for frame in self.frames)
        return _MODULE_BYTES + len(self._palette) + frames

    @property
    def import_bytes(self) -> int:
        """A board's compiler holds the frame that it is reading twice."""
        return self.heap_bytes + len(self.frames[0])

    def source(self) -> str:
        """Only numbers get into it: nothing of a file's name or metadata."""
        lines = [
            "# Written by `mbi image`. Draw it with display.image(module, x, y, frame=0).",
            "# fmt: off",
            f"MBI_IMAGE = {VERSION}",
            f"width = {self.width}",
            f"height = {self.height}",
            f"durations = {_tuple([str(ms) for ms in self._durations])}",
            f"BITS = {self._bits}",
            f"KEY = {self._key}",
            f"KEYED = {_tuple(self._keyed)}",
            f"PALETTE = (\n{_literal(self._palette)}\n)",
            "FRAMES = (",
            *(_literal(frame) + "," for frame in self.frames),
            ")",
        ]
        return "\n".join(lines) + "\n"


def _pack(indices: NDArray[np.intp], bits: int) -> bytes:
    """Each row starts on a byte, and a byte's first pixel is in its high bits."""
    spread = np.unpackbits(indices.astype(np.uint8)[..., None], axis=2)[..., -bits:]
    return np.packbits(spread.reshape(len(indices), -1), axis=1).tobytes()


def _tuple(items: Sequence[str]) -> str:
    text = textwrap.fill(" ".join(item + "," for item in items), 80, subsequent_indent="    ")
    return f"({text})"


def _literal(data: bytes) -> str:
    parts = (data[at : at + _LINE_BYTES] for at in range(0, len(data), _LINE_BYTES))
    return "\n".join('    b"\\x' + part.hex(" ").replace(" ", "\\x") + '"' for part in parts) or (
        '    b""'
    )
