"""What sACN and Art-Net share: a frame cut into numbered universes of DMX channels."""

from .._guards import const, whole
from ..ports.sockets import TICKS_MASK
from ..ports.udp import Udp
from .datagrams import Datagrams
from .link import QUIET_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LOSS_MS = 2500  # E1.31's network data loss time-out
_OUT_OF_ORDER = const(20)  # E1.31: a number further behind than this is a sender's new start
_TRUST_MS = const(1000)  # for which a pause tells where frames begin


class Universes(Datagrams):
    LOWEST, HIGHEST = 0, 0
    _DATA_AT = 0

    def lay_out(self, first: "int | None", size: int, is_size_a_guess: bool) -> None:
        self._size, self._is_size_a_guess = size, is_size_a_guess
        self._frame.piece = size
        self._count = (self._frame.size + size - 1) // size
        first = self.LOWEST if first is None else first
        self._first = whole("universe", first, self.LOWEST, self.HIGHEST + 1 - self._count)
        self._sequences = [-1] * self._count  # -1: none to compare with
        self._heard = [0] * self._count
        self._previous = -1  # the last packet's universe
        self._opener = self._paused_at = 0  # the universe that came after the last pause, and when

    def open(self, host: str, port: int, given: "Any", multicast: bool) -> None:
        self.socket = Udp(host, port, given, multicast)

    def _put(self, index: int, packet: bytes, count: int) -> None:
        if count > self._size:
            if self._is_size_a_guess:
                self._check_the_rest(index, packet, count)
            count = self._size
        self._frame.put(index * self._size, packet, self._DATA_AT, count)

    def _check_the_rest(self, index: int, packet: bytes, count: int) -> None:
        """Many senders pad 510 channels with zeros."""
        rest = self._DATA_AT + self._size
        has_more = packet[rest] or packet[self._DATA_AT + count - 1]
        if has_more and index < self._count - 1:
            self._tally.why_ignored = (
                "channels 511 and 512 of each universe: send 510, or pass universe_size=512"
            )

    def _is_new(self, index: int, sequence: int, now: int) -> bool:
        last = self._sequences[index]
        if (
            (last - sequence) & 255 < _OUT_OF_ORDER
            and last >= 0
            and sequence >= 0
            and (now - self._heard[index]) & TICKS_MASK < LOSS_MS
        ):
            return False
        if not self._frame.got:
            self._note_pause(index, sequence, now)
        elif not index or index == self._opener:
            self._end_frame(index, sequence, now)
        self._sequences[index], self._previous = sequence, index
        self._heard[index] = now
        return True

    def _note_pause(self, index: int, sequence: int, now: int) -> None:
        """A sender may use any order, so a frame begins with what comes after a pause."""
        if self._previous < 0:  # we may have come in halfway, which sequence numbers will show
            self._opener, self._paused_at = index, now - (_TRUST_MS if sequence >= 0 else 0)
        elif (now - self._heard[self._previous]) & TICKS_MASK >= QUIET_MS:
            self._opener, self._paused_at = index, now

    def _end_frame(self, index: int, sequence: int, now: int) -> None:
        """If the last frame lost its first universe, this one must not fill that gap."""
        if sequence >= 0 and sequence == self._sequences[self._previous]:
            return
        wraps = not index and self._previous == self._count - 1
        if wraps and (now - self._paused_at) & TICKS_MASK >= _TRUST_MS:
            self._opener = 0  # a sender that never pauses is taken to count upwards
        if index == self._opener:
            self._frame.flush()
