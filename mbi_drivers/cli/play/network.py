"""Sends pictures by DDP, the Distributed Display Protocol, or by Open Pixel Control."""

import math
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from time import monotonic, sleep
from typing import NamedTuple
from urllib.parse import urlsplit

from PIL import Image

from ..common import CliError
from .media import Size
from .pacing import Show

GAP_MS = 3.0  # in which a Pico W wakes, takes a packet and has a margin left
_PORTS = {"ddp": 4048, "opc": 7890}

_DDP_HEADER = struct.Struct(">BBBBIH")  # flags, sequence, data type, destination, offset, length
_VERSION_1, _PUSH = 0x40, 0x01
_RGB_8_BITS, _DISPLAY = 0x0B, 1
_MOST_BYTES = 1440  # 480 pixels, which fit an Ethernet frame
_LONGEST_GAP_S = 0.008  # a receiver takes 20 ms of silence for the end of a frame
_COLLECTION_GAPS = 8  # a Pico W may take 27 ms to collect garbage after it has shown a frame

_OPC_HEADER = struct.Struct(">BBH")  # channel, command, length
_EVERY_CHANNEL = _SET_PIXELS = 0
_MOST_OPC_PIXELS = 0xFFFF // 3
_TIMEOUT_S = 10


class Address(NamedTuple):
    protocol: str
    host: str
    port: int


def address(text: str) -> Address:
    protocol, _, place = text.rpartition("://")
    protocol = protocol.lower() or "ddp"
    try:
        parts = urlsplit(f"//{place}")
        is_plain = parts.netloc == place and "@" not in place and parts.port != 0
        if protocol in _PORTS and parts.hostname and is_plain:
            return Address(protocol, parts.hostname, parts.port or _PORTS[protocol])
    except ValueError:
        pass
    raise CliError(
        "--to takes HOST or HOST:PORT, with a port from 1 to 65535, and with opc:// in front for "
        f"Open Pixel Control, not {text!r}"
    )


@contextmanager
def sending(to: Address, size: Size, gap_ms: float) -> Iterator[Show]:
    is_opc = to.protocol == "opc"
    if is_opc and math.prod(size) > _MOST_OPC_PIXELS:
        raise CliError(f"OPC carries up to {_MOST_OPC_PIXELS:,} pixels: leave out opc://")
    kind = socket.SOCK_STREAM if is_opc else socket.SOCK_DGRAM
    try:
        # Most receivers listen on IPv4 alone.
        family, *_, place = min(socket.getaddrinfo(to.host, to.port, type=kind))
        link = socket.socket(family, kind)
    except (OSError, UnicodeError) as error:
        raise CliError(f"cannot reach {to.host} ({error}): check its name")
    with link:
        yield _by_opc(link, place, to, size) if is_opc else _by_ddp(link, place, to, gap_ms / 1000)


def _by_ddp(link: socket.socket, place: tuple[object, ...], to: Address, least_gap: float) -> Show:
    """A board's socket may keep one packet, so each waits until the board has taken the last."""
    numbers = cycle(range(1, 16))  # 0 would mean that packets are not numbered
    ready_at = 0.0

    def show(picture: Image.Image, seconds: float) -> None:
        nonlocal ready_at
        data = picture.tobytes()
        offsets = range(0, len(data), _MOST_BYTES)
        # Showing a packet's pixels takes a board about half a gap.
        rest = len(offsets) / 2 + _COLLECTION_GAPS
        gap = least_gap and max(least_gap, min(seconds / (len(offsets) + rest), _LONGEST_GAP_S))
        for offset in offsets:
            part, is_last = data[offset : offset + _MOST_BYTES], offset == offsets[-1]
            fields = _VERSION_1 | _PUSH * is_last, next(numbers), _RGB_8_BITS, _DISPLAY
            sleep(max(0, ready_at - monotonic()))
            try:
                link.sendto(_DDP_HEADER.pack(*fields, offset, len(part)) + part, place)
            except OSError as error:
                raise CliError(f"cannot send to {to.host}: {error.strerror}. Check the network")
            # A frame of one packet can wait in the socket while the last is shown.
            ready_at = monotonic() + gap * (rest if is_last and offset else 1)

    return show


def _by_opc(link: socket.socket, place: tuple[object, ...], to: Address, size: Size) -> Show:
    link.settimeout(_TIMEOUT_S)
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # A slow board then makes the pacer drop frames, and does not fall behind.
    link.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 3 * math.prod(size))
    try:
        link.connect(place)
    except OSError as error:
        raise CliError(
            f"cannot connect to {to.host}:{to.port} ({error}): check the address, and that the "
            'board runs Receiver(display, "opc")'
        )

    def show(picture: Image.Image, seconds: float) -> None:
        data = picture.tobytes()
        try:
            link.sendall(_OPC_HEADER.pack(_EVERY_CHANNEL, _SET_PIXELS, len(data)) + data)
        except OSError as error:
            raise CliError(
                f"lost {to.host} ({error}): it stopped, has another sender now, or its sender= "
                "is not this machine"
            )

    return show
