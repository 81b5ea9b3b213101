"""Where a frame's bytes are kept until they are shown."""

from .._guards import ALL, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_BLACK_BYTES = const(192)


class Picture:
    is_rgb565 = False

    def __init__(self, size: int, show: "Callable[[bytearray], None]") -> None:
        self.size, self.frames = size, 0
        self._bytes, self._show = bytearray(size), show
        self.view = memoryview(self._bytes)  # which, unlike a bytearray, cannot grow

    def write(self, offset: int, data: "bytes | bytearray", start: int, count: int) -> None:
        """The caller keeps within both."""
        # Through a view of its own: assigning to a slice, MicroPython moves all that follows it.
        self.view[offset : offset + count][ALL] = memoryview(data)[start : start + count]

    def holds(self, offset: int, data: bytes, start: int, count: int) -> bool:
        return bytes(self.view[offset : offset + count]) == data[start : start + count]

    def show(self) -> None:
        self.frames += 1
        self._show(self._bytes)

    def darken(self) -> None:
        black = bytes(_BLACK_BYTES)
        for at in range(0, self.size, _BLACK_BYTES):
            self.write(at, black, 0, min(_BLACK_BYTES, self.size - at))
        self.show()
