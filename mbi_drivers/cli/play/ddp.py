"""Sends pictures by DDP, the Distributed Display Protocol."""

import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from urllib.parse import urlsplit

from PIL import Image

from ..common import CliError
from .pacing import Show

PORT = 4048
_HEADER = struct.Struct(">BBBBIH")  # flags, sequence, data type, destination, offset, length
_VERSION_1, _PUSH = 0x40, 0x01
_RGB_8_BITS, _DISPLAY = 0x0B, 1
_MOST_BYTES = 1440  # 480 pixels, which fit an Ethernet frame


def address(text: str) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{text}")
        if parts.hostname and parts.netloc == text and "@" not in text and parts.port != 0:
            return parts.hostname, parts.port or PORT
    except ValueError:
        pass
    raise CliError(f"--to takes HOST or HOST:PORT, with a port from 1 to 65535, not {text!r}")


@contextmanager
def sending(host: str, port: int) -> Iterator[Show]:
    numbers = cycle(range(1, 16))  # 0 would mean that packets are not numbered

    def show(picture: Image.Image, seconds: float) -> None:
        data = picture.tobytes()
        for offset in range(0, len(data), _MOST_BYTES):
            part = data[offset : offset + _MOST_BYTES]
            flags = _VERSION_1 | _PUSH * (offset + len(part) == len(data))
            header = _HEADER.pack(flags, next(numbers), _RGB_8_BITS, _DISPLAY, offset, len(part))
            try:
                link.sendto(header + part, place)
            except OSError as error:
                raise CliError(f"cannot send to {host}: {error.strerror}. Check the network")

    try:
        # Most receivers listen on IPv4 alone.
        family, *_, place = min(socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM))
        link = socket.socket(family, socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise CliError(f"cannot reach {host} ({error}): check its name")
    with link:
        yield show
