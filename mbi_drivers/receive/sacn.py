"""Streaming ACN (ANSI E1.31): data and synchronization packets."""

from .._guards import const
from ..ports.sockets import TICKS_MASK
from .universes import LOSS_MS, Universes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PORT = 5568
_PREAMBLE = b"\0\x10\0\0ASC-E1.17\0\0\0"
_ROOT_VECTOR = const(18)
_CID = const(22)
_FRAMING_VECTOR = const(40)
_PRIORITY = const(108)
_SYNC_ADDRESS = const(109)
_SEQUENCE = const(111)
_OPTIONS = const(112)
_UNIVERSE = const(113)
_DMP = const(117)
_COUNT = const(123)  # of values, the start code included
_START_CODE = const(125)
_DATA = const(126)
_SET_PROPERTY = b"\x02\xa1\0\0\0\x01"  # from address 0, in steps of 1
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_FORCE_SYNC = const(0x20)  # set: carry on when synchronization is lost
_HIGHEST_PRIORITY = const(200)
_SYNC_SEQUENCE = const(44)
_SYNC_UNIVERSE = const(45)
_SYNC_BYTES = const(49)
_OUT_OF_ORDER = const(20)
_len = len  # MicroPython finds a global faster than a builtin


def _is(packet: bytes, root: bytes, framing: bytes) -> bool:
    return (
        packet.startswith(_PREAMBLE)
        and packet.startswith(root, _ROOT_VECTOR)
        and packet.startswith(framing, _FRAMING_VECTOR)
    )


class Parser(Universes):
    LOWEST, HIGHEST = 1, 63999
    _DATA_AT = _DATA

    def open(self, host: str, port: int, given: "Any", multicast: bool) -> None:
        self._joins = multicast
        # For each universe, its source's last packet as far as the sequence number.
        self._headers = [b"\xff"] * self._count
        self._header = self._cid = b""
        self._address = self._synced_at = self._sync_sequence = 0
        super().open(host, port, given, multicast)
        for universe in range(self._first, self._first + self._count) if multicast else ():
            try:
                self._join(universe)
            except OSError as error:
                self.socket.close()
                raise OSError(
                    "cannot join the group of universe %d (%s): send by unicast, and leave out "
                    "multicast=True" % (universe, error)
                )

    def _join(self, universe: int) -> None:
        self.socket.join(bytes((239, 255, universe >> 8, universe & 255)))

    def take(self, packet: bytes, now: int) -> str:
        if _len(packet) < _DATA:
            return self._sync(packet, now)
        index = (packet[_UNIVERSE] << 8 | packet[_UNIVERSE + 1]) - self._first
        count = (packet[_COUNT] << 8 | packet[_COUNT + 1]) - 1
        if not 0 <= index < self._count:
            return "for another universe"
        if not 0 <= count <= _len(packet) - _DATA or not packet.startswith(_SET_PROPERTY, _DMP):
            return "not whole sACN data"
        if packet[_OPTIONS] & _PREVIEW or packet[_START_CODE]:
            return "a preview, or a start code other than 0"
        # Most packets begin as the last did, and need no second look.
        if not packet.startswith(self._headers[index]):
            self._why = self._admit(packet, index, now)  # one variable more needs the heap
            if self._why:
                return self._why
        if not self._is_new(index, packet[_SEQUENCE], now):
            return "late or repeated"
        if packet[_OPTIONS]:
            self._obey(packet[_OPTIONS], index, now)
            if packet[_OPTIONS] & _TERMINATED:
                return ""
        self._put(index, packet, count)
        return ""

    def _admit(self, packet: bytes, index: int, now: int) -> str:
        """A universe stays with its source until that stops, or one of higher priority comes."""
        if not _is(packet, b"\0\0\0\x04", b"\0\0\0\x02") or packet[_PRIORITY] > _HIGHEST_PRIORITY:
            return "not whole sACN data"
        old, cid = self._headers[index], packet[_CID : _CID + 16]
        if old[_CID : _CID + 16] != cid:
            if packet[_OPTIONS] & _TERMINATED:
                return "the end of a source that is not in use"
            is_alive = len(old) > 1 and (now - self._heard[index]) & TICKS_MASK < LOSS_MS
            if is_alive and packet[_PRIORITY] <= old[_PRIORITY]:
                return "another source has this universe"
            self._sequences[index] = -1
        if not (self._header and packet.startswith(self._header)):
            self._header = packet[:_SEQUENCE]
        self._headers[index], self.has_ended = self._header, False
        address = packet[_SYNC_ADDRESS] << 8 | packet[_SYNC_ADDRESS + 1]
        if address != self._address or cid != self._cid:
            self._address, self._cid = address, cid
            self._frame.is_held = False  # until the first synchronization packet
        return self._join_sync(address)

    def _join_sync(self, address: int) -> str:
        """Only once, so that packets cannot use up the stack's groups."""
        is_ours = 0 <= address - self._first < self._count
        if self._joins and 0 < address <= self.HIGHEST and not is_ours:
            self._joins = False
            try:
                self._join(address)
            except OSError:
                return "no room for the multicast group of its synchronization address"
        return ""

    def _obey(self, options: int, index: int, now: int) -> None:
        if options & _TERMINATED:
            self._headers[index] = b"\xff"
            self.has_ended = self._headers.count(b"\xff") == self._count
            if self.has_ended:
                self._cid = b""
        elif options & _FORCE_SYNC and (now - self._synced_at) & TICKS_MASK >= LOSS_MS:
            self._frame.is_held = False

    def _sync(self, packet: bytes, now: int) -> str:
        if len(packet) < _SYNC_BYTES or not _is(packet, b"\0\0\0\x08", b"\0\0\0\x01"):
            return "neither sACN data nor synchronization"
        address = packet[_SYNC_UNIVERSE] << 8 | packet[_SYNC_UNIVERSE + 1]
        if not address or address != self._address or packet[_CID : _CID + 16] != self._cid:
            return "synchronization for other data"
        frame, sequence = self._frame, packet[_SYNC_SEQUENCE]
        is_recent = frame.is_held and (now - self._synced_at) & TICKS_MASK < LOSS_MS
        if is_recent and (self._sync_sequence - sequence) & 255 < _OUT_OF_ORDER:
            return "late or repeated"
        frame.is_held, self._synced_at, self._sync_sequence = True, now, sequence
        frame.push(frame.size)
        return ""
