"""Finds the depth that fits, when a panel does not."""

from .._guards import const
from ..ports import gc, heap_is_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .outputs import Output

_WORKING_BYTES = const(8192)  # for the first show(), and a small program


def try_fewer_bits(start: "Callable[[int], Output]", bits: int, may_keep: bool) -> None:
    """Raises MemoryError, which names what fits, unless something does and it `may_keep` that.

    Only a trial tells what a broken-up heap will take. The LEDs stay dark meanwhile.
    """
    cure = "use fewer or smaller panels, or a board with more RAM"
    for fewer in range(bits - 1, 1, -1):
        gc.collect()
        try:
            device = start(fewer).device
        except (MemoryError, OSError):
            continue
        has_room = not heap_is_below(_WORKING_BYTES)
        if has_room and may_keep:
            print("mbi_drivers: the heap has room for only bits=%d" % fewer)
            return
        device.deinit()
        if has_room:
            cure = "bits=%d fits" % fewer
            break
    raise MemoryError("the heap has no room for this panel: " + cure)
