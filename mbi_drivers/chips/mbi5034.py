"""MBI5034: 16 on/off outputs, with a gain and open detection."""

from .gain import Gain
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class GainOnOffDriver(Gain, OnOffDriver):
    """What MBI5034 and MBI5039 share. Bits 9:6 stay 0101, or the chip drops the write."""

    _REGISTERS = ((0x716B, 4, 5),)

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: "Any" = None,
        rext: "Any" = None,
        vdd: float = 5.0,
        gain: "Any" = None,
        oe_active: int = 0,
    ) -> None:
        self._gain = gain
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)

    def _prepare(self) -> None:
        self._reset(self._gain)

    def _restore(self) -> None:
        self._commit(self._words)

    def _find(self, count: int, us: int = 0) -> "list[int]":
        from .inspection import inspect, silent_test

        self._require_oe("this test")
        return inspect(self, silent_test, count, us)


class MBI5034(GainOnOffDriver):
    _LIMITS = (14.03, (45, 30), (30, 20), (20, 20))  # 0.61 V x 23
    _FIELDS = (("gain_code", 0, 0, 64), ("timed_by_oe", 0, 12, (None, None, True, False), True))

    detection_us = 10
    """How long OE stays low in a test, with the field timed_by_oe set."""

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        return self._find(1, 0 if self._words[0][0] & 0x1000 else self.detection_us)
