"""A driver's own channels, kept as the streams that send them: one for each line."""

from array import array

from ..._guards import ALL, const, slices
from ...transports.stream import header, sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .frame import Frame

_SAMPLE_BITS = const(3)  # in the layout
_HEADER_BYTES = const(4)
_MOST_BYTES_COPIED = const(16_384)


class Buffer:
    lines: "Sequence[bytearray]" = ()
    """Made by own()."""
    _copies: "list[bytearray] | None" = None
    _doublings: "list[tuple[slice, memoryview]] | None" = None

    def __init__(self, frame: "Frame") -> None:
        lanes, _, chips, width = frame.shape
        self._frame, bits, stride = frame, sample_bits(lanes), frame.group_bytes
        self._is_grey = is_grey = frame.groups > 1
        self._used = chips * width * bits // 8  # of a group, after its header
        self._word_bytes = max(1, bits * (16 if is_grey else 1) // 8)
        # Channel 0 starts in the last chip's worth of the last group.
        origin = (frame.groups - 1) * stride + _HEADER_BYTES + self._used - self._word_bytes
        self.layout = array("I", (stride * is_grey, frame.shift, origin, bits))
        """As samples.py describes."""

    def new_line(self) -> bytearray:
        """It is dark unless a packer has the picture."""
        part = self._frame.ring[0]
        return part + part if self._frame.parts > 1 else bytearray(part)

    def own(self) -> "Sequence[bytearray]":
        """The lines, holding the picture."""
        if not self.lines:
            self._make_lines()
        if self._frame.pack:
            self._frame.editor().unpack(self.lines)
        return self.lines

    def _make_lines(self) -> None:
        """One by one, so that they fit a broken-up heap."""
        lines = [self.new_line() for _ in range(self._frame.shape[1])]
        # A copy keeps what on/off chips hold, and keeps a callback from tearing a frame.
        if not self._is_grey or len(lines) * len(lines[0]) <= _MOST_BYTES_COPIED:
            self._copy(lines)
        self.lines = lines

    def _copy(self, lines: "Sequence[bytearray]") -> "list[bytearray]":
        self._copies = [bytearray(data) for data in lines]
        return self._copies

    def set_last_count(self, count: int) -> None:
        """Of a frame that has one line."""
        frame = self._frame
        for data in frame.ring + list(self.lines):
            header(data, len(data) - frame.group_bytes, 16 * frame.shape[2], count)
        if self.lines:
            self._copy(self.lines)  # new objects, because a transport may remember their headers

    def kept(self, needs_copy: bool) -> "Sequence[bytearray]":
        """The lines to send: a copy, unless the buffer is large and will be sent unchanged."""
        copies = self._copies or (needs_copy and self._copy(self.lines))
        if not copies:
            return self.lines
        for line in range(len(copies)):
            copies[line][ALL] = self.lines[line]
        return copies

    def fill(self, value: int) -> None:
        """Write one word, double it across the first group, and double that across the rest."""
        lines, bits = self.own(), self.layout[_SAMPLE_BITS]
        data, word = lines[0], value << self._frame.shift if self._is_grey else value * 0xFFFF
        for index in range(self._word_bytes):
            if bits == 1:
                data[_HEADER_BYTES + index] = word >> 8 - 8 * index & 255
            else:
                data[_HEADER_BYTES + index] = 255 * (word >> 15 - 8 * index // bits & 1)
        self._doublings = steps = self._doublings or self._plan_doublings(data)
        for index in range(len(steps)):
            data[steps[index][0]] = steps[index][1]
        for line in range(1, len(lines)):
            lines[line][ALL] = data

    def _plan_doublings(self, data: bytearray) -> "list[tuple[slice, memoryview]]":
        view, steps, stride = memoryview(data), [], self._frame.group_bytes
        last = len(data) - stride
        for first, done, end in ((_HEADER_BYTES, self._word_bytes, self._used), (0, stride, last)):
            while done < end:
                step = min(done, end - done)
                steps.append((slices[first + done : first + done + step], view[first:][:step]))
                done += step
        # The last group keeps its own header.
        start, end = _HEADER_BYTES, _HEADER_BYTES + self._used
        return steps + [(slices[last + start : last + end], view[start:end])]
