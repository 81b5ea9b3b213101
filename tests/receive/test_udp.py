"""The protocols over UDP: their rules on a stand-in socket, and real senders over loopback.

Each test runs on a PC's socket, and on those that keep as few packets as a board's.
"""

import asyncio
import itertools
import random
import socket
import struct

import pytest
import sacn as sacn_library
from kit import build
from network_kit import HERE, Narrowed, Screen, Socket, free_port
from packets import ART_POLL, ART_SYNC, artnet, ddp, frame_packets, sacn, sacn_sync
from rigs.unix import UnixMicroPython
from sacn.sending.sender_socket_udp import SenderSocketUDP
from stupidArtnet import StupidArtnet

from mbi_drivers.panels import Panel
from mbi_drivers.receive import Receiver

PROTOCOLS = ("ddp", "sacn", "artnet")
A, B, C, D, OFF = b"aaa", b"bbb", b"ccc", b"ddd", bytes(3)
PICTURE = random.Random(1).randbytes(3 * 600)


@pytest.fixture(autouse=True, params=[None, 1, 4, 6])
def keeps(request, monkeypatch):
    monkeypatch.setattr(Socket, "keeps", request.param)
    return request.param


def run(protocol, steps, target, **options):
    """A step is a packet, (packet, sender), a list of packets back to back, or milliseconds."""
    wire, now = Socket(), [0]
    receiver = Receiver(target, protocol, socket=wire, **options)
    receiver._clock.ms = lambda: now[0]
    for step in steps:
        if isinstance(step, int):
            now[0] += step
        else:
            for each in step if isinstance(step, list) else [step]:
                wire.arrive(*each if isinstance(each, tuple) else [each])
        receiver.poll()
    return receiver, wire


def play(protocol, steps, target=None, **options):
    """Two pixels, a universe each."""
    screen = Screen(2)
    if protocol != "ddp":
        options.setdefault("universe_size", 3)
    run(protocol, steps, target or screen, **options)
    return screen.shown


def part(data, offset, sequence):
    return ddp(data, offset, sequence, flags=0x40)


def both(make, data, sequence, **options):
    return [make(data, index, sequence, **options) for index in (0, 1)]


