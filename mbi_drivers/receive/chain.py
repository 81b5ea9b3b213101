"""A frame's bytes as the channels of a chain."""

from ..chips.common.channels import Channels
from .picture import Picture


def for_chain(leds: object, bits: int) -> Picture:
    if not isinstance(leds, Channels):
        raise TypeError("Receiver takes a panel or a chip driver, not %r" % (leds,))
    show = show_bytes if bits == 8 else show_pairs
    return Picture(len(leds) * bits // 8, lambda frame: show(leds, frame))


def show_bytes(leds: Channels, frame: bytearray) -> None:
    top = leds.max_value
    for channel in range(len(frame)):
        leds[channel] = (frame[channel] * top + 127) // 255
    leds.show()


def show_pairs(leds: Channels, frame: bytearray) -> None:
    """The high byte comes first, as a desk's coarse channel does."""
    spare = 0  # bits that the chips lack; a product would be too large for a small integer
    while 0xFFFF >> spare > leds.max_value:
        spare += 1
    for channel in range(len(frame) >> 1):
        leds[channel] = (frame[2 * channel] << 8 | frame[2 * channel + 1]) >> spare
    leds.show()
