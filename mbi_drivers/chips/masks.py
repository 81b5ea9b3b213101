"""Sets all of a chip's outputs from the bits of one integer, without the heap."""

from array import array

from .._guards import const, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .common.channels import Channels
    from .common.frame import Frame

_VALUE_BYTES = const(2)


class Masks:
    def __init__(self, channels: "Channels", width: int) -> None:
        self._lanes, self._lines, self._chips = channels.lanes, channels.lines, channels.chips
        self._width, self._on = width, channels.max_value
        self._values = array("H", [0] * width)

    def first_channel(self, chip: int, lane: int, line: int) -> int:
        row = whole("lane", lane, 0, self._lanes - 1) * self._lines
        row += whole("line", line, 0, self._lines - 1)
        return (row * self._chips + whole("chip", chip, 0, self._chips - 1)) * self._width

    def store(self, frame: "Frame", first: int, bits: int) -> None:
        """As one run, which the editor puts in the chip's order."""
        self._spread(whole("bits", bits, 0, (1 << self._width) - 1))
        frame.editor().store(first, self._values, self._width, _VALUE_BYTES)

    def _spread(self, bits: int) -> None:
        values, on = self._values, self._on
        for output in range(self._width):
            values[output] = on if bits >> output & 1 else 0
