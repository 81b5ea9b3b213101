"""Writes the registers of a panel's on/off chips, which may stay dark without them."""

from ..transports.stream import constant, put_word, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .record import Chip


def set_up(chip: "Chip", send: "Callable[[bytearray], None]", lanes: int, chips: int) -> None:
    """With OE off. Every chip gets each word, with LE over the last clocks; then a dark row."""
    for count, word in chip.start:
        data = stream(lanes, [(16 * chips, count)])
        for at in range(lanes * chips):
            put_word(data, lanes, at // chips, 16 * (at % chips + 1), word)
        send(data)
    send(constant(lanes, 16 * chips, chip.latch, 0))
