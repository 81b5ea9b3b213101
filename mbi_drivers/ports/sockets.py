"""A bound socket that never blocks, and a clock for its time-outs, on each runtime."""

from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TICKS_MASK = (1 << 29) - 1  # every runtime's millisecond counter has at least these bits
ANY_HOST = "0.0.0.0"
# What 24-bit frames must leave free: enough for TLS. Without kernels, 16 bits are a last resort.
SPARE_HEAP = 50_000 if RUNTIME == "micropython" else 10_000
_type, _tuple = type, tuple  # MicroPython finds a global faster than a builtin


def octets(name: str, address: "Any") -> bytes:
    try:
        parts = [int(part) for part in address.split(".")]
    except (AttributeError, ValueError):
        parts = []
    if len(parts) != 4 or min(parts) < 0 or max(parts) > 255:
        raise ValueError("%s must be an IPv4 address such as '192.0.2.7', not %r" % (name, address))
    return bytes(parts)


def origin_of(address: "Any") -> "Any":
    """A peer without its port: text, or four bytes on MicroPython for Linux."""
    return address[0] if _type(address) is _tuple else bytes(address[4:8])


class Clock:
    def __init__(self) -> None:
        time: Any = __import__("time")
        self.sleep = time.sleep
        if RUNTIME == "circuitpython":
            self.ms = __import__("supervisor").ticks_ms
        else:
            self.ms = getattr(time, "ticks_ms", lambda: time.monotonic_ns() // 1_000_000)


class Bound:
    """Binds `given`, or a new socket, and closes it in the end."""

    def __init__(self, host: str, port: int, given: "Any") -> None:
        self._library: Any = None
        self._poller: Any = None
        self._socket = given or self._new()
        try:
            self._socket.setblocking(False)
            is_raw = self._library and RUNTIME == "micropython"  # Linux's takes no tuple
            address = (host, port)
            self._bind(self._module().getaddrinfo(*address)[0][-1] if is_raw else address)
        except OSError as error:
            self._socket.close()
            raise OSError(
                "cannot listen on %s:%d (%s): close what has that port, and check that the "
                "address is this machine's" % (host, port, error)
            )
        self.port = self._socket.getsockname()[1] if not port and RUNTIME == "cpython" else port
        if RUNTIME == "micropython":
            select = __import__("select")
            try:
                self._poller = select.poll()
                self._poller.register(self._socket, select.POLLIN)
            except (OSError, TypeError):  # a socket that is written in Python
                self._poller = None

    if TYPE_CHECKING:

        def _new(self) -> Any: ...

    def _bind(self, address: "Any") -> None:
        self._socket.bind(address)

    def _module(self) -> "Any":
        if not self._library:
            try:
                if RUNTIME == "circuitpython":
                    self._library = __import__("socketpool").SocketPool(__import__("wifi").radio)
                else:
                    self._library = __import__("socket")
            except ImportError:
                raise OSError("this firmware has no network: use one that has, or pass socket=")
        return self._library

    def _is_idle(self) -> bool:
        """Asking MicroPython's socket itself would allocate, and accept() would wait for 1 ms."""
        if not self._poller:
            return False
        for _ in self._poller.ipoll(0):
            return False
        return True

    def close(self) -> None:
        self._socket.close()
