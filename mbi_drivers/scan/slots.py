"""The times of bit planes where OE has no timer, but is a bit of the same samples as the data.

A *slot* shifts and latches one plane, and meanwhile lights the one latched before. A line sends
planes 1 and up, then plane 0, and then a short *tail* that lights that. So its first slot is dark,
and the rows settle there. A plane that needs more light than a slot has is sent several times.
"""

from .._guards import FULL, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .engine import Columns
    from .rows import Selector

_SAMPLE_BITS = const(16)
_TOP_HZ = const(20_000_000)  # samples a second
_FASTEST = const(2)  # dividers
_SLOWEST = const(255)
_DIMMED_HZ = const(200)  # dimming lengthens the dark as far as this
_LOWEST_HZ = const(50)
_ROW_STEP_NS = const(60)
# In samples.
_PADDING = const(8)  # dark, around a latch. What it shifts falls off the chain's far end
_BARE_LATCH = const(4)  # for a pulse of LE with no clock
_LEAST_WINDOW = const(64)  # so that a short chain is not mostly padding
_BETWEEN_PASSES = const(64)

_AS_USUAL = const(4096)  # a pass's length is in 4096ths of the usual


class Slots:
    """Counts in samples. Raises OSError if they cannot serve these chips.

    Dimming shortens OE by whole samples of plane 0, and lengthens the dark to make up the rest.
    """

    USUAL_BITS, MOST_BITS = 6, 8

    brightness = 65536
    level = FULL
    """A panel's share of that brightness, as the next picture wants it."""

    def __init__(self, columns: "Columns", rows: "Selector", bits: int, source_hz: int) -> None:
        self.is_doubled = int(columns.shifts_dark or not columns.clocked_latch)
        """CLK is a bit of the samples too, so that it can stop. A clock then takes two."""
        room = _SAMPLE_BITS - 2 - self.is_doubled  # beside LE and OE
        if columns.wires.lanes + len(rows.pins) > room:
            raise OSError("DMA has room for %d lanes and row pins in all" % room)
        top_hz = min(_TOP_HZ, columns.top_hz << self.is_doubled)
        self.divider = max(_FASTEST, -(-source_hz // top_hz))
        if self.divider > _SLOWEST:
            raise OSError("the baudrate is too low for DMA")
        self.hz = source_hz // self.divider
        self._columns, self._lines = columns, rows.lines
        self._shortest = max(1, self._samples(columns.shortest_oe_ns))
        self.step_words = self._samples(max(_ROW_STEP_NS, rows.clock_ns)) + 1 >> 1
        self.steps = 0 if rows.kind in ("binary", "one-hot") else len(rows.steps[0])
        """Those that a line ends with. The other kinds of row move all at once."""
        for fitting in range(bits, 0, -1):
            self._lay_out(fitting)
            if self.usual_pass <= self.hz // _LOWEST_HZ:
                break
        else:
            fitting = 0
        self._lay_out(bits)
        if fitting < bits:
            raise OSError(
                "%d bits would flicker, at %d Hz: raise baudrate%s"
                % (bits, self.hz // self.usual_pass, ", or use bits=%d" % fitting * (fitting > 0))
            )
        self._most_stretch = max(_AS_USUAL, self.hz // _DIMMED_HZ * _AS_USUAL // self.usual_pass)
        self.most_dark = self.usual_pass * (self._most_stretch - _AS_USUAL) // _AS_USUAL
        least = -(-self._shortest * FULL * _AS_USUAL // (self.unit * self._most_stretch))
        self.dimmest = min(FULL, least)

    def _samples(self, ns: int) -> int:
        return -(-ns * -(-self.hz // 1000) // 1_000_000)

    def _lay_out(self, bits: int) -> None:
        columns = self._columns
        data, self._whole = columns.clocks << self.is_doubled, bits // 2
        """The plane that is lit for all of one slot. Higher, and light is lost; lower, and time."""
        self.unit = max(self._shortest, max(data, _LEAST_WINDOW) >> self._whole)
        window = (self.unit << self._whole) + 1 & ~1
        self.first = _PADDING + (window if columns.shifts_dark else max(0, window - data))
        """Where a slot's data starts."""
        self.slot = self.first + data + _BARE_LATCH * self.is_doubled
        self.tail = self.unit + _PADDING + 1 & ~1
        self.order = [bit for bit in range(1, bits) for _ in range(self.repeats(bit))] + [0]
        """The planes of a line's slots."""
        line = len(self.order) * self.slot + self.tail + 2 * self.steps * self.step_words
        self.usual_pass = self._lines * line + _BETWEEN_PASSES

    def repeats(self, bit: int) -> int:
        return 1 << max(0, bit - self._whole)

    def dim(self, level: int) -> int:
        """As Engine.dim()."""
        self.level = max(level, self.dimmest)
        return level * FULL // self.level

    def set_duty(self, duty: int) -> None:
        self.brightness = duty + (duty >> 15)  # from 65535ths to 65536ths

    def stretch(self, level: int) -> int:
        """The length of a pass at a panel's level, in 4096ths of the usual."""
        share = max(1, self.brightness * level // FULL)
        unit = max(self._shortest, self.unit * share + 0xFFFF >> 16)
        return min(self._most_stretch, (unit << 16) // self.unit * _AS_USUAL // share)

    def dark(self, level: int) -> int:
        """What that adds to a pass."""
        return self.usual_pass * (self.stretch(level) - _AS_USUAL) // _AS_USUAL

    def lit(self, bit: int, level: int) -> int:
        return self.repeats(bit) * self.window(bit, level)

    def window(self, bit: int, level: int) -> int:
        """For how long a slot lights that plane. One too short for the chip stays dark."""
        share = self.brightness * level // FULL * self.stretch(level) // _AS_USUAL
        lit = (self.unit << min(bit, self._whole)) * share + 0x8000 >> 16
        return lit if lit >= self._shortest else 0
