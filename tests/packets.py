"""DDP, sACN, Art-Net and OPC packets, for what real senders will not send."""

from struct import pack
from types import SimpleNamespace
from unittest.mock import patch

from PIL import Image

from mbi_drivers.cli.play import network

ACN = b"\0\x10\0\0ASC-E1.17\0\0\0"
ART_SYNC = b"Art-Net\0\x00\x52\0\x0e\0\0"
ART_POLL = b"Art-Net\0\x00\x20\0\x0e\0\0"


def ddp(data, offset=0, sequence=0, flags=0x41, kind=0x0B, device=1):
    header = pack(">BBBBIH", flags, sequence, kind, device, offset, len(data))
    return header + b"time" * bool(flags & 0x10) + data


def layer(vector, body):
    return pack(">H", 0x7000 + 2 + len(vector) + len(body)) + vector + body


def sacn(data, index=0, sequence=1, options=0, priority=100, cid=b"a", sync=0, code=0):
    dmp = layer(b"\x02", pack(">BHHHB", 0xA1, 0, 1, len(data) + 1, code) + data)
    fields = pack(">64sBHBBH", b"test", priority, sync, sequence, options, index + 1)
    return ACN + layer(b"\0\0\0\x04", cid * 16 + layer(b"\0\0\0\x02", fields + dmp))


def sacn_sync(address, sequence):
    framing = layer(b"\0\0\0\x01", pack(">BHH", sequence, address, 0))
    return ACN + layer(b"\0\0\0\x08", b"a" * 16 + framing)


def artnet(data, index=0, sequence=1):
    fields = pack("<BBH", sequence, 0, index) + pack(">H", len(data))
    return b"Art-Net\0\x00\x50\0\x0e" + fields + data


def opc(data):
    return pack(">BBH", 0, 0, len(data)) + data


def frame_packets(protocol, frame, number):
    size = 1440 if protocol == "ddp" else 510
    parts = [frame[at : at + size] for at in range(0, len(frame), size)]
    if protocol == "ddp":
        return [
            ddp(part, n * size, (number * len(parts) + n) % 15 + 1, 0x40 | (n == len(parts) - 1))
            for n, part in enumerate(parts)
        ]
    make = sacn if protocol == "sacn" else artnet
    return [make(part, n, number) for n, part in enumerate(parts)]


def ddp_arrivals(frames, size, gap_ms=network.GAP_MS):
    """(seconds, packet) as `mbi play --to` sends them at its fastest, on simulated time."""
    now, sent = [0.0], []

    def sleep(seconds):
        now[0] += seconds

    link = SimpleNamespace(sendto=lambda packet, place: sent.append((now[0], packet)))
    with patch.multiple(network, sleep=sleep, monotonic=lambda: now[0]):
        show = network._by_ddp(link, None, None, gap_ms / 1000)
        for frame in frames:
            show(Image.frombytes("RGB", size, frame), 0)
    return sent
