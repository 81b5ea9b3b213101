"""MBI5324: three groups of 8 on/off outputs, each with its own OE and Rext."""

from .._guards import whole
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class MBI5324(OnOffDriver):
    """Channel 3 * k + group is OUTAk, OUTBk or OUTCk for group 0, 1 or 2."""

    width = 24
    _GROUPS = 3
    _LIMITS = (14.88, (35, 25), (25, 20), (15, 20))  # 0.62 V x 24
    _OPEN = 1

    _pixels: "Any" = None

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: "Any" = None,
        rext: "Any" = None,
        vdd: float = 5.0,
        order: "Any" = None,
        oe_active: int = 0,
    ) -> None:
        """`oe` and `rext` are one value or (a, b, c).

        `order` lists a chip's 24 channels in the order they are sent. No document gives it;
        the default is 23, 22 ... 0, which is OUTC7, OUTB7, OUTA7 ... OUTA0.
        """
        if order is not None:
            self._order = [whole("a channel in order", each, 0, 23) for each in order][::-1]
            if sorted(self._order) != list(range(24)):
                raise ValueError("order must list each of the channels 0 to 23 once")
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)
        if order is not None:
            self._direct = 0

    @property
    def pixels(self) -> "Any":
        """The same buffer as (a, b, c) triples: pixel k is OUTAk, OUTBk and OUTCk."""
        if self._pixels is None:
            from .pixels import Pixels

            self._pixels = Pixels(self)
        return self._pixels

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        from .inspection import inspect, silent_test

        self._require_oe("the open test")
        return inspect(self, silent_test, self._OPEN)
