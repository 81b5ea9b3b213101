"""The members of chips that have a gain. fields.py and current.py do the work."""

from .registers import Registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Gain(Registers):
    """For chips whose first field is the gain code."""

    def _check_words(self, words: "list[list[int]]") -> None:
        if self._full_ma:
            from .current import check

            check(self, words)

    def set_gain(
        self, gain: "Any", *, chip: "int | None" = None, lane: "int | None" = None
    ) -> None:
        """Set the nearest gain, 0.125 to 2, in every chip or in the `chip` and `lane` given."""
        from .fields import set_gain

        set_gain(self, gain, chip, lane)

    def set_current(
        self, current_ma: "Any", *, chip: "int | None" = None, lane: "int | None" = None
    ) -> None:
        """Set the nearest current, in every chip or in the `chip` and `lane` given."""
        from .fields import set_current

        set_current(self, current_ma, chip, lane)

    @property
    def gain(self) -> "Any":
        """The gain really set: one number, or one for each chip where they differ."""
        from .current import gain

        return gain(self)

    @gain.setter
    def gain(self, value: "Any") -> None:
        self.set_gain(value)

    @property
    def current_ma(self) -> "Any":
        """The current of a lit channel: one number, or one for each chip where they differ."""
        from .current import current_ma

        return current_ma(self)

    @current_ma.setter
    def current_ma(self, value: "Any") -> None:
        self.set_current(value)
