"""MBI5030: 16 outputs with 16- or 12-bit PWM, clocked by GCLK.

A frame is 16 groups, OUT15 first, each with a word for every chip and a data latch. A 12-bit value
sits in the word's low bits. The global latch takes the place of the last data latch, or with
`separate_latch` comes after it. StaticDriver._show() sends that, while GCLK runs free.
"""

from .._guards import const
from ..transports.stream import stream
from .common.registers import FLAG, Field, Register
from .common.static import StaticDriver
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.inspector import Inspector

# Control commands: the rising DCLK edges while LE is high. Each has two counts, and the lower is
# used: then one stray clock changes nothing, and a write that a reset cuts short is no write.
_READ_CONFIGURATION = const(4)
_ENABLE_ERROR_DETECTION = const(6)
_READ_ERROR_STATUS = const(8)
_WRITE_CONFIGURATION = const(10)
_RESET_PWM_COUNTER = const(12)

_THERMAL_ERROR_FLAG = const(0x4000)
_DETECTION_HZ = const(2_350_000)  # 1 / 425 ns, the shortest error detection time


class MBI5030(StaticDriver):
    _DATA_LATCH = 0
    _GLOBAL_LATCH = 2
    _DEPTHS = (12, 16)
    _SHOW_AT_ONCE = 0x0400  # manual_sync, so that a dark frame does not wait for the PWM cycle
    _LIMITS = Limits(
        vr_ext=0.61,
        ratio=23.3,
        iout_ma=(90, 70),
        clk_mhz=(30, 25),
        chain_mhz=(29, 24),  # SDO takes 33 ns, or 40, and the next chip's set-up 1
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

    def _prepare(self) -> None:
        MBI5030._GREY_BITS.put(self._words, MBI5030._GREY_BITS.encode("bits", self.bits))

    def _latches_separately(self) -> bool:
        return bool(self.separate_latch)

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
        return self._inspect(self._detect)  # which first proves SDO

    def _detect(self, reader: "Inspector") -> "list[int]":
        # One stream, because detection should last 425 to 575 ns from LE fall to LE fall.
        clocks = max(_READ_ERROR_STATUS, self._bus.baudrate // _DETECTION_HZ + 1)
        enable = (_ENABLE_ERROR_DETECTION, _ENABLE_ERROR_DETECTION)  # (clocks, count)
        self._send(stream(self.lanes, [enable, (clocks, _READ_ERROR_STATUS)]))
        return reader.channels(level=0)  # the error status has a 0 for each open LED

    def overheated_chips(self) -> "list[int]":
        """Chips whose junction is over 150 degrees C."""
        words = enumerate(self.read_config())
        return [at for at, word in words if word and word & _THERMAL_ERROR_FLAG]