PUSHED = ddp(D + D)
DDP = {
    "no push": ([part(A, 0, 1), part(B, 3, 2), part(C + D, 0, 3)], [A + B, C + D]),
    "waits for a push": ([PUSHED, part(A + B, 0, 0), 9999], [D + D]),
    "a push alone": ([PUSHED, part(A + B, 0, 0), ddp(b"", device=255, kind=0)], [D + D, A + B]),
    "rewritten": ([PUSHED, part(A, 0, 0), part(C, 0, 0), ddp(B, 3)], [D + D, C + B]),
    "another sender does not push": ([PUSHED, (part(A + B, 0, 0), "127.0.0.2")], [D + D, A + B]),
    "pushes stop": (
        [PUSHED, part(A + A, 0, 0), 3999, part(B + B, 0, 0), 1, part(C + C, 0, 0)],
        [D + D, B + B, C + C],
    ),
    "a push beyond the frame": ([PUSHED, part(A + B, 0, 0), ddp(C, 6)], [D + D, A + B]),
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
    steps = [sacn(A, 254, n, sync=n) for n in (7, 8)]
    _, wire = run("sacn", steps, Screen(171), universe=255, multicast=True, host=HERE)
    assert wire.groups == [(f"239.255.{low}", HERE) for low in ("0.255", "1.0", "0.7")]
    assert wire.address == ("0.0.0.0", 5568)  # lwIP gives a group's packets to no other


def stills(count, pixels):
    return [bytes([number + 1]) * 3 * pixels for number in range(count)]


@pytest.mark.parametrize("pause", [0, 16, 25])
@pytest.mark.parametrize("has_had_a_whole_frame", [False, True])
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_of_a_burst_what_came_is_shown(protocol, has_had_a_whole_frame, pause, keeps):
    screen, (first, *pictures) = Screen(4096), stills(6, 4096)
    steps = frame_packets(protocol, first, 0) * has_had_a_whole_frame + [200]
    for number, picture in enumerate(pictures, 1):
        steps += [frame_packets(protocol, picture, number), pause]
    receiver, _ = run(protocol, [*steps, 20], screen)
    came = (keeps or 99) * (1440 if protocol == "ddp" else 510)
    old = first if has_had_a_whole_frame else bytes(len(first))
    assert screen.shown[-4:] == [picture[:came] + old[came:] for picture in pictures[1:]]
    assert (receiver.lost, '"opc"' in receiver.why_ignored) == ((5, True) if keeps else (0, False))


@pytest.mark.parametrize("numbering", ["none", "frames"])
@pytest.mark.parametrize("pause", [10, 25])
def test_universes_in_any_fixed_order(numbering, pause):
    for order in itertools.permutations(range(4)):
        screen, steps = Screen(4), []
        for n in range(1, 4):
            steps += [artnet(bytes([n] * 3), u, n * (numbering == "frames")) for u in order]
            steps += [pause]
        receiver, _ = run("artnet", steps, screen, universe_size=3)
        assert (screen.shown, receiver.lost) == (stills(3, 4), 0), order


def test_a_stream_without_pauses_or_numbers_gets_into_step():
    screen, steps = Screen(3), []
    for n in range(1, 100):
        steps += [*(artnet(bytes([n] * 3), u, 0) for u in range(3)), 16]
    run("artnet", steps[1:], screen, universe_size=3)
    assert screen.shown[-30:] == stills(99, 3)[-30:]


@pytest.mark.parametrize(
    ("protocol", "steps", "options", "ignored", "why"),
    [
        ("ddp", [ddp(A, 9000)] * 2, {}, 2, "Keep Channel Numbers"),
        ("ddp", [ddp(bytes(1463))], {}, 1, "over 1,472 bytes"),
        ("ddp", [ddp(bytes(1462))], {}, 0, ""),
        ("artnet", both(artnet, b"a" * 512, 1), {}, 0, "universe_size=512"),
        ("sacn", both(sacn, b"a" * 512, 1), {}, 0, "universe_size=512"),
        ("sacn", both(sacn, b"a" * 510 + b"\0\0", 1), {}, 0, ""),
        ("sacn", both(sacn, b"a" * 512, 1), {"universe_size": 510}, 0, ""),
        ("sacn", both(sacn, A, 1), {}, 0, ""),
    ],
)
def test_reasons(protocol, steps, options, ignored, why):
    receiver, _ = run(protocol, [*steps, 20], Screen(340), **options)
    assert (receiver.ignored, receiver.lost, receiver.frames) == (ignored, 0, not ignored)
    assert why in receiver.why_ignored and bool(why) == bool(receiver.why_ignored)


# As the specification lists ArtPollReply's fields, from its ID to its filler.
REPLY = struct.Struct("<8sH4sH2xBB2s4x18s64s64xBB4s12x4s6xB6x4sBB26x")


def test_art_poll_is_answered_with_each_universe():
    with (
        Receiver(Screen(170 * 7), "artnet", host=HERE, port=0, universe=0x1FE) as receiver,
        socket.socket(type=socket.SOCK_DGRAM) as desk,
    ):
        desk.bind((HERE, 0))
        desk.settimeout(5)
        desk.sendto(ART_POLL, (HERE, receiver.port))
        assert not receiver.poll(20)
        universes, ours = [], socket.inet_aton(HERE)
        for index in (1, 2, 3):
            *head, net, sub, oem, name, _, _, ports, types, low, style, root, bind, _ = (
                REPLY.unpack(desk.recv(999))
            )
            assert head == [b"Art-Net\0", 0x2100, ours, 6454]
            assert (oem, style, root, bind) == (b"\0\xff", 0, ours, index)
            assert (name.rstrip(b"\0"), types.rstrip(b"\0")) == (b"mbi-drivers", b"\x80" * ports)
            universes += [net << 8 | sub << 4 | each for each in low[:ports]]
        assert (universes, receiver.ignored) == (list(range(0x1FE, 0x205)), 0)


def test_art_poll_is_answered_seldom_and_only_to_its_sender():
    polls = [(ART_POLL, f"127.0.0.{n}") for n in (1, 1, 2, 3, 4, 5)]
    _, wire = run("artnet", [*polls, 999, *polls, 1, polls[-1]], Screen(2))
    assert [to for _, to in wire.sent] == [(f"127.0.0.{n}", 1) for n in range(1, 6)]
    assert wire.sent[0][0][10:14] == socket.inet_aton(HERE)  # found, as no host was given
    _, wire = run("artnet", [*polls[2:], ART_POLL[:-1]], Screen(2), sender=HERE)
    assert wire.sent == []


def test_art_poll_keeps_no_picture_lit():
    steps = [*both(artnet, A, 1), 499, ART_POLL, 1]
    assert play("artnet", steps, dark_after_ms=500, host=HERE) == [A + A, OFF + OFF]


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
    for _ in range(3000):
        packet = bytearray(chance.choice(seeds))
        for _ in range(chance.randrange(4)):
            packet[chance.randrange(len(packet))] = chance.choice((0, 255, chance.randrange(256)))
        if chance.random() < 0.3:
            packet = packet[: chance.randrange(len(packet))] + chance.randbytes(chance.randrange(9))
        steps += [bytes(packet), chance.choice((0, 0, 0, 30, 3000))]
    good = [ddp(C + D)] if protocol == "ddp" else both(globals()[protocol], C, 1)
    shown = play(protocol, [*steps, 5000, 5000, *good, 20], dark_after_ms=4500)
    assert len(shown) > 30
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
def test_senders_under_asyncio(protocol, keeps):
    screen, pictures, wire = Screen(600), [PICTURE, PICTURE[::-1], PICTURE], keeps and Narrowed()

    async def main():
        with Receiver(screen, protocol, host=HERE, port=0, sender=HERE, socket=wire) as receiver:
            task = asyncio.create_task(receiver.run_task())
            send(protocol, receiver.port, pictures)
            while receiver.frames < len(pictures) and not (wire and wire.dropped and screen.shown):
                await asyncio.sleep(0.001)
        await task

    asyncio.run(asyncio.wait_for(main(), 10))
    if wire and wire.dropped:
        assert screen.shown[0][:510] == PICTURE[:510]
    else:
        assert screen.shown == pictures


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_senders_to_micropython(protocol, keeps):
    port = free_port()
    pictures = [PICTURE, PICTURE[::-1], PICTURE]
    with UnixMicroPython() as device:
        device.run(f"""
            from mbi_drivers.receive import Receiver
            class Screen:
                width, height, shown = 600, 1, []
                def show_rgb(self, frame):
                    self.shown.append(bytes(frame))
            receiver = Receiver(Screen(), {protocol!r}, host={HERE!r}, port={port}, sender={HERE!r})
            udp = receiver._link.socket
        """)
        send(protocol, port, pictures)
        if keeps:  # the socket is left with the first few
            device.run(f"""
                kept = [udp._receive(1472) for _ in range({keeps})]
                while udp.read(): pass
                udp._is_idle, udp._receive = lambda: not kept, lambda size: kept.pop(0)
            """)
        device.run("while receiver.poll(30) or receiver.poll(30): pass")
        shown, lost = device.eval("Screen.shown, receiver.lost")
        if keeps:
            assert shown[0][:510] == PICTURE[:510]
            assert lost == sum(frame not in pictures for frame in shown)
        else:
            assert (shown, lost) == (pictures, 0)
            idle = "gc.disable(), gc.mem_alloc(), receiver.poll(), gc.mem_alloc()"
            device.run("import gc")
            _, before, _, after = device.eval(idle)
            assert after == before
