"""Puts a frame together from packets, and decides when it is whole."""

from .._guards import ALL, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MOST_PIECES = const(256)  # so that no stream of packets can fill the heap


class Assembly:
    def __init__(self, size: int, show: "Callable[[bytearray], None]") -> None:
        self._bytes, self._show = bytearray(size), show
        self._view = memoryview(self._bytes)  # which, unlike a bytearray, cannot grow
        self._frame_at: dict[int, int] = {}  # the frame in which each offset was last written
        self.size = self._usual = size
        self.frames = self.got = 0
        self.is_pushed = False  # and waiting for packets that the push overtook
        self.is_held = True  # the sender says when to show
        self._number = 0

    def has(self, offset: int) -> bool:
        return self._frame_at.get(offset) == self._number

    def holds(self, offset: int, data: bytes) -> bool:
        kept = bytes(self._view[offset : offset + len(data)])
        return kept == data[: len(kept)]

    def put(self, offset: int, data: memoryview, count: int) -> None:
        """`count` is the data's length. What lies beyond the frame is cut off."""
        if offset + count > self.size:
            count = self.size - offset
            if count <= 0:
                return
            data = data[:count]
        last = self._frame_at.get(offset)
        if last is None and len(self._frame_at) >= _MOST_PIECES + (self.size >> 7):
            self._frame_at.clear()
        elif last == self._number:
            if self.is_pushed or not self.is_held:
                self.show()  # the next frame has begun
            else:
                self.got -= count
        # Through a view of its own: assigning to a slice, MicroPython moves all that follows it.
        self._view[offset : offset + count][ALL] = data
        self._frame_at[offset] = self._number
        self.got += count
        if self.is_pushed:
            if self.got >= self._usual:
                self.show()
        elif self.got >= self.size:
            self.got = self.size
            if not self.is_held:
                self.show()

    def push(self) -> None:
        """Show the frame, once it has as much as the last one had."""
        if self.got >= self._usual:
            self.show()
        elif self.got:
            self.is_pushed = True

    def flush(self) -> None:
        """Nothing more will come for this frame. Its gaps keep their old pixels."""
        if self.got and (self.is_pushed or not self.is_held):
            self.show()

    def show(self) -> None:
        self._usual, self.got = max(1, min(self.got, self.size)), 0
        self.is_pushed = False
        self._number = (self._number + 1) & 0xFFFFFFF
        self.frames += 1
        self._show(self._bytes)

    def darken(self) -> None:
        black = memoryview(bytes(256))
        for at in range(0, self.size, 256):
            count = min(256, self.size - at)
            self._view[at : at + count][ALL] = black[:count]
        self.got = self.size
        self.show()
