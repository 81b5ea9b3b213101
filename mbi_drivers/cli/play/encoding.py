"""Turns pictures into a clip's frames. docs/playing.md has the format."""

import struct
from collections.abc import Iterable
from itertools import groupby
from operator import mul

from PIL import Image

from ...graphics.blocks import EXACT, FLAT, KEEP, SHADED
from ...panels import clips
from .media import Size

END = bytes([clips.END]).ljust(clips.FRAME_HEADER_BYTES, b"\0")
LONGEST_MS = 0xFFFF

_LONGEST_RUN = 64
_SHADED_BYTES, _EXACT_BYTES = 8, 32
_WEIGHTS = bytes([0, 5, 11, 16]).ljust(256, b"\0")  # the second colour's sixteenths in each shade
_GOOD_ENOUGH = 16 * 3 * 2**2  # squared error: RGB565 itself is about 2 levels out
_RED, _GREEN, _BLUE = (
    [round(level * top / 255) << shift for level in range(256)]
    for top, shift in ((31, 11), (63, 5), (31, 0))
)

Block = tuple[bytes, bytes, bytes]  # 16 reds, greens and blues


def _blocks(picture: Image.Image) -> list[Block]:
    width, height = (-(-side // 4) * 4 for side in picture.size)
    # The edges are repeated, so that pixels which nobody sees bring no new colour to a block.
    padded = picture.crop((0, 0, width, height))
    for x in range(picture.width, width):
        padded.paste(padded.crop((x - 1, 0, x, height)), (x, 0))
    for y in range(picture.height, height):
        padded.paste(padded.crop((0, y - 1, width, y)), (0, y))
    columns = [padded.crop((x, 0, x + 4, height)).split() for x in range(0, width, 4)]
    bands = [[band.tobytes() for band in column] for column in columns]
    return [
        (red[at : at + 16], green[at : at + 16], blue[at : at + 16])
        for at in range(0, 4 * height, 16)
        for red, green, blue in bands
    ]


def _exact(block: Block) -> bytes:
    return struct.pack("<16H", *[_RED[r] | _GREEN[g] | _BLUE[b] for r, g, b in zip(*block)])


def _approximate(block: Block) -> tuple[int, bytes, float]:
    """Its kind, its bytes and their squared error, from a straight line through its colours."""
    sums = [sum(band) for band in block]
    spreads = [sum(map(mul, band, band)) - total * total / 16 for band, total in zip(block, sums)]
    if sum(spreads) <= _GOOD_ENOUGH / 4:
        return FLAT, _colour(total / 16 for total in sums), 0
    lead = spreads.index(max(spreads))
    red, green, blue = [
        sum(map(mul, band, block[lead])) - total * sums[lead] / 16
        for band, total in zip(block, sums)
    ]
    along = [red * r + green * g + blue * b for r, g, b in zip(*block)]
    low = min(along)
    scale = 3.999 / (max(along) - low)
    choices = bytes([int((place - low) * scale) for place in along])

    # The two colours that suit those choices best, by least squares.
    weights = choices.translate(_WEIGHTS)
    mean = sum(weights) / 16
    spread = sum(map(mul, weights, weights)) - 16 * mean * mean
    slopes = [(sum(map(mul, weights, b)) - mean * total) / spread for b, total in zip(block, sums)]
    first = [total / 16 - slope * mean for total, slope in zip(sums, slopes)]
    last = [start + 16 * slope for start, slope in zip(first, slopes)]
    rows = bytes([a | b << 2 | c << 4 | d << 6 for a, b, c, d in struct.iter_unpack("4B", choices)])
    error = sum(spreads) - spread * sum(map(mul, slopes, slopes))
    return SHADED, _colour(first) + _colour(last) + rows, error


def _colour(parts: Iterable[float]) -> bytes:
    red, green, blue = [0 if part < 0 else 255 if part > 255 else round(part) for part in parts]
    return (_RED[red] | _GREEN[green] | _BLUE[blue]).to_bytes(2, "little")


class Encoder:
    """Each frame holds what differs from the one before, so every frame must be delivered."""

    def __init__(self, size: Size, lossless: bool) -> None:
        count = -(-size[0] // 4) * -(-size[1] // 4)
        self._lossless = lossless
        self._held: list[Block | None] = [None] * count
        self._errors = [0.0] * count
        self.usual_bytes = _SHADED_BYTES * count
        self.largest = 3 * size[0] * size[1] if lossless else (_EXACT_BYTES + 1) * count

    def frame(self, picture: Image.Image, ms: int, budget: int) -> bytes:
        """What the changed blocks leave of `budget` bytes goes to making the worst ones exact."""
        kind = clips.RGB if self._lossless else clips.BLOCKS
        data = picture.tobytes() if self._lossless else self._changes(_blocks(picture), budget)
        return struct.pack("<BH", kind, ms) + len(data).to_bytes(3, "little") + data

    def _changes(self, blocks: list[Block], budget: int) -> bytes:
        coded, errors = [(KEEP, b"")] * len(blocks), self._errors
        for at, block in enumerate(blocks):
            if block != self._held[at]:
                kind, data, errors[at] = _approximate(block)
                coded[at], self._held[at] = (kind, data), block
                budget -= len(data)
        for at in sorted(range(len(blocks)), key=errors.__getitem__, reverse=True):
            budget -= _EXACT_BYTES - len(coded[at][1]) + 2  # it may split a run in three
            if budget < 0 or errors[at] <= _GOOD_ENOUGH:
                break
            coded[at], errors[at] = (EXACT, _exact(blocks[at])), 0
        while coded and coded[-1][0] == KEEP:
            coded.pop()
        result = bytearray()
        for kind, group in groupby(coded, key=lambda each: each[0]):
            parts = [data for _, data in group]
            for at in range(0, len(parts), _LONGEST_RUN):
                run = parts[at : at + _LONGEST_RUN]
                result += bytes([kind << 6 | len(run) - 1]) + b"".join(run)
        return bytes(result)
