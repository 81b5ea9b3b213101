"""What turns a picture into the samples of a stream, for lanes in sets of red, green and blue."""

from array import array

from ...ports import RUNTIME, kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, Protocol

    from ...graphics import Format

    Words = array[int]
    Order = Sequence[int]
    Line = tuple[Words, int]  # an order, and an offset to add to its numbers
    Picture = bytes | bytearray | memoryview

    class Packer(Protocol):
        def order(self, pixels: Sequence[int]) -> Order:
            """A stream's map, in the packer's own form.

            `pixels` has the pixel's index plus 1, or 0 for no LED, for each latch, each slot of
            the latch and each set, lowest first.
            """

        def load(
            self, form: Format, curve: Words, scales: Words, shift: int, lanes: Sequence[int]
        ) -> None:
            """Send the words that levels.scale() describes, from pictures of that format.

            `lanes` says where in a set red, green and blue go. Allocates once for each format.
            """

        def aim(self, picture: Picture, orders: Sequence[Order], offsets: Sequence[int]) -> None:
            """Each stream has an order, and an offset to add to its indices."""

        def pack(self, number: int, data: bytearray) -> None:
            """Write that stream's samples: `data` has a group for each latch."""


def level_kernels(for_pictures: bool = False) -> "Any":
    """gather(), total() and turn() of levels.py, or quicker ones. `for_pictures`: no gather()."""
    if for_pictures and RUNTIME == "circuitpython":
        try:
            return kernel(None, "panels.packers.levels_circuitpython")
        except ImportError:
            pass  # this board's build lacks a helper
    return kernel("levels", "panels.packers.levels")


def as_repeat(order: "Words", earlier: "Words") -> "tuple[Words, int]":
    """The earlier order and an offset, if they say the same; or else this one, and 0."""
    offset = max(order) - max(earlier)
    for at in range(len(order)):
        number, before = order[at], earlier[at]
        if number != before + (offset if number and before else 0):
            return order, 0
    return earlier, offset


class Tables:
    """Where a kernel looks colours up: a header, then two words for each level of each colour."""

    def __init__(self) -> None:
        self._nibbles = array("I", bytes(4 * 128))  # as levels.spread() takes them
        self._kernel = kernel("tables", "panels.packers.levels")
        self._plans: dict[Format, tuple[Words, Words]] = {}  # each with its grey values

    if TYPE_CHECKING:

        def _header(self, form: Format) -> list[int]: ...

    def load(
        self, form: "Format", curve: "Words", scales: "Words", shift: int, lanes: "Sequence[int]"
    ) -> None:
        if form not in self._plans:
            header = self._header(form)
            # From a range, an array is made in one piece. All of it is overwritten.
            plan = array("i", range(len(header) + 2 * len(curve)))
            plan[: len(header)] = array("i", header)
            self._plans[form] = plan, array("H", curve)
        plan, values = self._plans[form]
        self._kernel.scale(curve, values, scales, shift, form.is_rgb)
        start, starts = len(plan) - 2 * len(curve), form.starts
        for at in range(3):
            self._kernel.spread(
                plan, values, self._nibbles, start, starts[at], starts[at + 1], lanes[at]
            )
        self._plan = plan
