"""The family whose outputs are on or off, and dimmed together through OE."""

from .. import WiringError
from .._guards import finish, whole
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
        oe_active: int = 0,
    ) -> None:
        """`oe=None` means that OE is grounded, and `oe_active` is the level that lights the LEDs.

        `rext` is in ohms and `vdd` in volts.
        """
        from . import checks, setup

        setup.init(self, bus, chips, rext, vdd, self._GROUPS)
        if isinstance(oe, (tuple, list)):
            for pin in checks.spread("oe", oe, self._GROUPS or 1):
                setup.wrap(self, "oe", pin)
        elif oe is not None:
            setup.wrap(self, "oe", oe)
        self._on = whole("oe_active", oe_active, 0, 1)
        if oe_active and oe is None:
            raise ValueError("oe_active describes the OE pin: pass that as oe=")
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
            if getattr(pin, "starts_low", False) and not self._on:
                self._bus._send(self._shown)  # OE will dip, so the latch must be dark first
            pin.output(1 - self._on)
        self._bus._send(self._shown)
        self._restore()

    def _restore(self) -> None:
        """With OE high, put the chips' mode and registers right."""

    def _darken(self) -> None:
        self._is_blank = None
        self._blank()
        self._send_level(0)

    def _blank(self) -> None:
        if self._is_blank is False:
            self._is_blank = True
        for pin in self._pins:
            pin.hold(1 - self._on)

    def _unblank(self) -> None:
        if self._is_blank:
            for index in range(len(self._pins)):
                duty = self._duties[index]
                if 0 < duty < 65535:
                    self._pins[index].pwm(4000, duty if self._on else 65535 - duty)
                else:
                    self._pins[index].hold(self._on if duty else 1 - self._on)
            self._is_blank = False

    _resume = _unblank

    def _needs_controller(self) -> bool:
        """A chain at full brightness keeps its picture by itself."""
        for duty in self._duties:
            if duty < 65535:
                return self._state
        return self._state and hasattr(self, "_owner")

    def _halt(self) -> None:
        self._state = False
        for pin in self._pins:
            pin.halt(1 - self._on)

    def _harmless_command(self) -> int:
        """The count of an LE pulse that changes nothing, if it is sent next."""
        self._bus._send(self._shown)
        return self._LATCH

    def _show(self) -> None:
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
        from ..transports.stream import constant

        self._bus._send(constant(self.lanes, self.chips * self.width, self._LATCH, value))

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
