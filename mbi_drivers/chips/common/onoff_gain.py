"""The on/off chips that have a gain."""

from .gain import Gain
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...transports import Transport
    from ..limits import PerChip


class GainOnOffDriver(Gain, OnOffDriver):
    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: object = None,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        gain: "PerChip | None" = None,
        oe_active: int = 0,
    ) -> None:
        self._first_gain = gain
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)

    def _prepare(self) -> None:
        self._words = self._put_gains(self._default_words(), self._first_gain)

    def _restore_chips(self) -> None:
        self._write(self._words)

    def _find(self, count: int, oe_us: int = 0) -> "list[int]":
        self._require_oe("this test")
        return self._inspect(self._detect, count, oe_us)
