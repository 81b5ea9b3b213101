"""A driver's picture, as the streams that send it."""

from ..._guards import FULL, const
from ...ports import SENDS_IN_BACKGROUND, Compactly
from ...transports.stream import size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .buffer import Buffer
    from .editor import Editor

    Shape = tuple[int, int, int, int]  # lanes, lines, chips, and the outputs of a chip
    Pack = Callable[[int, bytearray], None]  # writes the samples of the stream with that number

_HEADER_BYTES = const(4)
_LONG_GROUP_BYTES = const(256)


def parts_of_line(lanes: int, lines: int, chips: int) -> int:
    """The streams in a line of PWM chips. A long line goes in halves, which halves the ring."""
    return 2 if lines > 1 and size(lanes, 16 * chips) > _LONG_GROUP_BYTES else 1


class Frame:
    """The picture is with a panel's packer, or in a buffer that is made on first use."""

    is_out_of_step = True
    """Where the chips will put the next word is not certain."""
    pack: "Pack | None" = None
    """The packer, while it has the picture."""

    _value_scale = FULL
    _buffer: "Buffer | None" = None
    _editor: "Editor | None" = None

    def __init__(
        self, shape: "Shape", counts: "list[int]", shift: int = 0, order: "list[int] | None" = None
    ) -> None:
        """A line has a group for each of `counts`. With several lines, the counts are equal.

        Values sit `shift` bits left in their words. `order` is the channel of each output.
        """
        lanes, lines, chips, width = self.shape = shape
        self.groups, self.shift, self.order = len(counts), shift, order
        self.parts = parts_of_line(lanes, lines, chips) if len(counts) > 1 else 1
        self.group_bytes = size(lanes, chips * width)
        groups = [(chips * width, count) for count in counts[: len(counts) // self.parts]]
        self.ring = [stream(lanes, groups)] * (lines * self.parts)
        """For each part of each line, the stream that it is packed into: two take turns."""
        self.shown: Sequence[bytearray] = self.ring
        """What send() sends: the ring, or the buffer's whole lines."""

    def buffer(self) -> "Buffer":
        if not self._buffer:
            with Compactly():
                from .buffer import Buffer

            self._buffer = Buffer(self)
        return self._buffer

    def editor(self) -> "Editor":
        if not self._editor:
            with Compactly():
                from .editor import Editor

            self._editor = Editor(self)
        return self._editor

    def borrow(self, pack: "Pack | None") -> None:
        """From now on that function has the picture; or, with None, the buffer has it again."""
        ring = self.ring
        if pack and SENDS_IN_BACKGROUND and len(ring) > 1 and ring[0] is ring[1]:
            self.ring = ([ring[0], bytearray(ring[0])] * len(ring))[: len(ring)]
        self.pack = pack
        if self._editor:
            self._editor.forget()

    def darken(self) -> None:
        """Without making a buffer, for which there may be no room."""
        if self.pack:
            for data in self.ring[:2]:
                for start in range(_HEADER_BYTES, len(data), self.group_bytes):
                    end = start + self.group_bytes - _HEADER_BYTES
                    data[start:end] = bytes(end - start)
            self.pack = self._buffer = self._editor = None  # the buffer has an older picture
        elif self._buffer and self._buffer.lines:
            self._buffer.fill(0)

    def keep(self, share: int = FULL) -> None:
        """Make the picture, at that brightness, what send() sends."""
        is_own = not self.pack and self._buffer and self._buffer.lines
        self._value_scale = share
        self.shown = self.buffer().kept(share < FULL) if is_own else self.ring

    def send(self, begin: "Callable[[bytearray], None]") -> None:
        """Each stream is packed while the one before is going out."""
        pack, at = self.pack, 0
        count = len(self.shown)
        while at < count:  # `for` would push this call's frame onto the slower heap
            data = self.shown[at]
            if pack:
                pack(at, data)
            if self._value_scale < FULL:
                self.editor().dim(data, self._value_scale)
            begin(data)
            at += 1
