"""A screen that records, and UDP sockets that keep as few packets as a board's."""

import socket

HERE = "127.0.0.1"


class Screen:
    def __init__(self, width):
        self.width, self.height, self.shown = width, 1, []

    def show_rgb(self, frame):
        self.shown.append(bytes(frame))


class Socket:
    """Like lwIP's, it drops what comes while it is full, and cuts a packet to 1,472 bytes."""

    keeps = None

    def __init__(self):
        self.queue, self.groups, self.sent, self.dropped = [], [], [], 0
        self.setblocking = self.close = lambda *_: None

    def bind(self, address):
        self.address = address

    def setsockopt(self, level, option, value):
        assert (level, option) == (socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP)
        self.groups.append((socket.inet_ntoa(value[:4]), socket.inet_ntoa(value[4:])))

    def arrive(self, packet, sender=HERE):
        if len(self.queue) == self.keeps:
            self.dropped += 1
        else:
            self.queue.append((packet[:1472], (sender, 1)))

    def recvfrom(self, size):
        if not self.queue:
            raise BlockingIOError
        return self.queue.pop(0)

    def sendto(self, packet, address):
        self.sent.append((bytes(packet), address))


class Narrowed(Socket):
    """A real socket on loopback, of whose packets this keeps only the first few."""

    def __init__(self):
        super().__init__()
        self.real = socket.socket(type=socket.SOCK_DGRAM)
        self.real.setblocking(False)
        self.bind, self.close = self.real.bind, self.real.close
        self.getsockname = self.real.getsockname

    def recvfrom(self, size):
        try:
            while True:
                self.arrive(self.real.recv(size))
        except BlockingIOError:
            return super().recvfrom(size)


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(type=kind) as spare:
        spare.bind((HERE, 0))
        return spare.getsockname()[1]
