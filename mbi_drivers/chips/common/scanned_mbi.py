"""What Macroblock's scan chips share. The names are those of MBI5252's datasheet."""

from ..._guards import const, finish
from .registers import FLAG, Field
from .scanned import ScannedDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .inspector import Inspector
    from .registers import Words

# Control commands: the rising DCLK edges while LE is high.
_STOP_ERROR_DETECTION = const(1)
_VSYNC = const(2)
_START_ERROR_DETECTION = const(7)
_SOFTWARE_RESET = const(10)

_DETECTION_US = const(200)  # the guide asks for over 100 us, the datasheet for 700 ns


class MacroblockScanned(ScannedDriver):
    _TESTS = ("open_channels",)
    _GO_DARK = _SOFTWARE_RESET
    # Configuration register 1. A chip adds its `_LINES` and `_GREY_BITS`.
    ghost_elimination = Field(0xF, FLAG)
    multiplier = Field(6, FLAG, uniform=True)
    gain_code = Field(0, 64)
    _GREY_BITS: Field

    def _prepare(self, bits: int, multiplier: "bool | None") -> int:
        kind, highest_mhz = type(self), self._LIMITS.multiplied_gclk_mhz[self._supply]
        if multiplier is None:
            multiplier = not self.needs_refresh and self.gclk_hz <= highest_mhz * 1_000_000
        kind._GREY_BITS.put(self._words, kind._GREY_BITS.encode("bits", bits))
        kind.multiplier.put(self._words, int(bool(multiplier)))
        self._vsync, self._software_reset = self._stream(_VSYNC), self._stream(_SOFTWARE_RESET)
        return 16 - bits

    def _check_words(self, words: "Words") -> None:
        ScannedDriver._check_words(self, words)
        kind = type(self)
        if set(kind._GREY_BITS.read(words)) != {self.bits}:
            raise ValueError(
                "that word is not for %d bits: pass its bits= to the constructor" % self.bits
            )
        if self._same_in_all(kind.multiplier, words):
            limit = self._LIMITS.multiplied_gclk_mhz
            self._check_rate("with the multiplier, gclk_hz", self.gclk_hz, limit)

    def _same_in_all(self, field: Field, words: "Words") -> object:
        values = set(field.read(words))
        if len(values) > 1:
            raise ValueError("that word changes a line's length, so write it to every chip first")
        return values.pop()

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. The panel is dark while each line is tested."""
        return self._inspect(self._detect)

    def _test_line(self) -> None:
        start, stop = self._stream(_START_ERROR_DETECTION), self._stream(_STOP_ERROR_DETECTION)
        # The command that stops a test is also the data latch, and may be counted as one.
        self._frame.is_out_of_step = self._is_testing = True
        try:
            self._send(start)
        finally:
            try:
                finish(self._wires.clk.sleep_us, _DETECTION_US)
            finally:
                self._send(stop)

    def _detect(self, reader: "Inspector") -> "list[int]":
        found = []
        for line in range(self.lines):
            self._test_line()
            found += reader.channels(0, line)
            self._next_line()
        return sorted(found)
