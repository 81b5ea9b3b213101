"""Receiver: the protocols' rules on a stand-in socket, and real senders over loopback."""

import asyncio
import random
import socket

import pytest
import sacn as sacn_library
from kit import build
from packets import ART_SYNC, artnet, ddp, frame_packets, sacn, sacn_sync
from rigs.unix import UnixMicroPython
from sacn.sending.sender_socket_udp import SenderSocketUDP
from stupidArtnet import StupidArtnet

from mbi_drivers.panels import Panel
from mbi_drivers.receive import Receiver

HERE = "127.0.0.1"
PROTOCOLS = ("ddp", "sacn", "artnet")
A, B, C, D, OFF = b"aaa", b"bbb", b"ccc", b"ddd", bytes(3)
PICTURE = random.Random(1).randbytes(3 * 600)


class Screen:
    def __init__(self, width):
        self.width, self.height, self.shown = width, 1, []

    def show_rgb(self, frame):
        self.shown.append(bytes(frame))


class Socket:
    def __init__(self):
        self.queue, self.groups = [], []
        self.setblocking = self.bind = self.close = lambda *_: None

    def setsockopt(self, level, option, value):
        assert (level, option) == (socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP)
        self.groups.append(socket.inet_ntoa(value[:4]))

    def recvfrom(self, size):
        if not self.queue:
            raise BlockingIOError
        return self.queue.pop(0)


def play(protocol, steps, target=None, **options):
    """Two pixels, a universe each. A step is a packet, (packet, sender), or milliseconds."""
    screen, wire, now = Screen(2), Socket(), [0]
    if protocol != "ddp":
        options.setdefault("universe_size", 3)
    receiver = Receiver(target or screen, protocol, socket=wire, **options)
    receiver._clock.ms = lambda: now[0]
    for step in steps:
        if isinstance(step, int):
            now[0] += step
        else:
            packet, sender = step if isinstance(step, tuple) else (step, HERE)
            wire.queue.append((packet, (sender, 1)))
        receiver.poll()
    return screen.shown


def part(data, offset, sequence):
    return ddp(data, offset, sequence, flags=0x40)


def both(make, data, sequence, **options):
    return [make(data, index, sequence, **options) for index in (0, 1)]


DDP = {
    "waits for a push": ([part(A + B, 0, 1), 999], []),
    "a push alone": ([part(A + B, 0, 1), ddp(b"", device=255, kind=0)], [A + B]),
    "timecode": ([ddp(A + B, flags=0x51)], [A + B]),
    "cut to the frame": ([ddp(B + C, 3), 20, ddp(D, 1 << 24), 20], [OFF + B]),
    "repeated": ([ddp(A + B, 0, 5)] * 2 + [ddp(C + D, 0, 5)], [A + B, C + D]),
    "overtaken": ([ddp(B, 3, 1), part(A, 0, 15)], [A + B]),
    "lost": ([ddp(B, 3, 2), part(C, 0, 3), ddp(D, 3, 4)], [OFF + B, C + D]),
    "late": ([ddp(A + B, 0, 5), ddp(C + D, 0, 4), 101, ddp(D + D, 0, 4)], [A + B, D + D]),
    "not for us": (
        [ddp(A + B, flags=flags) for flags in (0x01, 0x81, 0x43, 0x45, 0x49)]
        + [ddp(A + B, device=251), ddp(A + B, kind=0x1B), ddp(A + B)[:-1], 99],
        [],
    ),
}
SYNCED = [*both(sacn, A, 1, sync=9), sacn_sync(9, 1)]
SACN = {
    "previews and start codes": (both(sacn, A, 1, options=0x80) + both(sacn, A, 2, code=0xDD), []),
    "a higher priority": (
        both(sacn, A, 1) + both(sacn, B, 1, cid=b"b", priority=101) + both(sacn, C, 2),
        [A + A, B + B],
    ),
    "a silent source": (
        [*both(sacn, A, 1), 2499, *both(sacn, B, 9, cid=b"b"), 1, *both(sacn, C, 1, cid=b"b")],
        [A + A, C + C],
    ),
    "a source that ends": (
        both(sacn, A, 1) + both(sacn, B, 2, options=0x40) + both(sacn, C, 1, cid=b"b", priority=1),
        [A + A, C + C],
    ),
    "held": ([*SYNCED, 3000, *both(sacn, B, 2, sync=9), sacn_sync(8, 2), 99], [A + A]),
    "released": ([*SYNCED, *both(sacn, B, 2, sync=9), sacn_sync(9, 2)], [A + A, B + B]),
    "an old sync": ([*SYNCED, *both(sacn, B, 2, sync=9), sacn_sync(9, 1)], [A + A]),
    "forced": ([*SYNCED, 2500, *both(sacn, B, 2, sync=9, options=0x20)], [A + A, B + B]),
}
HELD = [*both(artnet, A, 1), ART_SYNC, *both(artnet, B, 2)]
ARTNET = {
    "no sequence": (both(artnet, A, 0) + both(artnet, B, 0), [A + A, B + B]),
    "held": ([*HELD, (ART_SYNC, "127.0.0.2"), 99], [A + A]),
    "released": ([*HELD, ART_SYNC], [A + A, B + B]),
    "sync stops": ([*HELD[:3], 4000, *HELD[3:]], [A + A, B + B]),
}
for cases, make in ((SACN, sacn), (ARTNET, artnet)):
    cases["reordered"] = ([make(B, 1), make(A, 0), make(C, 2)], [A + B])
    cases["lost"] = ([make(A, 1), *both(make, B, 2), make(C, 0, 3), 20], [OFF + A, B + B, C + B])
    cases["sequence"] = (
        [packet for n in (30, 30, 11, 10) for packet in both(make, bytes([n] * 3), n)],
        [bytes([30] * 6), bytes([10] * 6)],
    )
