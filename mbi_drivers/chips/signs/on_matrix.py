"""The driver of a panel that CircuitPython's rgbmatrix lights: its channels are in that frame."""

from array import array

from ..._guards import ALL, const, finish
from ..common.editor import Runs
from . import Greys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ...ports.circuitpython.matrix import Matrix
    from ..common.channels import User
    from ..common.onoff import OnOffDriver

_FULL_DUTY = const(65535)
_FIELDS = ((11, 5), (5, 6), (0, 5))  # the lowest bit and the width of red, green and blue


class _FrameEditor(Runs):
    """As PlaneEditor. At 6 bits, a red or blue channel's lowest bit follows its highest."""

    _own: "array[int] | None" = None  # made when a channel is first written

    def __init__(self, matrix: "Matrix", width: int) -> None:
        Runs.__init__(self, matrix.columns.clocks, width, None)
        self._matrix = matrix

    def editor(self) -> "_FrameEditor":
        return self

    buffer = editor

    def publish(self) -> None:
        if self._own:
            self._matrix.frame[ALL] = self._own
            self._matrix.flip()

    def forget(self) -> None:
        self._own = None

    def _find(self, channel: int) -> "tuple[int, int, int]":
        """Its pixel in the frame, and its field."""
        clocks, lines = self._clocks, self._matrix.rows.lines
        lane, line = divmod(channel // clocks, lines)
        low, width = _FIELDS[self._matrix.lanes.index(lane % 3)]
        return (lane // 3 * lines + line) * clocks + ~channel % clocks, low, width

    def load(self, channel: int) -> int:
        at, low, width = self._find(channel)
        field: int = (self._own or self._matrix.frame)[at] >> low & (1 << width) - 1
        return (field << width | field) >> 2 * width - self._matrix.bits

    def store(self, channel: int, values: "Any", count: int, item: int) -> None:
        own = self._own = self._own or array("H", bytes(self._matrix.frame))
        for index in range(count):
            at, low, width = self._find(channel + index)
            field = (values[index] if item else values) << width >> self._matrix.bits
            own[at] = own[at] & ~((1 << width) - 1 << low) | field << low

    def fill(self, value: int) -> None:
        word = sum([value << width >> self._matrix.bits << low for low, width in _FIELDS])
        self._own = array("H", (word,)) * len(self._matrix.frame)

    def dimmed(self, duty: int) -> "array[int]":
        """rgbmatrix cannot shorten OE, so the driver's brightness scales the values."""
        frame, bits = array("H", bytes(self._matrix.frame)), self._matrix.bits
        for low, width in _FIELDS:
            unused, mask = max(0, width - bits), (1 << width) - 1
            cuts = [
                level - (((level >> unused) * duty + _FULL_DUTY // 2) // _FULL_DUTY << unused)
                << low
                for level in range(mask + 1)
            ]
            for at in range(len(frame)):
                frame[at] -= cuts[frame[at] >> low & mask]
        return frame


class _MatrixGreys(Greys):
    def _take(self, driver: "OnOffDriver", engine: "Any", address: object) -> None:
        Greys._take(self, driver, engine, address)
        editor: Any = _FrameEditor(engine, driver.width)
        self._editor = self._frame = editor
        engine.dimmed = editor.dimmed


def on_matrix(
    driver: "OnOffDriver", matrix: "Matrix", address: object, users: "Sequence[User]"
) -> Greys:
    """As on_engine(). Here one object holds a pin, so the driver needs the matrix's own OE."""
    sign = object.__new__(_MatrixGreys)
    driver._own_pins()[ALL] = matrix.columns.oe
    try:
        finish(type(matrix).pause, matrix)
        sign._take(driver, matrix, address)
    finally:
        finish(type(matrix).resume, matrix)
    for user in users:
        sign._attach(user)
    return sign
