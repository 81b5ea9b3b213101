"""Answers ArtPoll, with which a desk finds its nodes."""

import struct

from .._guards import const
from ..ports.own_address import own_address
from ..ports.sockets import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.udp import Udp

# A reply is far longer than a poll, and a poll's address can be forged. Desks poll every 3 s.
_PERIOD_MS = const(1000)
_MOST_DESKS = const(4)  # in a period, each once

_ART_POLL_REPLY = b"Art-Net\0\x00\x21"
_NAME = b"mbi-drivers"
_UDP_PORT = const(6454)
_REPLY_BYTES = const(239)
_NET = const(18)
_OEM = const(21)  # its low byte
_SHORT_NAME = const(26)
_LONG_NAME = const(44)
_PORTS = const(173)
_PORT_TYPES = const(174)
_SW_OUT = const(190)
_BIND_IP = const(207)

_OEM_UNKNOWN = const(0xFF)
_DMX_OUTPUT = const(0x80)
_HAS_15_BIT_ADDRESSES = const(0x08)
_MOST_PORTS = const(4)  # in a reply, and all in one sub-net of 16 universes
_MOST_REPLIES = const(255)


def _reply(address: bytes, number: int, universe: int, ports: int) -> bytearray:
    reply = bytearray(_REPLY_BYTES)
    struct.pack_into("<10s4sH", reply, 0, _ART_POLL_REPLY, address, _UDP_PORT)
    struct.pack_into("BB", reply, _NET, universe >> 8, universe >> 4 & 15)
    struct.pack_into("4sBB", reply, _BIND_IP, address, number, _HAS_15_BIT_ADDRESSES)
    for at in (_SHORT_NAME, _LONG_NAME):
        reply[at : at + len(_NAME)] = _NAME
    reply[_OEM], reply[_PORTS] = _OEM_UNKNOWN, ports
    for port in range(ports):
        reply[_PORT_TYPES + port], reply[_SW_OUT + port] = _DMX_OUTPUT, (universe + port) & 15
    return reply


class Answers:
    def __init__(self, udp: "Udp", first: int, count: int) -> None:
        self._udp, self._first, self._end = udp, first, first + count
        self._answered: list[object] = []
        self._since = 0

    def send(self, now: int) -> "str | None":
        """To the sender of the last packet. Returns why not, or None."""
        udp = self._udp
        if not self._answered or (now - self._since) & TICKS_MASK >= _PERIOD_MS:
            self._answered, self._since = [], now
        if udp.origin in self._answered or len(self._answered) >= _MOST_DESKS:
            return "an ArtPoll too soon after the last"
        self._answered.append(udp.origin)
        address = udp.host if any(udp.host) else own_address(udp.origin)
        if not address:
            return "an ArtPoll, whose answer needs the board's address: pass it as host="
        universe, number = self._first, 1
        while universe < self._end and number <= _MOST_REPLIES:
            ports = min(_MOST_PORTS, self._end - universe, 16 - universe % 16)
            try:
                udp.reply(_reply(address, number, universe, ports))
            except OSError:
                return "an ArtPoll whose answer could not be sent"
            universe, number = universe + ports, number + 1
        return None
