"""MBI5030: 16 outputs with 16- or 12-bit PWM, clocked by GCLK."""

from .._guards import number, whole
from . import Driver
from .gain import Gain
from .registers import FLAG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class MBI5030(Gain, Driver):
    """Each command has two counts, and the lower is used: then one stray clock changes nothing,
    and a register write that a reset cuts short is no write at all.

    0 data latch, 2 global latch, 4 read, 6 start detection, 8 read errors, 10 write,
    12 reset the PWM counter.
    """

    _LIMITS = (14.213, (90, 70), (30, 25), (15, 20), (33, 20))  # 0.61 V x 23.3
    _REGISTERS = ((0x02AC, 10, 4),)
    _HOT = 0x4000  # read-only
    _FIELDS = (
        ("gain_code", 0, 2, 256),
        ("separate_latch", 0, 15, FLAG, True),
        ("scrambled", 0, 12, (True, False)),
        ("counter_reset", 0, 11, FLAG),
        ("manual_sync", 0, 10, FLAG),
        ("thermal_protection", 0, 1, FLAG),
        ("gclk_timeout", 0, 0, (True, False)),
    )

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        gclk: "Any" = None,
        bits: int = 16,
        rext: "Any" = None,
        vdd: float = 5.0,
        gain: "Any" = None,
        gclk_hz: int = 4_000_000,
    ) -> None:
        """`gclk=None` means that GCLK comes from outside. `rext` is in ohms, `vdd` in volts."""
        from . import checks, setup

        setup.init(self, bus, chips, rext, vdd)
        if bits not in (12, 16):
            raise ValueError("bits must be 12 or 16")
        self.max_value = 4095 if bits == 12 else 65535
        self._gclk_hz = int(number("gclk_hz", gclk_hz, 1000, 1 << 29))
        checks.limit(self, "gclk_hz", gclk_hz, 4)
        if gclk is not None and 0 < setup.wrap(self, "gclk", gclk).max_pwm < gclk_hz:
            raise ValueError("PWM is too slow for GCLK here: fit an oscillator, pass gclk=None")
        leaving = [pin.key for pin in bus._driver._pins] if bus._driver is not None else []
        for pin in self._pins:
            pin.check_pwm(self._gclk_hz // 2, self._gclk_hz, leaving)
        self._everything = setup.slices[:]
        self._reset(gain, self._REGISTERS[0][0] | (0x2000 if bits == 12 else 0))
        setup.start(self, [0] * 15 + [2])

    def _commit(self, words: "list[list[int]]") -> None:
        from ..transports.stream import header, stream

        Gain._commit(self, words)
        # The loading mode decides whether the 16th group or a 17th is the global latch.
        separate = words[0][0] & 0x8000
        self._tail = stream(self.lanes, [(2, 2)]) if separate else None
        header(self._data, len(self._data) // 16 * 15, 16 * self.chips, 0 if separate else 2)
        self._bus._known = None

    def _restore(self) -> None:
        self._commit(self._words)
        # A stray LE may have counted as a word, and only the end of a frame clears that.
        MBI5030._show(self)

    def _darken(self) -> None:
        words = self._words
        try:
            # Auto-sync would keep the old picture until GCLK had finished a PWM cycle.
            self._commit([[word | 0x0400 for word in words[0]]])
            self.fill(0)
            MBI5030._show(self)
            MBI5030._show(self)  # in case the chips had counted part of an earlier frame
        finally:
            self._commit(words)
        for pin in self._pins:
            pin.hold(0)

    def _begin(self) -> None:
        self._sent = bytearray(self._data)
        for pin in self._pins:
            pin.output(0)
        self._darken()
        for pin in self._pins:
            if pin.max_pwm:
                pin.pwm(self._gclk_hz, 32768)

    def _halt(self) -> None:
        """GCLK is about to stop, which would freeze every output as it is."""
        self._state, clocks = False, 16 * self.chips
        self._bus._send_by_hand(0x0400, clocks, 10)  # manual sync, and the lowest gain
        for output in range(16):
            self._bus._send_by_hand(0, clocks, 2 if output == 15 else 0)
        for pin in self._pins:
            pin.halt(0)

    def _harmless_command(self) -> int:
        return 4

    def _show(self) -> None:
        if not self._state:
            self._check()
        data = self._sent
        data[self._everything] = self._data  # a callback may draw while the frame goes out
        if not self._tail:
            self._bus._send(data)
            return
        try:
            self._bus._send(data)
        finally:
            self._bus._send(self._tail)

    def refresh(self, passes: int = 1) -> None:
        """Clock that many full PWM cycles on a `gclk` pin without PWM; otherwise do nothing."""
        self._check()
        count = whole("passes", passes, 0, 1 << 29) * (self.max_value + 1)
        for pin in self._pins:
            for _ in range(0 if pin.max_pwm else count):
                pin.value(1)
                pin.value(0)

    def reset_counter(self) -> None:
        """Restart every chip's PWM cycle together. Turns on the field counter_reset."""
        self._check()
        if not all(word & 0x0800 for word in self._words[0]):
            self.configure(counter_reset=True)
        self._turns.run(MBI5030._reset_counter, self)

    def _reset_counter(self) -> None:
        from .commands import send

        send(self, 12)

    def _test(self) -> "list[int]":
        from ..transports.stream import stream
        from .inspection import read_channels

        # One stream, because detection should last 425 to 575 ns from LE fall to LE fall.
        clocks = max(8, self._bus.baudrate // 2_350_000 + 1)
        self._bus._send(stream(self.lanes, [(6, 6), (clocks, 8)]))
        return read_channels(self)

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open, lit or not."""
        from .inspection import inspect

        return inspect(self, MBI5030._test)

    def overheated_chips(self) -> "list[int]":
        """Chips whose junction is over 150 degrees C."""
        return [at for at, word in enumerate(self.read_config()) if word and word & self._HOT]
