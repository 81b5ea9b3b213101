"""The family that keeps a whole frame in SRAM and shows it one line at a time."""

from .._guards import finish, number, whole
from ..scan.lit import KeptLit
from ..scan.rows import Rows
from . import Driver
from .gain import Gain
from .registers import FLAG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport

_LATCH = 1  # also ends detection
_VSYNC = 2
_DETECT = 7
_RESET = 10

_THIRTEEN_BITS = 0x0080
_MULTIPLIER = 0x0040
_DOUBLE_REFRESH = 0x0400  # in register 2
# The application note asks for over 100 us, the datasheet for 700 ns.
_DETECTION_US = 200


class ScannedDriver(Gain, Driver, KeptLit):
    """Channel ((lane * lines + line) * chips + chip) * 16 + n is OUTn."""

    _MAX_LINES: int
    # 0.61 V x 24. The last pair is GCLK with the multiplier.
    _LIMITS = (14.64, (20, 10), (30, 25), (12, 13), (33, 20), (16.6, 10))
    _REGISTERS = ((0x032B, 4, 5), (0x1010, 8, 9))
    _PRE_ACTIVE = 14
    _FIELDS = (
        ("gain_code", 0, 0, 64),
        ("ghost_elimination", 0, 15, FLAG),
        ("multiplier", 0, 6, FLAG, True),
        ("double_refresh", 1, 10, FLAG, True),
        ("dim_line_ns", 1, 1, (0, 5, 10, 15, 20, 25, 30, 35)),
    )

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        lines: int,
        gclk: "Any",
        address: "Any" = (),
        bits: int = 14,
        rext: "Any" = None,
        vdd: float = 5.0,
        gain: "Any" = None,
        gclk_hz: "int | None" = None,
        cpu_scan: bool = False,
        multiplier: "bool | None" = False,
    ) -> None:
        """`chips` counts one lane. `address` is the binary row pins, least significant first,
        or a OneHotRows or ShiftRows. `gclk_hz` is a ceiling. `cpu_scan` keeps PIO out of the scan.
        `multiplier` is that field's first value; None turns it on where PIO can make use of it.
        """
        from ..scan.choose import choose
        from . import checks, setup
        from .commands import command

        setup.init(self, bus, chips, rext, vdd)
        self.lines = whole("lines", lines, 1, self._MAX_LINES)
        shift = 16 - whole("bits", bits, 13, 14)
        self.max_value = 0xFFFF >> shift
        if gclk_hz is None:
            gclk_hz = min(12_500_000, int(self._limits[5] * 1_000_000))
        checks.limit(self, "gclk_hz", number("gclk_hz", gclk_hz, 1000, 1 << 29), 4)
        rows = address if isinstance(address, Rows) else Rows(address)
        rows._check(self.lines)
        setup.wrap(self, "gclk", gclk)
        for pin in rows._given:
            setup.wrap(self, "address", pin)
        self._scan: Any = choose(bus, self._pins, rows, self.lines, int(gclk_hz), cpu_scan)

        first = self._REGISTERS[0][0] & 0xFF | self.lines - 1 << 8
        if multiplier is None:
            multiplier = not self.needs_refresh and self.gclk_hz <= self._limits[5] * 1_000_000
        first |= _MULTIPLIER if multiplier else 0
        self._reset(gain, first | (_THIRTEEN_BITS if bits == 13 else 0), self._REGISTERS[1][0])
        self._vsync = command(self, _VSYNC)
        self._soft_reset = command(self, _RESET)
        self._line, self._is_testing = 0, False
        setup.start(self, [_LATCH] * (16 * self.lines), shift, self._scan.ceiling(16 * self.chips))

    def _check_words(self, words: "list[list[int]]") -> None:
        Gain._check_words(self, words)
        if words[0][0] & _MULTIPLIER:
            from .checks import limit

            limit(self, "with the multiplier, gclk_hz", self._scan.gclk_hz, 5)

    def _begin(self) -> None:
        from ..scan.choose import start

        self._bus._send(self._soft_reset)  # blanks the outputs before any row is touched
        self._scan = start(self._scan)
        self._restore()
        ScannedDriver._show(self)

    def _restore(self) -> None:
        self._scan.park()
        self._bus._send(self._soft_reset)  # first, because it darkens whatever went wrong
        self._commit(self._words)
        self._out_of_step = True

    def _darken(self) -> None:
        self.fill(0)
        ScannedDriver._show(self)
        self._scan.park()
        self._bus._send(self._soft_reset)

    def _close(self) -> None:
        if self._state:
            self.background = False
            self._scan.close()
        Driver._close(self)

    def _pause(self) -> None:
        self._scan.park()

    def _commit(self, words: "list[list[int]]") -> None:
        Gain._commit(self, words)
        self._even = bool(words[0][0] & _MULTIPLIER)
        self._pulses = (512 >> self._even + bool(words[1][0] & _DOUBLE_REFRESH)) + 1

    def _resume(self) -> None:
        if self._is_testing:
            # A test may have left another row selected, or been cut short while selecting one.
            self._scan.select(self._line)
            while self._line:
                self._next_line()
            self._is_testing = False
        self._scan.resume(self._pulses, self._even)

    def _send_parked(self, data: bytearray) -> None:
        try:
            self._scan.park()
            self._bus._send(data)
        finally:
            finish(ScannedDriver._resume, self)

    def _halt(self) -> None:
        self._state = False
        self._pins[0].halt(0)
        self._bus._send_by_hand(0, _RESET, _RESET)

    def _harmless_command(self) -> int:
        return int(self._REGISTERS[0][2])

    def _show(self) -> None:
        """Load the buffer while the old picture is displayed, and swap them in a dead time."""
        if not self._state:
            self._check()
        if self._out_of_step:
            self._send_parked(self._soft_reset)
        # Until the VSYNC is out, where the chips will put the next word is not certain.
        self._out_of_step = True
        self._scan.load(self._data)
        self._send_parked(self._vsync)
        self._out_of_step = False
        self._scan.refresh()
        if self._timer:
            self._timer.revive()

    def _pass(self) -> None:
        self._scan.refresh()

    @property
    def gclk_hz(self) -> int:
        """The GCLK rate that PIO makes, or the ceiling where the CPU paces the scan."""
        return int(self._scan.gclk_hz)

    @property
    def needs_refresh(self) -> bool:
        """Whether the CPU paces the scan, so that the picture is lit only during refresh()."""
        return bool(self._scan.needs_cpu)

    def reset(self) -> None:
        """Software reset: the chips' counters restart, and they are dark until show()."""
        self._check()
        self._turns.run(ScannedDriver._reset_counters, self)

    def _reset_counters(self) -> None:
        self._send_parked(self._soft_reset)

    def _next_line(self) -> None:
        self._line = (self._line + 1) % self.lines
        self._scan.select(self._line)

    def _test(self) -> "list[int]":
        from .commands import command
        from .inspection import read_channels

        found, bus = [], self._bus
        begin, end = command(self, _DETECT), command(self, _LATCH)
        # The command that ends a test is also the data latch, and may be counted as one.
        self._out_of_step = self._is_testing = True
        for line in range(self.lines):
            try:
                bus._send(begin)
            finally:
                try:
                    finish(bus._clk.sleep_us, _DETECTION_US)
                finally:
                    bus._send(end)
            found += read_channels(self, 0, line)
            self._next_line()
        return sorted(found)

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. The panel is dark while each line is tested."""
        from .inspection import inspect

        return inspect(self, ScannedDriver._test)
