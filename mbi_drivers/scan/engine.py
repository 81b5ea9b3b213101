"""What keeps the bit planes of on/off chips lit. Each back end is one subclass of Engine."""

from .._guards import FULL, const
from ..ports import gc
from ..transports import wires_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..transports import Transport
    from .rows import Selector

_GAP_BYTES = const(4)  # after each buffer, so that DMA's address says which it is in
_SPARE_BYTES = const(8192)


class Columns:
    """What an engine must know of the chips. `on` is the level of `oe` that lights them."""

    shifts_dark = False
    """OE must not move between clocks."""
    latch = 0
    """The count that latches."""
    clocked_latch = 0
    """One that does where the clock never stops, or 0 if there is none."""
    order: "list[int] | None" = None
    """The channel of each output, if not the usual one."""
    duties = [65535]
    """The brightness of each OE pin, to start with."""

    def __init__(
        self,
        bus: "Transport",
        oe: "list[Pin]",
        on: int,
        clocks: int,
        shortest_oe_ns: int,
        top_hz: int,
    ) -> None:
        self.bus, self.wires, self.oe, self.on = bus, wires_of(bus), oe, on
        self.clocks, self.shortest_oe_ns = clocks, shortest_oe_ns
        self.top_hz = min(top_hz, self.wires.asked_hz)
        """The fastest CLK that both the chips and the user allow."""


class Layout:
    """A buffer has, for each line and each bit from the lowest, a plane with a sample a clock."""

    tail_bytes = 0
    """After each line's planes."""
    clock_swap = 0
    """Clock n has sample n ^ clock_swap."""

    def __init__(self, sample_bits: int, plane_bytes: int, first: int, lane_swap: int) -> None:
        """A plane's samples start at byte `first`. Lane n is bit n ^ lane_swap of a sample."""
        self.sample_bits, self.plane_bytes = sample_bits, plane_bytes
        self.first, self.lane_swap = first, lane_swap

    def line_bytes(self, bits: int) -> int:
        return bits * self.plane_bytes + self.tail_bytes


class Engine:
    """Making one moves no pin. It starts paused, and is called only in the chain's turn."""

    USUAL_BITS, MOST_BITS = 8, 10
    YIELDS_TO_CPU = False
    """After an OSError from the constructor or open(), a panel is scanned by the CPU instead."""

    dimmest = FULL
    """The level below which dim() leaves some of the dimming to the values."""
    needs_cpu = False
    """The picture is lit only during poll()."""
    is_held = False
    """While this is set, resume() does nothing, so that a test can move the rows."""
    layout: Layout
    front: bytearray
    """The planes that are lit."""
    _buffers: "tuple[bytearray, ...]"

    def __init__(self, columns: Columns, rows: "Selector", bits: int) -> None:
        self.columns, self.rows, self.bits = columns, rows, bits

    if TYPE_CHECKING:

        def open(self) -> None:
            """Take buffers and hardware. Raises MemoryError or OSError, which say why not."""

        def back(self) -> bytearray:
            """The buffer for the next picture, which it may wait for.

            Every lane of every clock must be written. The rest of those samples may be too.
            """

        def flip(self) -> None:
            """Light that buffer from the next pass on."""

        def exchange(self, data: bytearray) -> None:
            """With a layout's `clock_swap`: do that to a buffer, or undo it."""

        def dim(self, level: int) -> int:
            """Want the next picture at that many 1024ths. Returns what is left to its values."""

        def set_brightness(self, duties: list[int]) -> None:
            """Of each OE pin, in 65535ths. It acts at once."""

        def pause(self) -> None:
            """Go dark on row 0, with the pins back with the transport. Safe to repeat."""

        def resume(self) -> None:
            """Safe to repeat."""

    def poll(self) -> None:
        """Make one pass, where the CPU does the work."""

    def halt(self) -> None:
        """Stop during a soft reset, without the heap."""

    def close(self) -> None:
        """Give everything back, however far open() got. Safe to repeat."""
        self.is_held = True
        self.pause()
        self.front = self._buffers = None  # type: ignore[assignment]

    def _make_two_buffers(self, layout: "Layout | None" = None) -> None:
        """The default has only samples: a byte each or, above 8 lanes, two, low one first."""
        wide, bits = self.columns.wires.lanes > 8, self.bits
        self.layout = layout or Layout(8 << wide, self.columns.clocks << wide, 0, 8 * wide)
        each = self.rows.lines * self.layout.plane_bytes
        size = self.rows.lines * self.layout.line_bytes(bits)
        try:
            self._buffers = bytearray(size + _GAP_BYTES), bytearray(size + _GAP_BYTES)
        except MemoryError:
            gc.collect()
            # A sign makes a third when a channel is first written.
            fitting = min(bits - 1, (gc.mem_free() - _SPARE_BYTES) // (3 * each))
            cure = "bits=%d may fit" % fitting if fitting > 0 else "use fewer chips or lines"
            raise MemoryError(
                "%d bits need two buffers of %d bytes, and %d are free: %s"
                % (bits, size, gc.mem_free(), cure)
            )
        self.front = self._buffers[0]

    def _other_buffer(self) -> bytearray:
        return self._buffers[self.front is self._buffers[0]]
