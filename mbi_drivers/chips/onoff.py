"""The family whose outputs are on or off, and dimmed together through OE."""

from .. import WiringError
from .._guards import finish
from . import Driver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class OnOffDriver(Driver):
    """`_pins` are the OE pins."""

    _GROUPS = 0  # of outputs that each have an OE and an Rext, if there are several
    _LATCH = 0

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: "Any" = None,
        rext: "Any" = None,
        vdd: float = 5.0,
    ) -> None:
        """`oe=None` means that OE is grounded. `rext` is in ohms and `vdd` in volts."""
        from . import checks, setup

        setup.init(self, bus, chips, rext, vdd, self._GROUPS)
        if isinstance(oe, (tuple, list)):
            for pin in checks.spread("oe", oe, self._GROUPS or 1):
                setup.wrap(self, "oe", pin)
        elif oe is not None:
            setup.wrap(self, "oe", oe)
        self._duties = [65535] * len(self._pins)
        self._dimmed = False
        self._is_blank: bool | None = None  # None keeps OE high until there is a picture
        self._everything = setup.slices[:]
        self._prepare()
        setup.start(self, [self._LATCH])

    def _prepare(self) -> None:
        """Work out the first register words."""

    def _begin(self) -> None:
        # What the chips hold, so that a test can put it back without showing unsent edits.
        self._shown = bytearray(self._data)
        for pin in self._pins:
            if getattr(pin, "starts_low", False):
                self._bus._send(self._shown)  # OE will dip, so the latch must be dark first
            pin.output(1)
        self._bus._send(self._shown)
        self._restore()

    def _restore(self) -> None:
        """With OE high, put the chips' mode and registers right."""

    def _darken(self) -> None:
        self._is_blank = None
        self._blank()
        self.fill(0)
        self._bus._send(self._data)

    def _blank(self) -> None:
        if self._is_blank is False:
            self._is_blank = True
        for pin in self._pins:
            pin.hold(1)

    def _unblank(self) -> None:
        if self._is_blank:
            for index in range(len(self._pins)):
                duty = self._duties[index]
                if 0 < duty < 65535:
                    self._pins[index].pwm(4000, 65535 - duty)
                else:
                    self._pins[index].hold(0 if duty else 1)
            self._is_blank = False

    _resume = _unblank

    def show(self) -> None:
        """Send the buffer and make it visible."""
        if self._is_blank is not False:  # the first picture, or a driver that was shut down
            self._show_blanked()
            return
        data = self._shown
        data[self._everything] = self._data
        self._bus._send(data)

    def _show_blanked(self, us: int = 0) -> None:
        """show(), with OE high while the bits move and for `us` longer."""
        self._check()
        try:
            self._is_blank = True
            self._blank()
            self._shown[self._everything] = self._data
            self._bus._send(self._shown)
        finally:
            self._bus._clk.sleep_us(us)
            finish(OnOffDriver._unblank, self)

    def _send_level(self, value: int) -> None:
        """Latch all ones or all zeros, and keep the buffer."""
        data = bytearray(self._data)
        try:
            self.fill(value)
            self._bus._send(self._data)
        finally:
            self._data[self._everything] = data

    def _require_oe(self, name: str) -> None:
        self._check()
        if not self._pins:
            raise WiringError("%s needs OE: wire it to a pin and pass that as oe=" % name)

    @property
    def brightness(self) -> "Any":
        """0.0 to 1.0, by PWM on OE. With several OE pins, one value or one for each."""
        from .current import collapse

        return collapse([round(duty / 65535, 4) for duty in self._duties] or [1.0])

    @brightness.setter
    def brightness(self, value: "Any") -> None:
        from .dimming import dim

        dim(self, value)
