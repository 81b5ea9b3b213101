"""A panel's options, as the grey value that each level of each colour gets."""

from array import array

from .._guards import FULL, const
from ..graphics import RGB565

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..graphics import Format

    Words = array[int]

_FRACTION_BITS = const(6)  # so that a shallow grey is rounded only once, after it has been dimmed
_DEEPEST_WITH_FRACTION = const(65535 >> _FRACTION_BITS)


class Levels:
    """Every share here is in 1024ths."""

    level = brightness = left = FULL
    """What the limit has left of the brightness; and what of that was left to the values."""

    _gamma = 0.0

    def __init__(self, max_value: int) -> None:
        fraction = _FRACTION_BITS if 1 < max_value <= _DEEPEST_WITH_FRACTION else 0
        self._max_value, self._top = max_value, max_value << fraction
        self.dropped = 10 + fraction
        """The bits that a level of a curve, times a share, has below a whole grey value."""
        self._scales = array("H", (FULL, FULL, FULL, self.dropped))

    def configure(self, options: "dict[str, Any]") -> None:
        # An on/off LED lights from half way up, whatever the gamma.
        gamma = options["gamma"] if self._max_value > 1 else 1
        if gamma != self._gamma:
            self._curves: dict[Format, Words] = {}
            self._gamma = gamma
            self.curve(RGB565)
        self.lanes = tuple([options["colours"].upper().index(each) for each in "RGB"])
        """Where in a pixel's three channels red, green and blue go."""
        self.balance = tuple([round(FULL * each) for each in options["white_balance"]])
        self.brightness = round(FULL * options["brightness"])

    def curve(self, form: "Format") -> "Words":
        """A table of grey values at full brightness. It is made on first use."""
        return self._curves.get(form) or self._make_curve(form)

    def _make_curve(self, form: "Format") -> "Words":
        curve, parts = array("H"), {}
        for size in form.levels:
            if size not in parts:
                levels = ((level / (size - 1)) ** self._gamma for level in range(size))
                parts[size] = array("H", (int(self._top * each + 0.5) for each in levels))
            curve.extend(parts[size])
        self._curves[form] = curve
        return curve

    def scales(self, left: int) -> "Words":
        """As packers.levels.scale() takes them, with that much of the dimming left to it."""
        self.left = left
        for colour in range(3 if self._max_value > 1 else 0):  # on/off chips are dimmed through OE
            self._scales[colour] = self.balance[colour] * left + 512 >> 10
        return self._scales