RULES = {"ddp": DDP, "sacn": SACN, "artnet": ARTNET}


@pytest.mark.parametrize(("protocol", "case"), [(p, case) for p in RULES for case in RULES[p]])
def test_rule(protocol, case):
    steps, shown = RULES[protocol][case]
    assert play(protocol, steps) == shown


def test_goes_dark_once_and_hears_one_sender():
    steps = [ddp(A + B), 499, (ddp(C + D), "127.0.0.2")]
    assert play("ddp", steps, sender=HERE, dark_after_ms=500) == [A + B]
    assert play("ddp", [*steps, 1, 999], sender=HERE, dark_after_ms=500) == [A + B, OFF + OFF]
    ended = [*both(sacn, A, 1), *both(sacn, B, 2, options=0x40), 0]
    assert play("sacn", ended, dark_after_ms=500) == [A + A, OFF + OFF]


def test_joins_its_universes_and_one_sync_address():
    wire = Socket()
    receiver = Receiver(Screen(171), "sacn", universe=255, multicast=True, socket=wire)
    wire.queue += [(sacn(A, 254, n, sync=n), (HERE, 1)) for n in (7, 8)]
    receiver.poll()
    assert wire.groups == ["239.255.0.255", "239.255.1.0", "239.255.0.7"]


@pytest.mark.parametrize(
    ("chip", "bits", "data", "values"),
    [
        ("MBI5030", 8, b"\xff\x01", [65535, 257]),
        ("MBI5030", 16, b"\x12\x34\xff\xff", [0x1234, 65535]),
        ("MBI5026", 8, b"\x7f\x80", [0, 1]),
    ],
)
def test_a_chain_gets_its_channels(chip, bits, data, values):
    leds = build(chip).leds
    play("ddp", [ddp(data, kind=0), 20], leds, bits=bits)
    assert leds[:3] == [*values, 0]


def test_limit_ma_holds():
    leds = build("MBI5030", rext=700).leds
    panel = Panel(leds, 2, 1, lambda x, y: (3 * x, 3 * x + 1, 3 * x + 2))
    play("ddp", [ddp(b"\xff" * 6)], panel)
    assert leds[0] == leds.max_value
    panel.limit_ma = 3 * panel.current_ma
    play("ddp", [ddp(b"\xff" * 6)], panel)
    assert 0 < leds[0] <= leds.max_value // 2 + 1


