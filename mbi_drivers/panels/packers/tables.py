"""The tables in which the pack kernels look a pixel's three colours up."""

from array import array

from ...ports import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...graphics import Format
    from . import Words


class Tables:
    """A *plan* is the packer's header, and then two words for each level of each colour."""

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
