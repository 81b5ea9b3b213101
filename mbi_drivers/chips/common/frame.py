"""A driver's picture, as the streams that send it: one for each line."""

from ..._guards import ALL, const
from ...ports import SENDS_IN_BACKGROUND, Compactly
from ...transports.stream import header, size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .editor import Editor

    Pack = Callable[[int, bytearray], None]  # writes a line's samples into a stream

FULL = 1024  # brightness is in 1024ths
_HEADER_BYTES = const(4)
_MOST_BYTES_COPIED = const(16_384)


class Frame:
    """The lines come from a panel's packer, or from a buffer that is made on first use."""

    is_out_of_step = True
    """Where the chips will put the next word is not certain."""

    _buffer: "Sequence[bytearray]" = ()
    _pack: "Pack | None" = None
    _is_own = False  # the buffer has the picture
    _share = FULL
    _editor: "Editor | None" = None
    _peeked: "tuple[int, bytearray] | None" = None

    def __init__(
        self,
        shape: "tuple[int, int, int, int]",
        counts: "list[int]",
        shift: int = 0,
        order: "list[int] | None" = None,
    ) -> None:
        """`shape` is (lanes, lines, chips, width), and a line has a group for each of `counts`.

        Values sit `shift` bits left in their words. `order` is the channel of each output.
        """
        lanes, self._lines, chips, width = self._shape = shape
        self.shift, self._order, self._groups = shift, order, len(counts)
        self._clocks, self._stride = chips * width, size(lanes, chips * width)
        groups = [(self._clocks, count) for count in counts]
        self._ring = [stream(lanes, groups)] * 2
        self.shown: Sequence[bytearray] = self._ring[:1] * self._lines
        """What send() sends, unless a packer has the picture."""

    def editor(self) -> "Editor":
        if not self._editor:
            from .editor import Editor

            self._editor = Editor(self._shape, self._groups, self.shift, self._order)
        return self._editor

    def own(self) -> "Sequence[bytearray]":
        """The buffer, holding the picture."""
        if not self._is_own:
            if not self._buffer:
                self._make_buffer()
            for line in range(self._lines if self._pack else 0):
                self._pack(line, self._buffer[line])  # type: ignore[misc]
            self._is_own, self._pack = True, None
        return self._buffer

    def _make_buffer(self) -> None:
        blank, lines = self._ring[0], range(self._lines)
        with Compactly():
            self.editor()  # its code must not come to lie between the lines
        buffer = [bytearray(blank) for _ in lines]  # in pieces, to fit a broken-up heap
        # A copy keeps what on/off chips hold, and keeps a callback from tearing a frame.
        is_copied = self._groups == 1 or len(blank) * len(lines) <= _MOST_BYTES_COPIED
        self.shown = [bytearray(blank) for _ in lines] if is_copied else buffer
        self._buffer = buffer

    def peek(self, line: int) -> bytearray:
        """A line of the picture, without making a buffer."""
        if not self._pack:
            return (self._buffer or self.shown)[line]
        if not self._peeked or self._peeked[0] != line:
            try:
                data = bytearray(self._ring[0])  # not the ring itself, which may be on the wire
            except MemoryError:
                if SENDS_IN_BACKGROUND:
                    raise
                self._pack(line, self._ring[0])
                return self._ring[0]
            self._pack(line, data)
            self._peeked = line, data
        return self._peeked[1]

    def borrow(self, pack: "Pack") -> None:
        """From now on, that function has the picture."""
        if SENDS_IN_BACKGROUND and self._lines > 1 and self._ring[0] is self._ring[1]:
            self._ring[1] = bytearray(self._ring[0])
        self._pack, self._is_own = pack, False
        self._peeked = None

    def darken(self) -> None:
        """Without making a buffer, for which there may be no room."""
        if self._is_own:
            self.editor().fill(self._buffer, 0)
        elif self._pack:
            blank = self._ring[0]
            for start in range(0, len(blank), self._stride):
                blank[start + _HEADER_BYTES : start + self._stride] = bytes(self._stride - 4)
            self._pack, self.shown = None, [blank] * self._lines

    def set_last_count(self, count: int) -> None:
        for data in self._ring + list(self._buffer):
            header(data, len(data) - self._stride, self._clocks, count)
        # As new objects, because a transport may remember a stream's headers.
        self.shown = [bytearray(data) for data in self._buffer] or self._ring[:1] * self._lines

    def keep(self, share: int = FULL) -> None:
        """Make the picture, at that brightness, what send() sends."""
        self._share = share
        if self._is_own:
            if share < FULL and self.shown is self._buffer:
                self.shown = [bytearray(data) for data in self._buffer]
            for line in range(self._lines if self.shown is not self._buffer else 0):
                self.shown[line][ALL] = self._buffer[line]
                if share < FULL:
                    self.editor().dim(self.shown[line], share)

    def send(self, begin: "Callable[[bytearray], None]") -> None:
        """Each line is packed while the one before is going out."""
        pack, line = self._pack, 0
        while line < self._lines:
            if pack:
                data = self._ring[line & 1]
                pack(line, data)
                if self._share < FULL:
                    self.editor().dim(data, self._share)
            else:
                data = self.shown[line]
            begin(data)
            line += 1
