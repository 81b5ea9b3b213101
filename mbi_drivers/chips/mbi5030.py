"""MBI5030: 16 outputs with 16- or 12-bit PWM, clocked by GCLK."""

from .._guards import ALL, ANY_LARGE, const, fixed, number, whole
from ..ports.pins import wrap
from ..transports.stream import stream
from .common.driver import Limits
from .common.frame import FULL
from .common.gain import Gain
from .common.grey import GreyDriver
from .common.registers import FLAG, Field, Register

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..transports import Transport
    from .common.driver import PerChip
    from .common.inspector import Inspector
    from .common.registers import Words

# Control commands: the rising DCLK edges while LE is high. Each has two counts, and the lower is
# used: then one stray clock changes nothing, and a write that a reset cuts short is no write.
_DATA_LATCH = const(0)
_GLOBAL_LATCH = const(2)
_READ_CONFIGURATION = const(4)
_ENABLE_ERROR_DETECTION = const(6)
_READ_ERROR_STATUS = const(8)
_WRITE_CONFIGURATION = const(10)
_RESET_PWM_COUNTER = const(12)

_THERMAL_ERROR_FLAG = const(0x4000)
_MANUAL_SYNC = const(0x0400)
_DETECTION_HZ = const(2_350_000)  # 1 / 425 ns, the shortest error detection time


class MBI5030(Gain, GreyDriver):
    gclk_hz: int = fixed("gclk_hz")

    _LIMITS = Limits(
        vr_ext=0.61,
        ratio=23.3,
        iout_ma=(90, 70),
        clk_mhz=(30, 25),
        clk_pulse_ns=(15, 20),
        gclk_mhz=(33, 20),
    )
    _TESTS = ("open_channels", "overheated_chips")

    _REGISTERS = (
        Register(
            default=0x02AC,
            write=_WRITE_CONFIGURATION,
            read=_READ_CONFIGURATION,
            read_only=_THERMAL_ERROR_FLAG,
        ),
    )
    separate_latch = Field(0xF, FLAG, uniform=True)  # "data loading"
    _GREY_BITS = Field(0xD, (16, 12))
    scrambled = Field(0xC, (True, False))  # "PWM counting mode"
    counter_reset = Field(0xB, FLAG)
    manual_sync = Field(0xA, FLAG)
    gain_code = Field(2, 256)
    thermal_protection = Field(1, FLAG)
    gclk_timeout = Field(0, (True, False))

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
        if bits not in (12, 16):
            raise ValueError("bits must be 12 or 16")
        self.max_value = (1 << int(bits)) - 1
        gclk_hz = int(number("gclk_hz", gclk_hz, 1000, ANY_LARGE))
        self._check_rate("gclk_hz", gclk_hz, self._LIMITS.gclk_mhz)
        self._given.update(gclk=gclk, bits=bits, gclk_hz=gclk_hz)
        self._pins = [] if gclk is None else [wrap("gclk", gclk)]
        for pin in self._pins:
            if 0 < pin.max_pwm < gclk_hz:
                raise ValueError("PWM is too slow for GCLK here: fit an oscillator, pass gclk=None")
            pin.check_pwm(gclk_hz // 2, gclk_hz, self._pins_being_replaced())
        self._words = self._put_gains(self._default_words(), gain)
        MBI5030._GREY_BITS.put(self._words, MBI5030._GREY_BITS.encode("bits", bits))
        self._start([_DATA_LATCH] * 16)

    def _write(self, words: "Words") -> None:
        Gain._write(self, words)
        # The global latch is the 16th group's, or comes after it.
        is_separate = self.separate_latch
        self._global_latch = self._stream(_GLOBAL_LATCH)
        self._send_frame = self._send_and_latch if is_separate else self._send
        self._frame.set_last_count(_DATA_LATCH if is_separate else _GLOBAL_LATCH)
        self._shown = self._frame.shown[0]

    def _send_and_latch(self, data: bytearray) -> None:
        """Both or neither: Ctrl-C comes at a branch, and there is none between them."""
        try:
            self._send(data)
        finally:
            self._send(self._global_latch)

    def _show(self) -> None:
        if self._quick and self._share == FULL:  # a plain chain: two calls less
            self._shown[ALL] = self._line
            self._send_frame(self._shown)
        else:
            self._frame.keep(self._share)
            self._frame.send(self._send_frame)

    def _restore(self) -> None:
        self._write(self._words)
        self._show()  # a stray LE may have counted as a word, and only a frame's end clears that

    def _darken(self) -> None:
        words = self._words
        try:
            # Auto-sync would keep the old picture until GCLK had finished a PWM cycle.
            self._write([[word | _MANUAL_SYNC for word in words[0]]])
            self._frame.darken()
            self._show()
            self._show()  # in case the chips had counted part of an earlier frame
        finally:
            self._write(words)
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
        clocks = 16 * self._given["chips"]
        self._wires.send_by_hand(_MANUAL_SYNC, clocks, _WRITE_CONFIGURATION)
        for output in range(15, -1, -1):
            self._wires.send_by_hand(0, clocks, _DATA_LATCH if output else _GLOBAL_LATCH)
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

    def reset_counter(self) -> None:
        """Restart every chip's PWM cycle together. Turns on the field counter_reset."""
        self._check()
        if self.counter_reset is not True:
            self.counter_reset = True
        self._turns.run(MBI5030._reset_counter, self)

    def _reset_counter(self) -> None:
        self._command(_RESET_PWM_COUNTER)

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        return self._inspect(self._detect)

    def _detect(self, reader: "Inspector") -> "list[int]":
        # One stream, because detection should last 425 to 575 ns from LE fall to LE fall.
        clocks = max(_READ_ERROR_STATUS, self._bus.baudrate // _DETECTION_HZ + 1)
        enable = (_ENABLE_ERROR_DETECTION, _ENABLE_ERROR_DETECTION)
        self._send(stream(self.lanes, [enable, (clocks, _READ_ERROR_STATUS)]))
        return reader.channels()

    def overheated_chips(self) -> "list[int]":
        """Chips whose junction is over 150 degrees C."""
        words = enumerate(self.read_config())
        return [at for at, word in words if word and word & _THERMAL_ERROR_FLAG]