@pytest.mark.parametrize(
    "options",
    [{"protocol": "dmx"}, {"bits": 16}, {"universe": 1}, {"multicast": True}, {"sender": "pc"}]
    + [{"protocol": "sacn", "universe": 0}],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=list(options)[-1]):
        Receiver(Screen(2), socket=Socket(), **options)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_fuzz(protocol):
    chance, steps = random.Random(13), []
    seeds = [step for each, _ in RULES[protocol].values() for step in each if type(step) is bytes]
    for _ in range(10_000):
        packet = bytearray(chance.choice(seeds))
        for _ in range(chance.randrange(4)):
            packet[chance.randrange(len(packet))] = chance.choice((0, 255, chance.randrange(256)))
        if chance.random() < 0.3:
            packet = packet[: chance.randrange(len(packet))] + chance.randbytes(chance.randrange(9))
        steps += [bytes(packet), chance.choice((0, 0, 0, 30, 3000))]
    good = [ddp(C + D)] if protocol == "ddp" else both(globals()[protocol], C, 1)
    shown = play(protocol, [*steps, 5000, 5000, *good, 20], dark_after_ms=4500)
    assert len(shown) > 100
    assert {len(frame) for frame in shown} == {6}
    assert shown[-1] == (C + D if protocol == "ddp" else C + C)


class Loopback(SenderSocketUDP):
    """`sacn` would send its synchronization by multicast, and everything to a fixed port."""

    def __init__(self, port):
        super().__init__(None, HERE, 0, 30)
        self.port = port

    def send_packet(self, data, destination):
        self._socket.sendto(bytes(data), (HERE, self.port))

    def send_multicast(self, data, *_):
        self.send_unicast(data, HERE)

    send_broadcast = None


def send(protocol, port, pictures):
    universes = range(len(PICTURE) // 510 + 1)
    if protocol == "sacn":
        wire = Loopback(port)
        sender = sacn_library.sACNsender(HERE, universeDiscovery=False, socket=wire)
        for n in universes:
            sender.activate_output(n + 1)
            sender[n + 1].multicast, sender[n + 1].destination = False, HERE
        for picture in pictures:
            for n in universes:
                sender[n + 1].dmx_data = tuple(picture[510 * n :][:510])
            sender.flush()
        wire._socket.close()
    elif protocol == "artnet":
        options = {"broadcast": False, "source_address": (HERE, 0), "port": port}
        senders = [StupidArtnet(HERE, n, 510, **options) for n in universes]
        for picture in pictures:
            for n, sender in enumerate(senders):
                sender.set(bytearray(picture[510 * n :][:510].ljust(510)))
                sender.show()
            senders[0].send_artsync()
    else:
        with socket.socket(type=socket.SOCK_DGRAM) as wire:
            wire.bind((HERE, 0))
            for number, picture in enumerate(pictures):
                for packet in frame_packets("ddp", picture, number):
                    wire.sendto(packet, (HERE, port))


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_senders_under_asyncio(protocol):
    screen, pictures = Screen(600), [PICTURE, PICTURE[::-1], PICTURE]

    async def main():
        with Receiver(screen, protocol, host=HERE, port=0, sender=HERE) as receiver:
            task = asyncio.create_task(receiver.run_task())
            send(protocol, receiver.port, pictures)
            while receiver.frames < 3:
                await asyncio.sleep(0.001)
        await task

    asyncio.run(asyncio.wait_for(main(), 10))
    assert screen.shown == pictures


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_senders_to_micropython(protocol):
    with socket.socket(type=socket.SOCK_DGRAM) as spare:
        spare.bind((HERE, 0))
        port = spare.getsockname()[1]
    pictures = [PICTURE, PICTURE[::-1], PICTURE]
    with UnixMicroPython() as device:
        device.run(f"""
            from mbi_drivers.receive import Receiver
            class Screen:
                width, height, shown = 600, 1, []
                def show_rgb(self, frame):
                    self.shown.append(bytes(frame))
            receiver = Receiver(Screen(), {protocol!r}, host={HERE!r}, port={port}, sender={HERE!r})
        """)
        send(protocol, port, pictures)
        device.run("while receiver.poll(100): pass")
        assert device.eval("Screen.shown") == pictures
