"""Sends a count whose meaning is in doubt, and reads what the chips make of it."""

from .._guards import const, finish
from ..transports import wires_of
from ..transports.readback import Reader
from ..transports.stream import put_word, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..transports import Transport

# As MBI5037's register, neither sets 0-power mode, OE timing or the Rext test current. As a
# picture, neither is all dark. So they may go out with any count.
SAFE_WORDS = (0x4000, 0x0800)

_MARKER = b"\xb3\x8e"
_SETTLE_US = const(1100)  # enough for any known test, or for waking up


class Questions:
    is_shifting = True
    """Whether a marker came through the chain behind the last answer."""

    def __init__(self, bus: "Transport", chips: int, width: int = 16) -> None:
        self._bus, self._reader, self._chips, self._width = bus, Reader(bus), chips, width

    def send(self, count: int, word: "int | None" = None) -> None:
        """With that word in every chip, or else with no clocks but the count's."""
        wires, width = wires_of(self._bus), self._width
        clocks = count if word is None else max(self._chips * width, count + 7 & ~7)
        data = stream(wires.lanes, [(clocks, count)])
        for at in range(wires.lanes * self._chips):
            put_word(
                data, wires.lanes, at % wires.lanes, clocks - at // wires.lanes * width, word or 0
            )
        try:
            self._bus._send(data)
        finally:
            finish(wires.clk.sleep_us, _SETTLE_US)

    def read(self) -> "list[int]":
        """Each chip's word, chip 0 first, from the lanes that have SDO."""
        size, words = self._width // 8, []
        length, self.is_shifting = self._chips * size, True
        for answer in self._reader.exchange(_MARKER + bytes(length)).values():
            self.is_shifting = self.is_shifting and answer[length:] == _MARKER
            for end in range(length, 0, -size):
                words.append(int.from_bytes(answer[end - size : end], "big"))
        return words

    def ask(self, count: int, word: int) -> "list[int]":
        self.send(count, word)
        return self.read()

    def echoes(self, count: int, word: int) -> bool:
        """Whether the word is still there afterwards, as after a latch, a write or no command."""
        return set(self.ask(count, word)) == {word} and self.is_shifting
