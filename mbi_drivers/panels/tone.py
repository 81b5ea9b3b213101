"""From a picture's levels to grey values: gamma, brightness and white balance."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FULL = 1024


class Tone:
    """The tables for one kind of picture, laid out as levels.py describes."""

    def __init__(self, rgb: bool, gamma: float, max_value: int) -> None:
        self.sizes = (256, 256, 256) if rgb else (32, 64, 32)
        self.curve = array("H")
        curves: dict[int, Any] = {}
        for size in self.sizes:
            if size not in curves:
                # An on/off LED lights from half way up, whatever the gamma.
                power = gamma if max_value > 1 else 1
                levels = ((level / (size - 1)) ** power for level in range(size))
                curves[size] = array("H", (int(max_value * level + 0.5) for level in levels))
            self.curve.extend(curves[size])
        self.words = array("H", self.curve)
        self.scales: Any = None  # what `words` was worked out for, with `share`
        self.share = FULL
        self.loads: Any = None  # belongs to power.py

    def apply(self, scales: "tuple[int, ...]", share: int, shift: int) -> None:
        """Scale each colour, and all by `share`, in 1024ths. Allocates nothing."""
        level = 0
        for colour in range(3):
            scale = scales[colour] * share >> 10
            for _ in range(self.sizes[colour]):
                self.words[level] = self.curve[level] * scale >> 10 << shift
                level += 1
