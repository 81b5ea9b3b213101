"""A panel's packer in numpy, for the fast mode. See panels/packers for the interface."""

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...panels.packers import RGB_LEVELS, levels

_HEADER_BYTES = 4
_BITS = np.arange(15, -1, -1, dtype=np.uint16)  # of a word, in sending order


class ArrayPacker:
    def __init__(self, sets: int, slots: int, latches: int) -> None:
        self._sets, self._latches = sets, latches
        self._sample = np.dtype(">u2" if sets > 2 else "u1")

    def order(self, pixels: Any) -> Any:
        return np.array(pixels, np.intp).reshape(-1, self._sets).T

    def load(self, curve: Any, scales: Any, shift: int, lanes: Sequence[int]) -> None:
        self._is_rgb, words = len(curve) == RGB_LEVELS, array("H", curve)
        levels.scale(curve, words, scales, shift, self._is_rgb)
        tables = np.split(np.array(words, np.uint16), (256, 512) if self._is_rgb else (32, 96))
        # For each level of each colour: its 16 samples, on that colour's lane of set 0.
        self._samples = [(each[:, None] >> _BITS & 1) << lane for each, lane in zip(tables, lanes)]

    def aim(self, picture: Any, orders: Sequence[Any], offsets: Sequence[int]) -> None:
        self._picture, self._orders, self._offsets = picture, orders, offsets

    def pack(self, number: int, data: bytearray) -> None:
        order = self._orders[number]
        has_led = order > 0
        at = (order + (self._offsets[number] - 1)) * has_led
        if self._is_rgb:
            picture = np.frombuffer(self._picture, np.uint8)
            red, green, blue = (picture[3 * at + colour] for colour in range(3))
        else:
            pixels = np.frombuffer(self._picture, "<u2")[at]
            red, green, blue = pixels >> 11, pixels >> 5 & 63, pixels & 31
        reds, greens, blues = self._samples
        fields = (reds[red] | greens[green] | blues[blue]) * has_led[..., None]
        samples = np.bitwise_or.reduce([each << 3 * n for n, each in enumerate(fields)])
        groups = np.frombuffer(data, np.uint8).reshape(self._latches, -1)
        groups[:, _HEADER_BYTES:] = (
            samples.astype(self._sample).view("u1").reshape(self._latches, -1)
        )
