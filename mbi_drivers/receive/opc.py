"""Open Pixel Control over TCP: messages of a channel, a command, a length and RGB bytes."""

from .._guards import const
from ..ports import kernel
from ..ports.sockets import TICKS_MASK
from ..ports.tcp import CLOSED, Tcp
from .link import MOST_FRAMES, MOST_READS, Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PORT = 7890
_HEADER = const(4)
_LONGEST = const(0xFFFF)
_OUR_CHANNEL = const(1)  # 0 is every channel
_SET_PIXELS = const(0)
_SET_16_BIT_PIXELS = const(2)
_SYSTEM_EXCLUSIVE = const(255)
_STALL_MS = const(250)  # for which a message under way keeps the next sender waiting
_native = kernel("pixels")


class Parser(Link):
    socket: Tcp

    def open(self, host: str, port: int, given: "Any") -> None:
        if self._picture.size > _LONGEST:
            raise ValueError("OPC carries up to 21,845 pixels: use DDP for this many")
        self._header = bytearray(_HEADER)
        self._got = self._length = 0  # of this message, its header included
        self._is_wanted = False
        self._progress_at = 0  # the last frame, or the start of the connection
        self.socket = Tcp(host, port, given)

    def drain(self, now: int) -> bool:
        before = self._picture.frames
        for _ in range(MOST_READS):
            if not (self._read(now) or self._admit(now)):
                break
            if self._picture.frames >= before + MOST_FRAMES:
                self._admit(now)
                break
        else:
            self._admit(now)
        return self._picture.frames != before

    def _admit(self, now: int) -> bool:
        """The newest sender wins: one that has restarted may never have closed its connection."""
        if self._got and (now - self._progress_at) & TICKS_MASK < _STALL_MS:
            return False
        is_taken = self.socket.accept(self._senders)
        if is_taken:
            self._drop_message()
            self._progress_at = now
        elif is_taken is not None:
            self._ignore("from another sender")
        return is_taken is not None

    def _drop_message(self) -> None:
        if self._got:
            self._got = 0
            self._ignore("cut short: the sender stalled or left inside a message")

    def _read(self, now: int) -> bool:
        """Returns whether anything came."""
        count = self.socket.read((_HEADER if self._got < _HEADER else self._length) - self._got)
        if count <= 0:
            if count == CLOSED:
                self._drop_message()
            return False
        if self._got < _HEADER:
            self._take_header(count)
        else:
            self._take_data(count)
        if self._got >= _HEADER and self._got == self._length:
            self._got = 0
            if self._is_wanted:
                self._progress_at = now
                self._picture.show()
        return True

    def _take_header(self, count: int) -> None:
        header = self._header
        for at in range(count):
            header[self._got + at] = self.socket.buffer[at]
        self._got += count
        if self._got == _HEADER:
            self._length = _HEADER + (header[2] << 8 | header[3])
            why = self._refusal(header[0], header[1])
            self._is_wanted = not why
            if why:
                self._ignore(why)

    def _refusal(self, channel: int, command: int) -> str:
        if command in (_SET_16_BIT_PIXELS, _SYSTEM_EXCLUSIVE):
            return "an OPC command other than 0, which sets 8-bit pixels"
        if command != _SET_PIXELS:
            self.socket.hang_up()  # nothing in the stream marks where a message begins
            self._got = 0
            return "not OPC, so the connection was closed"
        if channel > _OUR_CHANNEL:
            return "for another OPC channel than 0 or 1"
        return "" if self._length > _HEADER else "an OPC message without pixels"

    def _take_data(self, count: int) -> None:
        offset = self._got - _HEADER
        self._got += count
        if offset + count > self._picture.size:
            count = self._picture.size - offset
        if not self._is_wanted or count <= 0:
            return
        if _native and not self._picture.is_rgb565:  # the picture's own slices would allocate
            _native.copy(self._picture.view, self.socket.buffer, count, offset)
        else:
            self._picture.write(offset, self.socket.buffer, 0, count)

    def darken(self) -> None:
        self._is_wanted = False  # the start of a message under way is wiped
        self._picture.darken()
