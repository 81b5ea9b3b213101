"""The output for on/off chips that have no greys, which are dimmed through OE."""

from ..._guards import FULL
from .any_wiring import AnyWiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...graphics import Format
    from ..levels import Levels


class OnOff(AnyWiring):
    _wanted = FULL  # what the limit has left of the brightness

    def configure(self, options: "dict[str, Any]") -> None:
        level, balance = round(FULL * options["brightness"]), options["white_balance"]
        self._dim(min(level, self._wanted) if options["limit_ma"] else level, balance)

    def set_levels(self, levels: "Levels", form: "Format") -> None:
        AnyWiring.set_levels(self, levels, form)
        self._wanted = levels.level

    def show(self) -> None:
        """OE goes down before the frame that needs it, and up after."""
        if self._wanted < self._level:
            self._dim(self._wanted, self._balance)
        self.device.show()
        if self._wanted > self._level:
            self._dim(self._wanted, self._balance)

    def _dim(self, level: int, balance: "tuple[float, ...]") -> None:
        levels = [level * each / FULL for each in balance]
        self.device.brightness = levels[0] if min(levels) == max(levels) else levels
        self._level, self._balance = level, balance
