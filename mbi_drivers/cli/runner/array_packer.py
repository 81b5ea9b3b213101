"""The packers in numpy, for the fast mode. panels/packers has their plain twins."""

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...graphics import Format
from ...panels.packers import levels

_HEADER_BYTES = 4
_BITS = np.arange(15, -1, -1, dtype=np.uint16)  # of a word, in sending order


def _colours(picture: Any, at: Any, is_rgb: int) -> Sequence[Any]:
    if is_rgb:
        return [np.frombuffer(picture, np.uint8)[3 * at + colour] for colour in range(3)]
    pixels = np.frombuffer(picture, "<u2")[at]
    return pixels >> 11, pixels >> 5 & 63, pixels & 31


def pack_planes(order: Any, planes: bytearray, picture: Any, plan: Any) -> None:
    """As planes_plain.pack()."""
    is_rgb, clocks, line_bytes, lines, greens, blues = plan[:6]
    entries, pairs = np.frombuffer(plan, "<u8", offset=24), np.array(order, np.intp).reshape(-1, 2)
    numbers = pairs[pairs[:lines, :1] + np.arange(clocks)]  # by line, clock and set
    at = (numbers + pairs[:lines, 1, None, None] - 1) * (numbers > 0)
    red, green, blue = (each.astype(np.intp) for each in _colours(picture, at, is_rgb))
    fields = (entries[red] | entries[greens // 8 + green] | entries[blues // 8 + blue]) * (
        numbers > 0
    )
    both = fields[..., 0] | fields[..., 1] << np.uint64(3)
    shifts = np.array(
        [32 * (bit // 5) + 6 * (bit % 5) for bit in range(line_bytes // clocks)], "u8"
    )
    planes[: lines * line_bytes] = (both[:, None] >> shifts[:, None]).astype("u1").tobytes()


class ArrayPacker:
    def __init__(self, sets: int, slots: int, latches: int) -> None:
        self._sets, self._latches = sets, latches
        self._sample = np.dtype(">u2" if sets > 2 else "u1")

    def order(self, pixels: Any) -> Any:
        return np.array(pixels, np.intp).reshape(-1, self._sets).T

    def load(self, form: Format, curve: Any, scales: Any, shift: int, lanes: Sequence[int]) -> None:
        self._is_rgb, words = form.is_rgb, array("H", curve)
        levels.scale(curve, words, scales, shift, self._is_rgb)
        tables = np.split(np.array(words, np.uint16), form.starts[1:3])
        # For each level of each colour: its 16 samples, on that colour's lane of set 0.
        self._samples = [(each[:, None] >> _BITS & 1) << lane for each, lane in zip(tables, lanes)]

    def aim(self, picture: Any, orders: Sequence[Any], offsets: Sequence[int]) -> None:
        self._picture, self._orders, self._offsets = picture, orders, offsets

    def pack(self, number: int, data: bytearray) -> None:
        order = self._orders[number]
        has_led = order > 0
        at = (order + (self._offsets[number] - 1)) * has_led
        red, green, blue = _colours(self._picture, at, self._is_rgb)
        reds, greens, blues = self._samples
        fields = (reds[red] | greens[green] | blues[blue]) * has_led[..., None]
        samples = np.bitwise_or.reduce([each << 3 * n for n, each in enumerate(fields)])
        groups = np.frombuffer(data, np.uint8).reshape(self._latches, -1)
        groups[:, _HEADER_BYTES:] = (
            samples.astype(self._sample).view("u1").reshape(self._latches, -1)
        )
