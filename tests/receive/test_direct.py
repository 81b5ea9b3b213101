"""Where the heap is short, frames go into the panel's own buffer."""

import random

import pytest
from kit import build
from network_kit import Socket
from packets import artnet, ddp

from mbi_drivers.panels import Panel
from mbi_drivers.receive import Receiver, receiver

DATA = random.Random(5).randbytes(15)


@pytest.fixture
def panel(monkeypatch):
    monkeypatch.setattr(receiver, "heap_is_below", lambda size: True)
    return Panel(build("MBI5030").leds, 5, 1, lambda x, y: (3 * x, 3 * x + 1, 3 * x + 2))


def drawn(panel, data):
    for x in range(5):
        panel.pixel(x, 0, tuple(data[3 * x : 3 * x + 3]))
    panel.show()
    return panel.driver[:15]


@pytest.mark.parametrize("size", [1, 2, 4, 5, 7, 512])
def test_universes_may_cut_through_pixels(panel, size):
    wanted, wire = drawn(panel, DATA), Socket()
    drawn(panel, bytes(255 - byte for byte in DATA))
    taker = Receiver(panel, "artnet", universe_size=size, socket=wire)
    for at in reversed(range(0, 15, size)):
        wire.arrive(artnet(DATA[at : at + size], at // size))
    assert taker.poll() and taker.is_rgb565
    assert panel.driver[:15] == wanted


def test_repeats_are_known_and_silence_is_dark(panel):
    wanted, wire = drawn(panel, DATA[::-1]), Socket()
    taker = Receiver(panel, socket=wire, dark_after_ms=30)
    for data in (DATA, DATA, DATA[::-1]):
        wire.arrive(ddp(data, 0, 5))
    taker.poll()
    assert (taker.frames, taker.why_ignored, panel.driver[:15]) == (2, "repeated", wanted)
    assert taker.poll(2000) and not any(panel.driver[:15])


def test_24_bits_stay_where_they_fit(panel, monkeypatch):
    monkeypatch.undo()
    wire = Socket()
    taker = Receiver(panel, socket=wire)
    wire.arrive(ddp(bytes((100, 0, 0, 101)) + bytes(11)))
    assert taker.poll() and not taker.is_rgb565
    assert panel.driver[0] < panel.driver[3] and not any(panel.buffer)
