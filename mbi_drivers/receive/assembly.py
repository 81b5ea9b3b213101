"""Puts a frame together from packets, and decides when it is whole."""

from .._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .picture import Picture

_MOST_PIECES = const(256)  # so that no stream of packets can fill the heap
_LOST = (
    "part of a frame did not come. If the sender has the right size, the board's socket "
    'overflowed: use the protocol "opc", or a sender that spaces its packets'
)
_NO_PUSH = 'a frame was replaced before its push or sync came: if that was lost, use "opc"'


class Assembly:
    def __init__(self, picture: "Picture", tally: "Any") -> None:
        self._picture, self._tally = picture, tally
        self._frame_at: dict[int, int] = {}  # the frame in which each offset was last written
        self.size = self._usual = self._whole = picture.size
        self.piece = 0  # what each packet stands for, however short, if that is fixed
        self.got = self._number = 0
        self.is_pushed = False  # and waiting for packets that the push overtook
        self.is_held = False  # the sender says when to show
        self._has_missed_push = False

    def has(self, offset: int) -> bool:
        return self._frame_at.get(offset) == self._number

    def put(self, offset: int, packet: bytes, start: int, count: int) -> None:
        """The offset is within the frame. What lies beyond it is cut off."""
        if self._frame_at.get(offset) == self._number:
            self._on_next_frame()
        elif len(self._frame_at) >= _MOST_PIECES + (self.size >> 7):
            self._frame_at.clear()
        self._frame_at[offset] = self._number
        if offset + count > self.size:
            count = self.size - offset
        self._picture.write(offset, packet, start, count)
        if self.piece:
            count = self.piece if offset + self.piece < self.size else self.size - offset
        self.got += count
        if self.is_pushed:
            if self.got >= self._usual:
                self.show()
        elif self.got >= self.size:
            self.got = self.size
            if not self.is_held:
                self.show()

    def _on_next_frame(self) -> None:
        if self.is_held and not self.is_pushed:
            if self.got >= self.size or not self._has_missed_push:
                self._has_missed_push = True
                self._lose(_NO_PUSH)
                self.start_next()
                return
            self.is_held = False  # the pushes are being lost with other packets
        self.show()

    def push(self, end: int) -> None:
        """Show the frame, once it has as much as the last had. With `end` bytes it is whole."""
        self._has_missed_push = False
        if self.got:
            self._whole, self.is_pushed = min(end, self.size), True
            if self.got >= self._usual:
                self.show()

    def flush(self) -> None:
        """Nothing more will come for this frame. Its gaps keep their old pixels."""
        if self.got and (self.is_pushed or not self.is_held):
            self.show()

    def show(self) -> None:
        if self.got < self._whole:
            self._lose(_LOST)
        self._usual = max(1, min(self.got, self.size))
        self.start_next()
        self._picture.show()

    def start_next(self) -> None:
        self.got, self._whole = 0, self.size
        self.is_pushed = False
        self._number = (self._number + 1) & 0xFFFFFFF

    def _lose(self, why: str) -> None:
        self._tally.lost += 1
        self._tally.why_ignored = why
