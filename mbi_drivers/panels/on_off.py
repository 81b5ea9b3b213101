"""Dims a panel of on/off chips, which have no greys, through OE."""

from ..chips.common.frame import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..chips.common.channels import Channels
    from .feed import Feed


class Dimmer:
    def __init__(self, driver: "Channels", feed: "Feed") -> None:
        self._driver, self._feed = driver, feed

    def configure(self, options: "dict[str, Any]") -> None:
        """It acts at once, and raises if OE cannot be dimmed."""
        level, balance = round(FULL * options["brightness"]), options["white_balance"]
        self._dim(min(level, self._feed.level) if options["limit_ma"] else level, balance)

    def _dim(self, level: int, balance: "tuple[float, ...]") -> None:
        levels = [level * each / FULL for each in balance]
        self._driver.brightness = levels[0] if min(levels) == max(levels) else levels
        self._level, self._balance = level, balance

    def show(self) -> None:
        """OE goes down before the frame that needs it, and up after."""
        self._driver._take_offer()
        if self._feed.level < self._level:
            self._dim(self._feed.level, self._balance)
        self._driver.show()
        if self._feed.level > self._level:
            self._dim(self._feed.level, self._balance)
