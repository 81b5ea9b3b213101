"""A simulated panel's light as an image that compresses well."""

import numpy as np
from PIL import Image

from mbi_drivers.cli.common.picture import Picture

_UNLIT = 30  # so that a dark LED differs from the gap beside it


def squares(picture: Picture, pitch: int, gap: int) -> Image.Image:
    """Each LED takes `pitch` pixels each way, of which `gap` are black."""
    leds = np.maximum(np.array(picture.for_screen(), np.uint8), _UNLIT)
    cell = np.pad(np.ones((pitch - gap, pitch - gap, 1), np.uint8), ((0, gap), (0, gap), (0, 0)))
    return Image.fromarray(np.kron(leds, cell))
