"""Finds the address under which a peer reaches this machine. It sends nothing."""

from . import RUNTIME
from .sockets import octets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def own_address(peer: "Any") -> "bytes | None":
    try:
        return octets("host", _as_text(peer))
    except (AttributeError, ImportError, OSError, ValueError):
        return None


def _as_text(peer: "Any") -> "Any":
    if RUNTIME == "cpython":
        socket = __import__("socket")
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as spare:
            spare.connect((peer, 1))  # which only picks a route
            return spare.getsockname()[0]
    if RUNTIME == "circuitpython":
        radio = __import__("wifi").radio
        return str(radio.ipv4_address or radio.ipv4_address_ap)
    network = __import__("network")
    station = network.WLAN(network.STA_IF)
    if station.isconnected():
        return station.ifconfig()[0]
    access_point = network.WLAN(network.AP_IF)
    return access_point.ifconfig()[0] if access_point.active() else None
