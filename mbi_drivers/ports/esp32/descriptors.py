"""What the scans by DMA share. A descriptor is three words: sizes, its buffer, and the next one."""

from struct import pack_into

from uctypes import addressof

from ..._guards import const
from .. import SLEEP_SHORT_US
from ..generic.machine_pin import sleep_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Stream(Protocol):
        """A peripheral that DMA feeds with 16-bit samples."""

        NAME: str
        SOURCE_HZ: int  # samples a second, before the divider
        SIGNAL: int  # the selector value for bit 0
        CLOCK: int  # that for a clock which rises in the middle of each sample
        RAM: "tuple[int, int]"  # the addresses that DMA can read
        NO_PSRAM: str  # the firmware whose heap is there
        FIRST_SHIFT: int  # where in a word its first sample is

        def start(self, descriptor: int, divider: int) -> None:
            """Raises OSError if other code has the peripheral."""

        def descriptor(self) -> int:
            """The address of the one that DMA has reached."""

        def stop(self) -> None:
            """Without the heap. Safe to repeat."""


_LENGTH_SHIFT = const(12)
_DMA_OWNS = const(0x8000)  # in the upper half of the first word


def describe(block: "Any", at: int, buffer: int, words: int, following: int) -> None:
    """At that word of the block. By halves, as its first word would need the heap."""
    sizes = 4 * words << _LENGTH_SHIFT | 4 * words
    pack_into("<HHII", block, 4 * at, sizes & 0xFFFF, _DMA_OWNS | sizes >> 16, buffer, following)


def address_of(block: "Any", stream: "Stream") -> int:
    """Raises OSError unless DMA can read it."""
    address: int = addressof(block)
    if not stream.RAM[0] <= address < stream.RAM[1]:
        raise OSError("the heap is in PSRAM, which DMA cannot use: install " + stream.NO_PSRAM)
    return address


def comes_to_rest(stream: "Stream", descriptor: int, ahead_us: int, within_us: int) -> bool:
    """At one that leads to itself. `ahead_us` is how far DMA may run ahead of the pads."""
    was_there = False
    for _ in range(within_us // ahead_us + 3):
        is_there = stream.descriptor() == descriptor
        sleep_us(ahead_us + SLEEP_SHORT_US)
        if is_there and was_there:
            return True
        was_there = is_there
    return False
