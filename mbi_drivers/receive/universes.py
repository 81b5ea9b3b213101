"""What sACN and Art-Net share: a frame cut into numbered universes of DMX channels."""

from .._guards import const, whole
from ..ports.udp import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.udp import Udp
    from .assembly import Assembly

LOSS_MS = 2500  # E1.31's network data loss time-out
_OUT_OF_ORDER = const(20)  # E1.31: a number further behind than this is a sender's new start
_memoryview = memoryview  # MicroPython finds a global faster than a builtin


class Universes:
    LOWEST, HIGHEST = 0, 0
    _DATA_AT = 0
    has_ended = False

    def __init__(self, frame: "Assembly", udp: "Udp", first: "int | None", size: int) -> None:
        self._frame, self._udp, self._size = frame, udp, size
        self._count = (frame.size + size - 1) // size
        first = self.LOWEST if first is None else first
        self._first = whole("universe", first, self.LOWEST, self.HIGHEST + 1 - self._count)
        self._sequences = [-1] * self._count  # -1: none to compare with
        self._heard = [0] * self._count
        self._latest = -1
        self._start()

    def _start(self) -> None:
        """Set a protocol's own state."""

    def _put(self, index: int, packet: bytes, count: int) -> None:
        if count > self._size:
            count = self._size
        data = _memoryview(packet)[self._DATA_AT : self._DATA_AT + count]
        self._frame.put(index * self._size, data, count)

    def _is_new(self, index: int, sequence: int, now: int) -> bool:
        last = self._sequences[index]
        if (
            (last - sequence) & 255 < _OUT_OF_ORDER
            and last >= 0
            and sequence >= 0
            and (now - self._heard[index]) & TICKS_MASK < LOSS_MS
        ):
            return False
        # If the last frame lost its first universe, this one must not fill that gap.
        if (
            not index
            and (sequence < 0 or sequence != self._latest)
            and self._frame.has((self._count - 1) * self._size)
        ):
            self._frame.flush()
        self._sequences[index] = self._latest = sequence
        self._heard[index] = now
        return True
