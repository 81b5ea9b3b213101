"""Art-Net 4: ArtDmx and ArtSync."""

from .._guards import const
from ..ports.udp import TICKS_MASK
from .universes import Universes

PORT = 6454
_DMX = b"Art-Net\0\x00\x50"
_SYNC = b"Art-Net\0\x00\x52"
_SYNC_BYTES = const(14)
_SEQUENCE = const(12)
_UNIVERSE = const(14)
_LENGTH = const(16)
_DATA = const(18)
_SYNC_MS = const(4000)  # without ArtSync for this long, a node stops waiting for it
_len = len  # MicroPython finds a global faster than a builtin


class Parser(Universes):
    LOWEST, HIGHEST = 0, 32767
    _DATA_AT = _DATA

    def _start(self) -> None:
        self._frame.is_held = False
        self._synced_at, self._origin = 0, None

    def take(self, packet: bytes, now: int) -> str:
        """Why the packet was ignored, or nothing."""
        if _len(packet) <= _DATA or not packet.startswith(_DMX):
            return self._sync(packet, now)
        index = (packet[_UNIVERSE] | packet[_UNIVERSE + 1] << 8) - self._first
        count = packet[_LENGTH] << 8 | packet[_LENGTH + 1]
        if not 0 <= index < self._count:
            return "for another universe"
        if not 0 < count <= _len(packet) - _DATA:
            return "cut short"
        if not self._is_new(index, packet[_SEQUENCE] or -1, now):
            return "late or repeated"
        self._origin = self._udp.origin
        if self._frame.is_held and (now - self._synced_at) & TICKS_MASK >= _SYNC_MS:
            self._frame.is_held = False
        self._put(index, packet, count)
        return ""

    def _sync(self, packet: bytes, now: int) -> str:
        if len(packet) < _SYNC_BYTES or not packet.startswith(_SYNC):
            return "neither ArtDmx nor ArtSync"
        if self._udp.origin != self._origin:
            return "ArtSync from another sender than the data"
        self._frame.is_held, self._synced_at = True, now
        self._frame.push()
        return ""
