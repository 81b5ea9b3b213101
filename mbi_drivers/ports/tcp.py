"""A listening TCP socket, and its one connection."""

import sys

from .._guards import const
from .sockets import Bound, origin_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CLOSED = -1
_WAITING = const(2)  # connections; a board has few to spare
_BUFFER_BYTES = const(1536)  # a segment, in whole pixels and whole words


class Tcp(Bound):
    def __init__(self, host: str, port: int, given: "Any") -> None:
        self._connection: Any = None
        self._read: Any = None
        self.buffer = bytearray(_BUFFER_BYTES)
        errno = __import__("errno")
        self._not_yet = errno.EAGAIN, getattr(errno, "EWOULDBLOCK", 0)
        super().__init__(host, port, given)

    def _new(self) -> "Any":
        module = self._module()
        made = module.socket(module.AF_INET, module.SOCK_STREAM)
        # A closed connection holds its port for a minute. On Windows this would share the port.
        if sys.platform != "win32" and hasattr(module, "SO_REUSEADDR"):
            made.setsockopt(module.SOL_SOCKET, module.SO_REUSEADDR, 1)
        return made

    def _bind(self, address: "Any") -> None:
        self._socket.bind(address)
        self._socket.listen(_WAITING)

    def accept(self, senders: "tuple[object, ...]") -> "bool | None":
        """Whether a caller has replaced the connection, or None if there is no caller."""
        return None if self._is_idle() else self._take_call(senders)

    def _take_call(self, senders: "tuple[object, ...]") -> "bool | None":
        try:
            connection, address = self._socket.accept()
        except OSError:
            return None
        if senders and origin_of(address) not in senders:
            connection.close()
            return False
        self.hang_up()
        connection.setblocking(False)  # only some stacks pass that on
        self._connection = connection
        self._read = self._receive if hasattr(connection, "recv_into") else connection.readinto
        return True

    def _receive(self, buffer: bytearray, most: int) -> "int | None":
        """As MicroPython's readinto(), which gives None if nothing has come."""
        try:
            return int(self._connection.recv_into(buffer, most))
        except OSError as error:
            return None if error.args[0] in self._not_yet else 0

    def read(self, count: int) -> int:
        """Up to that many bytes, into `buffer`. Returns how many came, or CLOSED once."""
        if not self._connection:
            return 0
        if count > _BUFFER_BYTES:
            count = _BUFFER_BYTES
        try:
            count = self._read(self.buffer, count)
        except OSError:
            count = 0
        if count == 0:
            self.hang_up()
            return CLOSED
        return count or 0

    def hang_up(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()

    def close(self) -> None:
        self.hang_up()
        super().close()
