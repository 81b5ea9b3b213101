"""What Multiplexed and Greys share: rows of LEDs on a chain of on/off chips."""

from ..._guards import fixed, note, noted
from .channels import Channels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...scan.rows import Selector
    from .onoff import OnOffDriver


def of_the_chips(name: str) -> "Any":
    """A setting that a sign leaves to its chips' driver."""

    def get(sign: "Any") -> object:
        return getattr(sign.driver, name) if sign._given else noted(sign, name)

    def put(sign: "Any", value: object) -> None:
        if sign._given:
            setattr(sign.driver, name, value)
        else:
            note(sign, name, value)

    return property(get, put)


class Sign(Channels):
    driver: "OnOffDriver"
    address: object = fixed("address")
    brightness = of_the_chips("brightness")
    gain = of_the_chips("gain")
    current_ma = of_the_chips("current_ma")

    _rows: "Selector"
    _is_testing = False

    def _recover(self) -> None:
        self.driver._recover()  # every pass sends the picture anyway

    def _chain(self) -> "OnOffDriver":
        return self.driver

    def _darken(self) -> None:
        self.driver._deinit()

    def _end_program(self, is_resetting: bool) -> None:
        self.driver._end_program(is_resetting)

    def _watch_rows(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        return [("row", pin) for pin in watch.rows(self._rows.pins, self._rows.steps)]

    def _in_line(self, line: int, channels: "list[int]") -> "list[int]":
        """From the driver's channels to the sign's."""
        size = self.chips * self._width
        return [(each // size * self.lines + line) * size + each % size for each in channels]
