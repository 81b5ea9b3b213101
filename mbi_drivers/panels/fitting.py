"""Says what would fit, when a panel does not."""

from .._guards import const
from ..ports import gc, heap_is_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .outputs import Output

_WORKING_BYTES = const(8192)  # for the first show(), and a small program


def too_big(start: "Callable[[int], Output]", bits: int) -> MemoryError:
    """Only a trial tells what a broken-up heap will take. The LEDs stay dark meanwhile."""
    cure = "use fewer or smaller panels, or a board with more RAM"
    for fewer in range(bits - 1, 1, -1):
        gc.collect()
        try:
            device = start(fewer).device
        except MemoryError:
            continue
        is_full = heap_is_below(_WORKING_BYTES)
        device.deinit()
        if not is_full:
            cure = "bits=%d fits" % fewer
            break
    return MemoryError("the heap has no room for this panel: " + cure)
