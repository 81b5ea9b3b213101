"""Art-Net 4: ArtDmx, ArtSync and ArtPoll."""

from .._guards import const
from ..ports.sockets import TICKS_MASK
from .universes import Universes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .art_poll import Answers

PORT = 6454
_DMX = b"Art-Net\0\x00\x50"
_SYNC = b"Art-Net\0\x00\x52"
_POLL = b"Art-Net\0\x00\x20"
_SHORTEST = const(14)
_SEQUENCE = const(12)
_UNIVERSE = const(14)
_LENGTH = const(16)
_DATA = const(18)
_SYNC_MS = const(4000)  # without ArtSync for this long, a node stops waiting for it
_len = len  # MicroPython finds a global faster than a builtin


def _is(packet: bytes, start: bytes) -> bool:
    return len(packet) >= _SHORTEST and packet.startswith(start)


class Parser(Universes):
    LOWEST, HIGHEST = 0, 32767
    _DATA_AT = _DATA
    _synced_at = 0
    _origin = None
    _answers: "Answers | None" = None

    def take(self, packet: bytes, now: int) -> "str | None":
        if _len(packet) <= _DATA or not packet.startswith(_DMX):
            return self._answer(now) if _is(packet, _POLL) else self._sync(packet, now)
        index = (packet[_UNIVERSE] | packet[_UNIVERSE + 1] << 8) - self._first
        count = packet[_LENGTH] << 8 | packet[_LENGTH + 1]
        if not 0 <= index < self._count:
            return "for another universe"
        if not 0 < count <= _len(packet) - _DATA:
            return "cut short"
        if not self._is_new(index, packet[_SEQUENCE] or -1, now):
            return "late or repeated"
        self._origin = self.socket.origin
        if self._frame.is_held and (now - self._synced_at) & TICKS_MASK >= _SYNC_MS:
            self._frame.is_held = False
        self._put(index, packet, count)
        return ""

    def _answer(self, now: int) -> "str | None":
        try:
            if not self._answers:
                from .art_poll import Answers

                self._answers = Answers(self.socket, self._first, self._count)
            return self._answers.send(now)
        except MemoryError:
            return "an ArtPoll, with no heap to answer it: type the address into the desk"

    def _sync(self, packet: bytes, now: int) -> str:
        if not _is(packet, _SYNC):
            return "not ArtDmx, ArtSync or ArtPoll"
        if self.socket.origin != self._origin:
            return "ArtSync from another sender than the data"
        self._frame.is_held, self._synced_at = True, now
        self._frame.push(self._frame.size)
        return ""
