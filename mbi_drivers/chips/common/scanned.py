"""The family that keeps a whole frame in SRAM and shows it one line at a time.

The scan's rules are those of MBI5153's guide.
"""

from ..._guards import ANY_LARGE, finish, fixed, number, whole
from ...ports import Compactly
from ...ports.pins import wrap
from ...scan.choose import gclk_scan
from ...scan.lit import KeptLit
from ...scan.rows import Selector
from .gain import Gain
from .grey import GreyDriver
from .registers import Field

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...ports.pin import Pin
    from ...ports.watch import Watch
    from ...scan.rows import Rows
    from ...transports import Transport
    from ..limits import PerChip
    from .registers import Words


class ScannedDriver(Gain, GreyDriver, KeptLit):
    """Channel ((lane * lines + line) * chips + chip) * 16 + n is OUTn."""

    address: object = fixed("address")
    cpu_scan: bool = fixed("cpu_scan")
    gclk_hz: int = fixed("gclk_hz")
    """The GCLK rate that hardware makes, or the ceiling where the CPU paces the scan."""

    _USUAL_GCLK_HZ = 10_000_000
    _USUAL_BITS = 14
    _LONG_LINES_AT_BITS = 0  # the depth, if any, at which a line has over 513 pulses
    _LINES: Field  # less one
    # Commands' counts.
    _DATA_LATCH: int
    _GO_DARK: int  # the one that turns the outputs off
    # Streams: to swap frames; and to go dark and start the frame's count again.
    _vsync: bytearray
    _software_reset: bytearray

    _row = 0  # the one selected while parked

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        lines: int,
        gclk: object,
        address: "Rows | Sequence[object]" = (),
        bits: "int | None" = None,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        gain: "PerChip | None" = None,
        gclk_hz: "int | None" = None,
        cpu_scan: bool = False,
        multiplier: "bool | None" = False,
    ) -> None:
        """`chips` counts one lane. `address` is the binary row pins, least significant first,
        or a OneHotRows or ShiftRows. `gclk_hz` is a ceiling. `cpu_scan` keeps hardware out of the
        scan. `multiplier` is that field's first value; None turns it on where it is of use.
        """
        GreyDriver.__init__(self, bus, chips, rext, vdd)
        kind, limits = type(self), self._LIMITS
        lines = whole("lines", lines, 1, kind._LINES.codes)
        bits = self._USUAL_BITS if bits is None else whole("bits", bits, 1, 16)
        self._arguments.update(
            lines=lines, gclk=gclk, address=address, bits=bits, cpu_scan=cpu_scan
        )
        self.max_value = (1 << bits) - 1
        if gclk_hz is None:
            multiplied_mhz = limits.multiplied_gclk_mhz[self._rating.supply]
            gclk_hz = int(min(self._USUAL_GCLK_HZ, multiplied_mhz * 1_000_000))
        self._rating.check_rate(
            "gclk_hz", number("gclk_hz", gclk_hz, 1000, ANY_LARGE), limits.gclk_mhz
        )
        self._rows, self._asked_hz = Selector(address, lines), int(gclk_hz)
        self._pins = [wrap("gclk", gclk)] + self._rows.pins
        self._is_testing, self._timer = False, None
        try:
            self._choose_scan(cpu_scan)
        except OSError as why:
            self._fall_back(why)

        self._words = self._put_gains(self._default_words(), gain)
        kind._LINES.put(self._words, lines - 1)
        shift = self._prepare(bits, multiplier)
        with Compactly():  # a frame's buffer is large
            self._start([self._DATA_LATCH] * 16, shift, self._scan.ceiling(16 * self.chips))

    def _tune_for_hub75(self) -> None:
        """Set what an ordinary panel needs in the registers."""

    def _choose_scan(self, by_cpu: bool) -> None:
        is_long = self.bits == self._LONG_LINES_AT_BITS
        self._scan = gclk_scan(
            self._bus, self._pins[0], self._rows, self._asked_hz, by_cpu, is_long
        )
        self._arguments["gclk_hz"] = self._scan.gclk_hz

    def _fall_back(self, why: OSError) -> None:
        self._choose_scan(True)
        self._fell_back("the CPU makes the scan, because %s" % why)

    # What a chip supplies.
    if TYPE_CHECKING:

        def _prepare(self, bits: int, multiplier: bool | None) -> int:
            """Finish the first words, and make the streams. Returns how far left values sit."""

        def _line_timing(self) -> tuple[int, bool]:
            """Its GCLK pulses, the last being the dead time; and whether they need 50 % duty."""

    def _check_words(self, words: "Words") -> None:
        Gain._check_words(self, words)
        if set(type(self)._LINES.read(words)) != {self.lines - 1}:
            raise ValueError(
                "that word is not for %d lines: pass its lines= to the constructor" % self.lines
            )

    def write_config(
        self, word: int, register: int = 1, *, chip: "int | None" = None, lane: "int | None" = None
    ) -> None:
        """Write a whole register, as from a capture, in every chip or in those given."""
        self._commit(self._draft(chip, lane).with_word(word, register))

    def _follow_words(self) -> None:
        self._pulses, self._is_even = self._line_timing()

    def _begin(self) -> None:
        self._send(self._software_reset)  # blanks the outputs before any row is touched
        try:
            self._scan.start()
        except OSError as why:
            if self._scan.needs_cpu:
                raise
            self._fall_back(why)
            self._scan.start()
        self._load = self._scan.load
        self._restore()
        ScannedDriver._show(self)

    def _restore(self) -> None:
        self._go_dark()  # first, whatever went wrong
        self._write(self._words)
        self._frame.is_out_of_step = True

    def _darken(self) -> None:
        self._frame.darken()
        ScannedDriver._show(self)
        self._go_dark()

    def _go_dark(self) -> None:
        self._pause()
        self._send(self._software_reset)

    def _halt(self) -> None:
        self._scan.halt()
        self._wires.send_by_hand(0, self._GO_DARK, self._GO_DARK)

    def _close(self) -> None:
        if self._is_open:
            self.background = False
            self._scan.close()
        GreyDriver._close(self)

    def _pause(self) -> None:
        try:
            self._scan.park()
        except OSError:
            self._darken_by_hand()
            raise

    def _darken_by_hand(self) -> None:
        """GCLK has stopped, with a row lit perhaps, and the transport may be lost too."""
        self._frame.is_out_of_step = True
        self._wires.send_by_hand(0, self._GO_DARK, self._GO_DARK)
        self._bus._reclaim()

    def _resume(self) -> None:
        if self._is_testing:
            # A test may have left another row selected, or been cut short while selecting one.
            self._scan.select(self._row)
            while self._row:
                self._next_line()
            self._is_testing = False
        self._scan.resume(self._pulses, self._is_even)

    def _send_parked(self, data: bytearray) -> None:
        try:
            self._scan.park()
            self._send(data)
        except OSError:
            self._darken_by_hand()
            raise
        finally:
            finish(ScannedDriver._resume, self)

    def _show(self) -> None:
        """Load the frame while the old one is displayed, and swap them in a dead time."""
        scan = self._scan
        self._frame.keep(self._value_scale)
        if self._frame.is_out_of_step:
            self._send_parked(self._software_reset)
        self._frame.is_out_of_step = True
        try:
            self._frame.send(self._load)
        finally:
            finish(type(scan).end_load, scan)
        self._send_parked(self._vsync)
        self._frame.is_out_of_step = False
        scan.refresh()
        if self._timer:
            self._timer.revive()

    def _pass(self) -> None:
        self._scan.refresh()

    @property
    def needs_refresh(self) -> bool:
        return self._scan.needs_cpu

    def reset(self) -> None:
        """The chips' counters restart, and they are dark until show()."""
        self._check()
        self._turns.run(ScannedDriver._reset, self)

    def _reset(self) -> None:
        self._send_parked(self._software_reset)

    def _watch_scan(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        if self._scan.needs_cpu:  # Python makes this pass, so slowly that it must be dark
            self._go_dark()
        pins = self._scan.watch(watch)
        if self._scan.needs_cpu:
            self._show()
        return [("row" if at else "GCLK", pin) for at, pin in enumerate(pins)]

    def _next_line(self) -> None:
        self._row = (self._row + 1) % self.lines
        self._scan.select(self._row)
