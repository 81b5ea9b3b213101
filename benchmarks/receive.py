"""Taking in frames from stand-in sockets: the emulated boards have no radio."""

from packets import ddp_arrivals, frame_packets
from rigs.pico import Pico, PicoW

from .measure import Row, allocated, heap_used, microseconds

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
receiver._link.socket.between_frames = int  # these packets are no garbage, so collect none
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
PANEL = """
from mbi_drivers import HUB75, connect
bus = connect(sdi=range(6), clk=11, le=12, baudrate=21_000_000)
display = HUB75(bus, 64, 64, chip="MBI5124", oe=13, address=range(6, 11))
from mbi_drivers.receive import Receiver
"""
FRAME_BYTES = 3 * 64 * 64
# Listener and connection in one. As on lwIP, it can be polled, and a read may end with a segment.
OPC = f"""
import io
class Socket(io.IOBase):
    setblocking = bind = listen = lambda self, value: None
    is_calling, at = True, 0
    def ioctl(self, request, flags):
        return flags & 1 if self.is_calling else 0
    def accept(self):
        self.is_calling = False
        return self, ("127.0.0.1", 1)
    def readinto(self, buffer, most):
        count = stream.readinto(buffer, min(most, 1460 - self.at % 1460)) or None
        self.at = self.at + count if count else 0
        return count
stream = io.BytesIO(bytes((0, 0, {FRAME_BYTES >> 8}, 0)) + bytes(range(256)) * {FRAME_BYTES >> 8})
receiver = Receiver(display, "opc", socket=Socket())
def frame():
    stream.seek(0)
    assert receiver.poll()
"""
# In place of the firmware's own socket, once that is open. It keeps one packet, as that does.
ONE_PACKET = """
def play(arrivals, times):
    from time import ticks_diff, ticks_us
    gc.collect()  # what compiling this has left
    udp, start, at = receiver._link.socket, ticks_us(), 0
    def is_idle():
        return at == len(times) or times[at] > ticks_diff(ticks_us(), start)
    def recvfrom(size):
        nonlocal at
        header = arrivals[at]
        while not is_idle():
            at += 1
        return header + payload, ("127.0.0.1", 1)
    payload, own = b"\\xff" * 1440, (udp._is_idle, udp._receive)
    udp._is_idle, udp._receive = is_idle, recvfrom
    while at < len(times):
        receiver.poll(30)
    udp._is_idle, udp._receive = own
play(%r, %r)
del play
"""
LARGEST_PIECE = """
def largest_piece():
    for kib in range(100, 0, -1):
        try:
            return len(bytearray(1024 * kib)) // 1024
        except MemoryError:
            pass
"""


def over_udp():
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


def over_tcp():
    for board in (Pico, PicoW):
        with board() as pico:
            pico.run(PANEL + OPC, timeout_ms=60_000)
            name = f"opc, {board.__name__}, {16 if pico.eval('receiver.is_rgb565') else 24} bits"
            time = microseconds(pico, "frame()") / 1000
            yield Row(f"{name}: take in and show 64 x 64", time, "ms", at_most=12)
            yield Row(f"{name}: heap a frame", allocated(pico, "frame()"), "bytes", at_most=0)


def _play(pico, frames):
    sent = ddp_arrivals([bytes(FRAME_BYTES)] * frames, (64, 64))
    headers, times = [packet[:10] for _, packet in sent], [round(1e6 * at) for at, _ in sent]
    pico.run(ONE_PACKET % (headers, times), timeout_ms=60_000)


def on_a_pico_w(frames=12):
    """KiB taken after a frame, the largest free piece, and the frames of `mbi play` not whole."""
    with PicoW() as pico:
        used = heap_used(pico, PANEL + "receiver = Receiver(display, host='127.0.0.1')")
        before = pico.eval("gc.collect(), gc.mem_free()")[1]
        _play(pico, 1)
        used += before - pico.eval("gc.collect(), gc.mem_free()")[1]
        pico.run(LARGEST_PIECE)
        piece = pico.eval("largest_piece()", 60_000)
        _play(pico, frames)
        whole = pico.eval("receiver.frames - receiver.lost")
        return used / 1024, piece, 1 + frames - whole, allocated(pico, "receiver.poll()")


def run():
    used, piece, lost, idle = on_a_pico_w()
    yield Row("Pico W, 64 x 64 and a DDP receiver: heap", used, "KiB", at_most=148)
    yield Row("The same: largest free piece", piece, "KiB", at_least=20)
    yield Row("The same: frames of `mbi play --to` that lose a packet", lost, "frames", at_most=0)
    yield Row("The same: heap for an idle poll()", idle, "bytes", at_most=0)
    yield from over_tcp()
    yield from over_udp()
