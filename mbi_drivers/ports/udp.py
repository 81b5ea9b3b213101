"""A UDP socket that never blocks, and a clock for its time-outs, on each runtime."""

from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TICKS_MASK = (1 << 29) - 1  # every runtime's millisecond counter has at least these bits
_LONGEST = 1472  # what one Ethernet frame carries
_QUEUE_BYTES = 1 << 18
_type, _tuple = type, tuple  # MicroPython finds a global faster than a builtin


def octets(name: str, address: "Any") -> bytes:
    try:
        parts = [int(part) for part in address.split(".")]
    except (AttributeError, ValueError):
        parts = []
    if len(parts) != 4 or min(parts) < 0 or max(parts) > 255:
        raise ValueError("%s must be an IPv4 address such as '192.0.2.7', not %r" % (name, address))
    return bytes(parts)


def _address_in(sockaddr: bytes) -> bytes:
    return bytes(sockaddr[4:8])


class Clock:
    def __init__(self) -> None:
        time: Any = __import__("time")
        self.sleep = time.sleep
        if RUNTIME == "circuitpython":
            self.ms = __import__("supervisor").ticks_ms
        else:
            self.ms = getattr(time, "ticks_ms", lambda: time.monotonic_ns() // 1_000_000)


class Udp:
    """Binds `given`, or a new socket, and closes it in the end."""

    origin: "Any" = None
    """The last packet's sender: text, or four bytes on MicroPython for Linux."""

    def __init__(self, host: str, port: int, given: "Any" = None) -> None:
        self._host = octets("host", host)
        self._library: Any = None
        self._socket = given or self._new()
        try:
            self._socket.setblocking(False)
            is_raw = self._library and RUNTIME == "micropython"  # Linux's takes no tuple
            address = (host, port)
            self._socket.bind(self._module().getaddrinfo(*address)[0][-1] if is_raw else address)
        except OSError as error:
            self.close()
            raise OSError(
                "cannot listen on %s:%d (%s): close what has that port, and check that the "
                "address is this machine's" % (host, port, error)
            )
        # MicroPython's readinto() would join datagrams, so there each packet is a new object.
        if RUNTIME == "circuitpython":
            self._view, self._receive = memoryview(bytearray(_LONGEST)), self._receive_into
        else:
            self._receive = self._socket.recvfrom
        self.port = self._socket.getsockname()[1] if not port and RUNTIME == "cpython" else port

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

    def _new(self) -> "Any":
        module = self._module()
        made = module.socket(module.AF_INET, module.SOCK_DGRAM)
        if RUNTIME == "cpython":  # a frame comes in one burst
            made.setsockopt(module.SOL_SOCKET, module.SO_RCVBUF, _QUEUE_BYTES)
        return made

    def read(self) -> "Any":
        """The next packet as bytes, or None."""
        try:
            got = self._receive(_LONGEST)
        except OSError:  # nothing has come, or Windows reports a packet that was too long
            return None
        self.origin = got[1][0] if _type(got[1]) is _tuple else _address_in(got[1])
        return got[0]

    def _receive_into(self, longest: int) -> "tuple[bytes, Any]":
        size, address = self._socket.recvfrom_into(self._view)
        return bytes(self._view[:size]), address

    def join(self, group: bytes) -> None:
        """Raises OSError if the stack has no room for another multicast group."""
        try:
            module = self._module()
            level, option = getattr(module, "IPPROTO_IP", 0), module.IP_ADD_MEMBERSHIP
        except AttributeError:
            raise OSError("this firmware has no multicast")
        self._socket.setsockopt(level, option, group + self._host)

    def close(self) -> None:
        self._socket.close()
