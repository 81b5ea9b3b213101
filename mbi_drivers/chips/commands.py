"""Sends commands and register words."""

from array import array

from .. import ports
from .._guards import finish
from ..transports.stream import sample_bits, size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver

SETUP_ONLY = True


def command(driver: "Driver", count: int) -> bytearray:
    return stream(driver.lanes, [(count, count)])


def send(driver: "Driver", count: int, us: int = 0) -> None:
    """Send a command, and leave the chips alone for `us` afterwards, Ctrl-C or not."""
    data = command(driver, count)
    try:
        driver._bus._send(data)
    finally:
        finish(driver._bus._clk.sleep_us, us)


def write(driver: "Any", index: int, words: "list[int]") -> None:
    """Write one word to each chip's register `index`, counted from 0."""
    clocks, lanes = 16 * driver.chips, driver.lanes
    groups = [(clocks, driver._REGISTERS[index][1])]
    if driver._PRE_ACTIVE:
        groups.insert(0, (driver._PRE_ACTIVE, driver._PRE_ACTIVE))
    data, bits = stream(lanes, groups), sample_bits(lanes)
    first = len(data) - size(lanes, clocks)
    kernel = lanes > 1 and ports.kernel("channels")
    # The group is what a one-line frame would send for OUT15.
    layout, view = array("I", (driver.chips, 1, bits, 0, 0, 16)), memoryview(data)[first:]
    for chip, word in enumerate(words):
        if kernel:
            kernel.store(view, layout, 16 * chip + 15, word, 1, 0)
            continue
        # Not through channels.py: beside a tile's buffers, CircuitPython has no room to load it.
        start = 31 + (16 * (driver.chips - chip % driver.chips)) * bits - chip // driver.chips
        while word:
            view[start >> 3] |= (word & 1) << (~start & 7)
            word, start = word >> 1, start - bits
    driver._bus._send(data)
