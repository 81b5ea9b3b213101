"""Calls a function during MicroPython's soft reset, which has no hook of its own.

A soft reset finalises every object, and closing an open file writes to its block device, which
may be written in Python. So a file is left open on a RAM disk of two blocks.

Watching os.dupterm for "MPY: soft reboot" would take WebREPL's slot, and ESP32 prints that only
after it has freed the heap.
"""

from ..._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_BLOCKS = const(2)
_BLOCK_BYTES = const(256)
_IOCTL_BLOCK_COUNT = const(4)
_IOCTL_BLOCK_SIZE = const(5)


class Tripwire:
    """Keep a reference to it. `action` runs with the heap locked and PIO and timers stopped."""

    def __init__(self, action: "Callable[[], None]") -> None:
        import vfs  # which older firmware lacks

        self._disk = bytearray(_BLOCKS * _BLOCK_BYTES)
        self._action: Callable[[], None] | None = None
        vfs.VfsLfs2.mkfs(self, readsize=16, progsize=16)
        self._file = vfs.VfsLfs2(self, readsize=16, progsize=16, mtime=False).open("f", "wb")
        self._file.write(b"unsaved")
        self._action = action

    def _trip(self) -> None:
        """At the first access: PIO may have stopped on a lit row."""
        action, self._action = self._action, None
        if action:
            action()

    def readblocks(self, block: int, data: bytearray, offset: int) -> None:
        self._trip()
        for at in range(len(data)):  # a slice would need the heap
            data[at] = self._disk[block * _BLOCK_BYTES + offset + at]

    def writeblocks(self, block: int, data: bytearray, offset: int) -> None:
        self._trip()
        for at in range(len(data)):
            self._disk[block * _BLOCK_BYTES + offset + at] = data[at]

    def ioctl(self, request: int, _: int) -> int:
        if request == _IOCTL_BLOCK_COUNT:
            return _BLOCKS
        return _BLOCK_BYTES if request == _IOCTL_BLOCK_SIZE else 0
