"""What turns a picture into the samples of one line, for lanes in sets of red, green and blue."""

from ..ports import RUNTIME, kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Sequence
    from typing import Any, Protocol

    Words = array[int]
    Order = array[int]
    Picture = bytes | bytearray | memoryview

    class Packer(Protocol):
        def order(self, pixels: Words) -> Order:
            """A line's map, in the packer's own form.

            `pixels` has the pixel's index plus 1, or 0 for no LED, for each of 16 latches, each
            slot of the latch and each set, lowest first.
            """

        def load(self, curve: Words, scales: Words, shift: int, lanes: Sequence[int]) -> None:
            """Send the words that levels.scale() describes, from pictures of the curve's kind.

            `lanes` says where in a set red, green and blue go. Allocates once for each kind.
            """

        def aim(self, picture: Picture, orders: Sequence[Order], offsets: Sequence[int]) -> None:
            """Each line has an order, and an offset to add to its indices."""

        def pack(self, line: int, data: bytearray) -> None:
            """Write the samples of the 16 groups in `data`."""


RGB_LEVELS = 768  # the entries in a table for 24-bit pictures


def levels(for_pictures: bool = False) -> "Any":
    """levels.py, or its kernels. `for_pictures` asks only for turn() and total()."""
    if for_pictures and RUNTIME == "circuitpython":
        try:
            return kernel(None, "panels.levels_circuitpython")
        except ImportError:
            pass  # this board's build lacks a helper
    return kernel("levels", "panels.levels")


def quick_module() -> "Any":
    """pack_circuitpython.py, or None where it cannot run."""
    try:
        return kernel(None, "panels.pack_circuitpython") if RUNTIME == "circuitpython" else None
    except ImportError:
        return None  # this board's build lacks a helper


def make_packer(sets: int, slots: int) -> "Packer":
    """The quickest that runs here, for 1 to 4 sets with `slots` chips in each lane."""
    quick = quick_module()
    if quick:
        packer: Packer = quick.TransposingPacker(sets, slots)
        return packer
    from .pack import TablePacker

    kernels = kernel("pack_thumb") or kernel("pack_viper", "panels.pack_plain")
    return TablePacker(sets, slots, kernels, levels())
