"""The family whose outputs have PWM, clocked by a GCLK that runs free."""

from ..._guards import ALL, ANY_LARGE, FULL, fixed, number, whole
from ...ports.pins import wrap
from .gain import Gain
from .grey import GreyDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...transports import Transport
    from ..limits import PerChip


class StaticDriver(Gain, GreyDriver):
    gclk_hz: int = fixed("gclk_hz")

    _DATA_LATCH: int  # the count that ends a word
    _GLOBAL_LATCH: int  # and a frame
    _DEPTHS: "tuple[int, ...]" = (16,)  # the values of `bits`
    _SHOW_AT_ONCE = 0  # the register's bit that keeps a frame from waiting for the PWM cycle

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        gclk: object = None,
        bits: int = 16,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        gain: "PerChip | None" = None,
        gclk_hz: int = 4_000_000,
    ) -> None:
        """`gclk=None` means that GCLK comes from outside. `rext` is in ohms, `vdd` in volts."""
        GreyDriver.__init__(self, bus, chips, rext, vdd)
        if bits not in self._DEPTHS:
            raise ValueError("bits must be %s" % " or ".join(map(str, self._DEPTHS)))
        self.max_value = (1 << int(bits)) - 1
        gclk_hz = int(number("gclk_hz", gclk_hz, 1000, ANY_LARGE))
        self._rating.check_rate("gclk_hz", gclk_hz, self._LIMITS.gclk_mhz)
        self._arguments.update(gclk=gclk, bits=bits, gclk_hz=gclk_hz)
        self._pins = [] if gclk is None else [wrap("gclk", gclk)]
        old = self._wires.user
        for pin in self._pins:
            if 0 < pin.max_pwm < gclk_hz:
                raise ValueError("PWM is too slow for GCLK here: fit an oscillator, pass gclk=None")
            pin.check_pwm(gclk_hz // 2, gclk_hz, old._own_pins() if old is not None else [])
        self._words = self._put_gains(self._default_words(), gain)
        self._prepare()
        self._start([self._DATA_LATCH] * 16)

    def _prepare(self) -> None:
        """Finish the first words."""

    def _pause(self) -> None:
        """These chips take commands while they are lit."""

    _resume = _pause

    def _watch_scan(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        return []

    def _latches_separately(self) -> bool:
        return True

    def _follow_words(self) -> None:
        # The global latch is the 16th group's, or comes after it.
        is_separate = self._latches_separately()
        self._global_latch = self._stream(self._GLOBAL_LATCH)
        self._send_frame = self._send_and_latch if is_separate else self._send
        buffer = self._frame.buffer()
        buffer.set_last_count(self._DATA_LATCH if is_separate else self._GLOBAL_LATCH)
        if self._direct_channels:
            self._shown = buffer.kept(False)[0]

    def _send_and_latch(self, data: bytearray) -> None:
        """Both or neither: Ctrl-C comes at a branch, and there is none between them."""
        try:
            self._send(data)
        finally:
            self._send(self._global_latch)

    def _show(self) -> None:
        if self._direct_channels and self._value_scale == FULL:  # a plain chain: two calls less
            self._shown[ALL] = self._line
            self._send_frame(self._shown)
        else:
            self._frame.keep(self._value_scale)
            self._frame.send(self._send_frame)

    def _restore(self) -> None:
        self._write(self._words)
        self._show()  # a stray LE may have counted as a word, and only a frame's end clears that

    def _while_darkening(self, word: int) -> int:
        return word | self._SHOW_AT_ONCE

    def _show_at_once(self) -> None:
        words = self._words
        try:
            # Auto-sync would keep the old picture until GCLK had finished a PWM cycle.
            self._write([[self._while_darkening(word) for word in words[0]]])
            self._show()
            self._show()  # in case the chips had counted part of an earlier frame
        finally:
            self._write(words)

    def _go_dark(self) -> None:
        share, self._value_scale = self._value_scale, 0
        try:
            self._show_at_once()
        finally:
            self._value_scale = share

    def _darken(self) -> None:
        self._frame.darken()
        self._show_at_once()
        for pin in self._pins:
            pin.hold(0)

    def _begin(self) -> None:
        for pin in self._pins:
            pin.output(0)
        self._darken()
        for pin in self._pins:
            if pin.max_pwm:
                pin.pwm(self.gclk_hz, 32768)

    def _halt(self) -> None:
        """GCLK has stopped, which freezes every output as it is."""
        clocks = 16 * self._arguments["chips"]
        wires, register = self._wires, self._REGISTERS[0]
        if self._PRE_ACTIVE:
            wires.send_by_hand(0, self._PRE_ACTIVE, self._PRE_ACTIVE)
        wires.send_by_hand(self._SHOW_AT_ONCE, clocks, register.write)
        # A chip without that bit has an enable bit, which this word has cleared.
        for output in range(15 if self._SHOW_AT_ONCE else -1, -1, -1):
            wires.send_by_hand(0, clocks, self._DATA_LATCH if output else self._GLOBAL_LATCH)
        for pin in self._pins:
            pin.halt(0)

    def refresh(self, passes: int = 1) -> None:
        """Clock that many full PWM cycles on a `gclk` pin without PWM; otherwise do nothing."""
        self._check()
        count = whole("passes", passes, 0, ANY_LARGE) * (self.max_value + 1)
        for pin in self._pins:
            for _ in range(0 if pin.max_pwm else count):
                pin.value(1)
                pin.value(0)
