"""Open Pixel Control over loopback, from Fadecandy's client and from senders that misbehave."""

import random
import socket
import struct

import pytest
from network_kit import HERE, Screen, free_port
from opclib.opc import Client
from packets import opc
from rigs.unix import UnixMicroPython

from mbi_drivers.receive import Receiver

PIXELS = 1200
ONE, TWO = (random.Random(seed).randbytes(3 * PIXELS) for seed in (1, 2))


def triples(data):
    return list(struct.iter_unpack("BBB", data))


class Rig:
    def __init__(self, **options):
        self.screen, self.now, self.links = Screen(PIXELS), 0, []
        self.receiver = Receiver(self.screen, "opc", host=HERE, port=0, **options)
        self.receiver._clock.ms = lambda: self.now

    def connect(self, source=HERE):
        link = socket.create_connection((HERE, self.receiver.port), 5, (source, 0))
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.links.append(link)
        return link

    def shown(self, after_ms=0):
        self.now += after_ms
        for _ in range(3):
            self.receiver.poll()
        return self.screen.shown


@pytest.fixture
def rig(request):
    made = Rig(**getattr(request, "param", {}))
    with made.receiver:
        yield made
    for link in made.links:
        link.close()


@pytest.mark.parametrize("stays_connected", [True, False])
def test_fadecandys_client(rig, stays_connected):
    client = Client(f"{HERE}:{rig.receiver.port}", long_connection=stays_connected)
    assert client.put_pixels(triples(ONE)) and client.set_interpolation(False)
    assert rig.shown() == [ONE]
    assert "command" in rig.receiver.why_ignored
    assert client.put_pixels(triples(TWO), 1) and client.put_pixels(triples(ONE), 2)
    assert rig.shown() == [ONE, TWO]
    assert "channel" in rig.receiver.why_ignored and rig.receiver.ignored == 2
    client.disconnect()


def test_any_cut_of_the_stream_and_any_length(rig):
    stream = opc(ONE + b"more" * 500) + opc(b"") + opc(b"abc") + opc(TWO)
    link, chance = rig.connect(), random.Random(3)
    while stream:
        count = chance.choice((1, 1, 2, 3, 800))
        link.sendall(stream[:count])
        stream = stream[count:]
        rig.shown()
    assert rig.shown() == [ONE, b"abc" + ONE[3:], TWO]


@pytest.mark.parametrize("sent", [0, 2, 4, 999])
@pytest.mark.parametrize("ending", ["stalls", "closes", "resets"])
def test_a_sender_that_stops_makes_way(rig, sent, ending):
    first = rig.connect()
    first.sendall(opc(ONE)[:sent])
    assert rig.shown() == []
    if ending == "resets":
        first.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    if ending != "stalls":
        first.close()
    rig.connect().sendall(opc(TWO))
    assert rig.shown(250 if ending == "stalls" else 0) == [TWO]
    assert rig.receiver.ignored == bool(sent)


def test_a_frame_under_way_ends_before_the_next_sender_begins(rig):
    first = rig.connect()
    first.sendall(opc(ONE)[:999])
    rig.shown()
    rig.connect().sendall(opc(TWO))
    rig.shown(100)
    first.sendall(opc(ONE)[999:])
    assert rig.shown() == [ONE, TWO]


@pytest.mark.parametrize(
    "rubbish", [b"GET / HTTP/1.1\r\n\r\n", bytes(40_000), b"\xff" * 999, opc(b"abc") * 999]
)
def test_rubbish_and_floods_make_way(rig, rubbish):
    rig.connect().sendall(rubbish)
    rig.receiver.poll()
    assert rig.receiver.frames <= 4 and rig.receiver.ignored <= 512
    rig.connect().sendall(opc(TWO))
    assert rig.shown(250)[-1] == TWO


@pytest.mark.parametrize("rig", [{"sender": HERE, "dark_after_ms": 500}], indirect=True)
def test_hears_one_sender_and_goes_dark(rig):
    ours = rig.connect()
    rig.shown()
    rig.connect("127.0.0.2").sendall(opc(TWO))
    assert rig.shown() == [] and rig.receiver.why_ignored == "from another sender"
    ours.sendall(opc(ONE) + opc(TWO)[:99])
    rig.shown()
    rig.shown(500)
    ours.sendall(opc(TWO)[99:] + opc(ONE))
    assert rig.shown() == [ONE, bytes(len(ONE)), ONE]


def test_a_port_can_be_used_again_at_once(rig):
    rig.connect().sendall(opc(ONE))
    rig.shown()
    rig.receiver.deinit()
    with Receiver(Screen(1), "opc", host=HERE, port=rig.receiver.port) as again:
        assert again.port == rig.receiver.port


def test_a_panel_too_large_for_a_message():
    with pytest.raises(ValueError, match="21,845 pixels: use DDP"):
        Receiver(Screen(21_846), "opc", host=HERE, port=0)


def test_micropython_allocates_nothing():
    port = free_port(socket.SOCK_STREAM)
    client = Client(f"{HERE}:{port}")
    with UnixMicroPython(package="mpy") as device:
        device.run(f"""
            import gc
            from mbi_drivers.receive import Receiver
            class Screen:
                width, height = {PIXELS}, 1
                def show_rgb(self, frame):
                    self.shown = frame
            screen = Screen()
            receiver = Receiver(screen, "opc", host={HERE!r}, port={port}, sender={HERE!r})
            def allocated(frames):
                gc.disable()
                before = gc.mem_alloc()
                while receiver.frames < frames and receiver.poll(2000):
                    receiver.poll()
                return gc.mem_alloc() - before
        """)
        assert client.put_pixels(triples(ONE))
        device.run("allocated(1)")
        for picture in (ONE, ONE, TWO[:-3]):
            assert client.put_pixels(triples(picture))
        assert device.eval("allocated(4), bytes(screen.shown)") == (0, TWO[:-3] + ONE[-3:])
    client.disconnect()
