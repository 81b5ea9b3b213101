"""MBI5169: 8 on/off outputs, with open and short detection in a mode of its own."""

from .. import WiringError
from .._guards import finish
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class MBI5169(OnOffDriver):
    width = 8
    _LIMITS = (18.795, (120, 120), (25, 12), (20, 20))  # 1.253 V x 15

    _detecting = False

    def _clock(self, clocks: int, count: int = -1) -> None:
        from ..transports.stream import stream

        self._bus._send(stream(self.lanes, [(clocks, count)]))

    def _switch(self, detecting: bool) -> None:
        """OE is 1, 0, 1, 1, 1 at five clocks; LE at the fourth picks the mode."""
        self._clock(1)
        self._pins[0].hold(self._on)
        self._clock(1)
        self._blank()
        self._clock(2, 1 if detecting else -1)
        self._clock(1)

    def _restore(self) -> None:
        if self._pins and not self._bus._whole_bytes:
            # The switch pulls OE low, so the latch must be dark. Those clocks also finish
            # any switch that was cut short.
            self._send_level(0)
            self._switch(False)

    def _show(self) -> None:
        # A PWM edge between two clocks could spell the mode switch.
        if self._dimmed:
            self._show_blanked()
        else:
            OnOffDriver._show(self)

    _pause = OnOffDriver._blank

    def _resume(self) -> None:
        if self._detecting:
            self._blank()
            self._restore()
            self._bus._send(self._shown)
            self._detecting = False
        self._unblank()

    def _sense(self) -> None:
        self._pins[0].hold(self._on)
        self._clock(2)
        self._bus._clk.sleep_us(3)  # the result is valid 2 us after OE fell
        self._clock(1)

    def _test(self, level: int, lower_supply: "Any") -> "list[int]":
        from .inspection import read_channels

        self._detecting = True
        self._switch(True)
        self._send_level(1)  # a dark channel always reads 0
        try:
            lower_supply(True)
            finish(MBI5169._sense, self)
        finally:
            try:
                finish(OnOffDriver._blank, self)
            finally:
                finish(lower_supply, False)
        return read_channels(self, level)

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. Every LED flashes; unreliable below 25 mA."""
        from .inspection import inspect

        self._require_oe("the open test")
        return inspect(self, MBI5169._test, 0, bool)

    def short_channels(self, lower_supply: "Any" = None) -> "list[int]":
        """Channels whose LED is shorted. The LED supply must be below the forward voltage.

        `lower_supply(True)` is called to lower it and `lower_supply(False)` to raise it again.
        Leave it out if the supply is already low.
        """
        from .inspection import inspect

        self._require_oe("the short test")
        if not callable(lower_supply or bool):
            raise TypeError("lower_supply must be a function of True or False")
        found = inspect(self, MBI5169._test, 1, lower_supply or bool)
        if not lower_supply and len(found) == 8 * self.chips * sum(map(bool, self._bus._sdo)):
            raise WiringError("every LED conducts: lower the LED supply, or pass lower_supply=")
        return found
