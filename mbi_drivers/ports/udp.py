"""A UDP socket."""

from .._guards import const
from . import RUNTIME, gc
from .sockets import ANY_HOST, Bound, octets, origin_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LONGEST = 1472  # what one Ethernet frame carries
_ASKED = 0xFFFF if RUNTIME == "cpython" else LONGEST  # Windows drops what it would have to cut
_QUEUE_BYTES = const(1 << 18)
_SMALL = const(0xFFFFFFF)  # a larger integer would be on the heap
_MORE_HEAP = const(500)  # for each packet: its address, and gaps too small for the next
_len = len  # MicroPython finds a global faster than a builtin


class Udp(Bound):
    def __init__(self, host: str, port: int, given: "Any", multicast: bool) -> None:
        self.host = octets("host", host)
        # A group's packets reach no socket that is bound to the machine's own address.
        super().__init__(ANY_HOST if multicast else host, port, given)
        self.origin: Any = None
        """The last packet's sender, as origin_of() gives it."""
        self._peer: Any = None
        self._garbage = self._room = 0  # bytes
        # MicroPython's readinto() would join datagrams, so there each packet is a new object.
        if RUNTIME == "circuitpython":
            self._view, self._receive = memoryview(bytearray(LONGEST)), self._receive_into
        else:
            self._receive = self._socket.recvfrom

    def _new(self) -> "Any":
        module = self._module()
        made = module.socket(module.AF_INET, module.SOCK_DGRAM)
        if RUNTIME == "cpython":  # a frame comes in one burst
            made.setsockopt(module.SOL_SOCKET, module.SO_RCVBUF, _QUEUE_BYTES)
        return made

    def read(self) -> "Any":
        """The next packet as bytes, or None."""
        if self._is_idle():
            return None
        try:
            packet, self._peer = self._receive(_ASKED)
        except OSError:  # nothing has come
            return None
        self.origin = origin_of(self._peer)
        self._garbage = (self._garbage + _len(packet) + _MORE_HEAP) & _SMALL
        return packet

    if RUNTIME == "circuitpython":

        def _receive_into(self, longest: int) -> "tuple[bytes, Any]":
            size, address = self._socket.recvfrom_into(self._view)
            return bytes(self._view[:size]), address

    def between_frames(self) -> None:
        """Collect now if the next frame would set that off: the socket would overflow meanwhile."""
        if RUNTIME == "micropython":
            self._room -= self._garbage
            if self._room <= self._garbage:
                gc.collect()
                self._room = gc.mem_free()
        self._garbage = 0

    def reply(self, packet: "bytes | bytearray") -> None:
        """To the sender of the last packet."""
        self._socket.sendto(packet, self._peer)

    def join(self, group: bytes) -> None:
        """Raises OSError if the stack has no room for another multicast group."""
        try:
            module = self._module()
            level, option = getattr(module, "IPPROTO_IP", 0), module.IP_ADD_MEMBERSHIP
        except AttributeError:
            raise OSError("this firmware has no multicast")
        self._socket.setsockopt(level, option, group + self.host)
