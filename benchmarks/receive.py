"""Taking in an 88 x 88 frame from a stand-in socket. Showing it is in panels.py."""

from packets import frame_packets
from rigs.pico import Pico

from .measure import Row, heap_used, microseconds

SETUP = """
from mbi_drivers.receive import Receiver

class Screen:
    width = height = 88
    def show_rgb(self, frame):
        pass

class Socket:
    def setblocking(self, flag): pass
    def bind(self, address): pass
    def recvfrom(self, size):
        if queue:
            return queue.pop()
        raise OSError(11)

queue = []
receiver = Receiver(Screen(), %r, socket=Socket())
"""
FEED = """
# Two frames, so far apart in sequence that each follows the other.
def load(turn):
    with open("packets%%d" %% turn, "rb") as file:
        return [(file.read(size), ("127.0.0.1", 1)) for size in %r][::-1]
turns = load(0), load(1)
def frame():
    queue.extend(turns[receiver.frames & 1])
    assert receiver.poll()
"""


def run():
    for protocol in ("ddp", "sacn", "artnet"):
        turns = [frame_packets(protocol, bytes(88 * 88 * 3), number) for number in (1, 132)]
        with Pico(files={f"packets{n}": b"".join(turns[n]) for n in (0, 1)}) as pico:
            used = heap_used(pico, SETUP % protocol)
            pico.run(FEED % [len(packet) for packet in turns[0]], timeout_ms=60_000)
            time = microseconds(pico, "frame()", 20) / 1000
            frames = 10_000 // len(turns[0]) + 1
            growth = heap_used(pico, f"for _ in range({frames}): frame()")
        yield Row(f"{protocol}: take in an 88 x 88 frame", time, "ms", at_most=10)
        yield Row(f"{protocol}: heap growth over 10,000 packets", growth, "bytes", at_most=256)
        yield Row(f"{protocol}: heap for the code and the frame", used / 1024, "KiB")
