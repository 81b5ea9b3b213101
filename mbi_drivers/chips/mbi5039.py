"""MBI5039: 16 on/off outputs, with a gain and open, short and thermal detection."""

from .mbi5034 import GainOnOffDriver


class MBI5039(GainOnOffDriver):
    _LIMITS = (14.03, (90, 70), (30, 25), (20, 20))  # 0.61 V x 23
    _FIELDS = (("gain_code", 0, 0, 64), ("short_threshold", 0, 14, (0.33, 0.45, 0.58, 0.73)))

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        return self._find(1)

    def short_channels(self) -> "list[int]":
        """Channels whose LED is shorted, lit or not."""
        return self._find(2)

    def overheated_chips(self) -> "list[int]":
        """Chips that are too hot."""
        from .inspection import inspect, thermal_test

        return inspect(self, thermal_test, 3)
