"""Gain codes, and the currents that they give."""

from ..._guards import collapse, number, spread
from .registers import Registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..limits import PerChip
    from .registers import Field, Words

# A code's top bit picks a band, and the gain is (offset + 3 x its other bits) / divisor. For each
# number of codes, (offset, divisor) of the low band and of the high one.
_BANDS = {256: ((128, 1024), (128, 256)), 64: ((32, 256), (33, 65))}


def decode(code: int, codes: int) -> float:
    offset, divisor = _BANDS[codes][2 * code // codes]
    return (offset + 3 * (code % (codes // 2))) / divisor


def encode(gain: float, codes: int, highest: float = 2) -> int:
    """The code whose gain is nearest, unless that is over `highest` and `gain` is not."""
    half = codes // 2
    low, high = [
        band * half + min(half - 1, max(0, round((gain * divisor - offset) / 3)))
        for band, (offset, divisor) in enumerate(_BANDS[codes])
    ]
    code = low if gain - decode(low, codes) <= decode(high, codes) - gain else high
    return code - 1 if code and gain <= highest < decode(code, codes) else code


class Gain(Registers):
    """A mixin for chips with a field `gain_code`, of 64 or 256 codes."""

    gain_code: "Field"

    def _gains(self, words: "Words") -> "list[float]":
        return [self._gain_of(code) for code in type(self).gain_code.read(words)]

    def _gain_of(self, code: int) -> float:
        return decode(code, type(self).gain_code.codes)

    def _code_for(self, gain: float, highest: float) -> int:
        return encode(gain, type(self).gain_code.codes, highest)

    def _currents(self, words: "Words | None" = None) -> "list[float]":
        full_ma, gains, chips = (
            self._rating.known_ma(),
            self._gains(words or self._words),
            self.chips,
        )
        return [full_ma[at // chips] * gain for at, gain in enumerate(gains)]

    def _current_index(self, lane: int, chip: int, output: int) -> int:
        return lane * self.chips + chip

    def _settings_version(self) -> object:
        return self._words

    def _check_start(self) -> None:
        self._check_words(self._words)

    def _check_words(self, words: "Words") -> None:
        if self._rating.full_ma:
            self._rating.check_current(self._currents(words), "use a lower gain= or a larger rext")

    def _put_gains(self, words: "Words", gains: "PerChip | None", chips: "Any" = None) -> "Words":
        chips, field = chips or range(len(words[0])), type(self).gain_code
        known: dict[tuple[float, float], int] = {}  # a tile has 132 chips, and floats are slow
        limit, count = self._rating.iout_ma, self.chips
        for at, gain in zip(chips, () if gains is None else spread("gain", gains, len(chips))):
            highest = limit / self._rating.full_ma[at // count] if self._rating.full_ma else 2
            asked = number("gain", gain, 0.125, 2), highest
            if asked not in known:
                known[asked] = self._code_for(gain, highest)
            field.put(words, known[asked], (at,))
        return words

    def _turn_down(self, gain: float) -> None:
        if self._gains(self._words) == self._gains(self._default_words()):
            self.set_gain(gain)

    def set_gain(
        self, gain: "PerChip", *, chip: "int | None" = None, lane: "int | None" = None
    ) -> None:
        """Set the nearest gain, 0.125 to 2, in every chip or in the `chip` and `lane` given."""
        draft = self._draft(chip, lane)
        gains = spread("gain", gain, len(draft.chips))
        self._commit(self._put_gains(draft.words, gains, draft.chips))

    def set_current(
        self, current_ma: "PerChip", *, chip: "int | None" = None, lane: "int | None" = None
    ) -> None:
        """Set the nearest current, in every chip or in the `chip` and `lane` given."""
        gains = self._draft(chip, lane).gains_for(current_ma, self._rating)
        self.set_gain(gains, chip=chip, lane=lane)

    @property
    def gain(self) -> "Any":
        """The gain really set: one number, or one for each chip where they differ."""
        return collapse(self._gains(self._words))

    @gain.setter
    def gain(self, value: "Any") -> None:
        self.set_gain(value)

    @property
    def current_ma(self) -> "Any":
        """The current of a lit channel: one number, or one for each chip where they differ."""
        return collapse(self._currents())

    @current_ma.setter
    def current_ma(self, value: "Any") -> None:
        self.set_current(value)
