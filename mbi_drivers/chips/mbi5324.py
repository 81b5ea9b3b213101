"""MBI5324: three groups of 8 on/off outputs, each with its own OE and Rext."""

from .._guards import const, fixed, whole
from .common.onoff import OnOffDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..transports import Transport
    from .limits import PerChip

# The rising CLK edges while LE is high. The data latch has none, and count 2 is undefined.
_OPEN_DETECTION = const(1)


class MBI5324(OnOffDriver):
    """Channel 3 * k + group is OUTAk, OUTBk or OUTCk for group 0, 1 or 2."""

    width = 24
    order: object = fixed("order")
    _GROUPS = 3
    _LIMITS = Limits(
        vr_ext=0.62,
        ratio=24,
        iout_ma=(35, 25),
        clk_mhz=(25, 20),
        chain_mhz=(23, 20),  # SDO takes 40 ns, or 45, and the next chip's set-up 3
        clk_pulse_ns=(15, 20),
        shortest_oe_ns=(70, 100),
    )
    _TESTS = ("open_channels",)

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: object = None,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        order: "Iterable[int] | None" = None,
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
        self._arguments["order"] = order

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        self._require_oe("the open test")
        return self._inspect(self._detect, _OPEN_DETECTION)
