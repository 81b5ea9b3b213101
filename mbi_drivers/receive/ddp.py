"""The Distributed Display Protocol, version 1: bytes at an offset, and a flag that shows them."""

from .._guards import const
from ..ports.sockets import TICKS_MASK
from ..ports.udp import LONGEST, Udp
from .datagrams import REPEATED, Datagrams

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PORT = 4048
_HEADER = const(10)
_KIND = const(0xCE)  # the version, and the storage, reply and query flags
_WRITE = const(0x40)
_TIMECODE = const(0x10)
_PUSH = const(0x01)
_DISPLAY = const(1)
_ALL_DEVICES = const(255)
_LATE = const(3)  # numbers repeat after 15, so only this few behind a push can be called late
_LATE_MS = const(100)
_PUSH_MS = const(4000)  # whole frames without a push for this long are from another program
_BEYOND = 'beyond the frame: check the size, and in xLights turn "Keep Channel Numbers" off'
# Undefined, RGB and greyscale, with elements of our size or none. 1 is what many senders call RGB.
_TYPES = {8: b"\x00\x01\x03\x08\x0b\x20\x23", 16: b"\x00\x01\x04\x08\x0c\x20\x24"}


class Parser(Datagrams):
    def open(self, host: str, port: int, given: "Any", bits: int) -> None:
        self._types = tuple(_TYPES[bits])
        self._sequence = self._offset = self._flags = self._pushed = self._pushed_at = 0
        self._end = 0  # of the last data
        self._pusher = None
        self.socket = Udp(host, port, given, False)

    def take(self, packet: bytes, now: int) -> str:
        if len(packet) < _HEADER or packet[0] & _KIND != _WRITE:
            return "not a DDP write"
        if packet[3] != _DISPLAY and packet[3] != _ALL_DEVICES:
            return "for another DDP ID than 1"
        flags, sequence, count = packet[0], packet[1] & 15, packet[8] << 8 | packet[9]
        start = _HEADER + 4 if flags & _TIMECODE else _HEADER
        if start + count > LONGEST:
            return "over 1,472 bytes: send 1,440 channels a packet"
        if start + count > len(packet):
            return "cut short"
        if count and packet[2] not in self._types:
            return "a DDP data type that does not match: send RGB, with the receiver's bits"
        frame, offset = self._frame, packet[5] << 16 | packet[6] << 8 | packet[7]
        is_beyond = count and (packet[4] or offset >= frame.size)
        if is_beyond:
            count = 0
        elif count and offset + count > frame.size:
            count = frame.size - offset
        if sequence and self._pushed:
            behind = (self._pushed - sequence) % 15
            if (now - self._pushed_at) & TICKS_MASK > _LATE_MS or _LATE < behind < 15 - _LATE:
                self._pushed = 0
            elif 0 < behind <= _LATE and not frame.is_pushed:
                return "late"
        # Some senders number frames, or give every packet one number, so the data must match too.
        is_same = sequence == self._sequence and offset == self._offset and flags == self._flags
        if is_same and sequence and count and self._picture.holds(offset, packet, start, count):
            return REPEATED
        if frame.is_pushed and count and self._begins_frame(sequence, offset):
            frame.show()
        self._sequence, self._offset, self._flags = sequence, offset, flags
        is_of_use = not is_beyond or (flags & _PUSH and frame.got)
        if flags & _PUSH:
            self._pushed, self._pushed_at = sequence, now
            self._pusher, frame.is_held = self.socket.origin, True
        elif frame.is_held and count and self._has_stopped_pushing(offset, now):
            frame.is_held = False
        if count:
            self._end = offset + count
            frame.put(offset, packet, start, count)
        if flags & _PUSH:
            frame.push(self._end)
        return "" if is_of_use else _BEYOND

    def _has_stopped_pushing(self, offset: int, now: int) -> bool:
        if self.socket.origin != self._pusher:
            return True
        return (now - self._pushed_at) & TICKS_MASK >= _PUSH_MS and self._frame.has(offset)

    def _begins_frame(self, sequence: int, offset: int) -> bool:
        if sequence:
            return not self._pushed or (self._pushed - sequence) % 15 > _LATE
        return not offset
