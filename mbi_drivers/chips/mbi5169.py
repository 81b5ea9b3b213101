"""MBI5169: 8 on/off outputs, with open and short detection in a mode of its own."""

from .. import WiringError
from .._guards import const, finish
from ..ports import kernel
from ..transports.stream import NO_LE, stream
from .common.onoff import OnOffDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .common.inspector import Inspector

_RESULT_US = const(3)  # the error status is valid 2 us after OE fell
# Below this current, the outputs follow a pulse on OE that is half the usual length.
_FAST_BELOW_MA = const(60)
_FAST_OE_NS = const(200)
# What a faulty LED reads as.
_OPEN = const(0)
_SHORT = const(1)


class MBI5169(OnOffDriver):
    width = 8
    _LIMITS = Limits(
        vr_ext=1.253, ratio=15, iout_ma=(120, 120), clk_mhz=(25, 12), clk_pulse_ns=(20, 20)
    )
    _TESTS = ("open_channels", "short_channels")
    _SHIFTS_DARK = True

    _is_detecting = False

    def _prepare(self) -> None:
        currents = self._rating.full_ma
        if currents and max(currents) < _FAST_BELOW_MA:
            self._shortest_oe_ns = _FAST_OE_NS

    def _clock(self, clocks: int, count: int = NO_LE) -> None:
        self._send(stream(self.lanes, [(clocks, count)]))

    def _switch_mode(self, to_detection: bool) -> None:
        """OE is 1, 0, 1, 1, 1 at five clocks; LE at the fourth picks the mode."""
        self._clock(1)
        self._pins[0].hold(self._on)
        self._clock(1)
        self._blank()
        self._clock(2, 1 if to_detection else NO_LE)
        self._clock(1)

    def _restore_chips(self) -> None:
        if self._pins and not self._wires.whole_bytes:
            # The switch turns OE on, so the latch must be dark. Those clocks also finish
            # any switch that was cut short.
            self._send_level(0)
            self._switch_mode(False)

    def _show(self) -> None:
        # A PWM edge between two clocks could spell the mode switch.
        if self._is_dimmed:
            self._show_blanked(0)
        else:
            OnOffDriver._show(self)

    def _pause(self) -> None:
        self._blank()

    def _resume(self) -> None:
        if self._is_detecting:
            self._restore()
            self._is_detecting = False
        OnOffDriver._resume(self)

    def _sense(self) -> None:
        """OE is on for three clocks, and the third takes the result."""
        if self._wires.clk.gpio and self._engine:
            from .signs.sensing import clock_while_lit

            clock_while_lit(self._bus, self._pins, self._on, _RESULT_US)
            return
        self._pins[0].hold(self._on)
        self._clock(2)
        self._wires.clk.sleep_us(_RESULT_US)
        self._clock(1)

    def _detect_errors(
        self,
        reader: "Inspector",
        fault: int,
        lower_supply: "Callable[[bool], object]",
        picture: "bytearray | None" = None,
    ) -> "list[int]":
        """With every LED on, or those of that picture: a dark channel always reads 0."""
        self._is_detecting = True
        self._send_level(0)  # the switch turns OE on
        self._switch_mode(True)
        if picture:
            self._send(picture)
        else:
            self._send_level(1)
        try:
            lower_supply(True)
            finish(MBI5169._sense, self)
        finally:
            try:
                finish(OnOffDriver._blank, self)
            finally:
                finish(lower_supply, False)
        return reader.channels(fault)

    def _detect_in_lit(self, reader: "Inspector") -> "list[int]":
        if not self._duties[0]:
            return []  # at a brightness of 0, no LED is lit
        load, layout = kernel(None, "chips.common.samples").load, self._frame.buffer().layout
        shown, size = self._shown, self.chips * self._width
        found = self._detect_errors(reader, _OPEN, bool, shown)
        return [each for each in found if load(shown, layout, each // size, each % size)]

    def open_channels(self, *, lit_only: bool = False) -> "list[int]":
        """Channels whose LED is open. Unreliable below 25 mA.

        Every LED flashes, unless `lit_only` keeps the test to those that the last show() lit.
        """
        self._require_oe("the open test")
        if lit_only:
            if self._engine:
                raise ValueError("lit_only is not for rows or greys: leave it out to test them")
            return self._inspect(self._detect_in_lit)
        return self._inspect(self._detect_errors, _OPEN, bool)

    def short_channels(self, lower_supply: "Callable[[bool], object] | None" = None) -> "list[int]":
        """Channels whose LED is shorted. The LED supply must be below the forward voltage.

        `lower_supply(True)` is called to lower it and `lower_supply(False)` to raise it again.
        Leave it out if the supply is already low.
        """
        self._require_oe("the short test")
        if not callable(lower_supply or bool):
            raise TypeError("lower_supply must be a function of True or False")
        found = self._inspect(self._detect_errors, _SHORT, lower_supply or bool)
        if not lower_supply and len(found) == 8 * self.chips * sum(map(bool, self._wires.sdo)):
            raise WiringError("every LED conducts: lower the LED supply, or pass lower_supply=")
        return found

    def _tests(self, unattended: bool = False) -> "tuple[str, ...]":
        return self._TESTS[:1] if unattended else self._TESTS
