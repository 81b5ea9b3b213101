"""A stand-in for the simulator's bench, so that the rigs are tested apart from it."""

from itertools import pairwise


class RecordingPin:
    def __init__(self, bench):
        self.level = 0
        self.edges = []
        self.wave = None
        self._bench = bench
        self._listeners = []

    @property
    def rises(self):
        return [at_ns for at_ns, level in self.edges if level]

    @property
    def periods(self):
        return [later - earlier for earlier, later in pairwise(self.rises)]

    def drive(self, level, at_ns):
        assert at_ns >= self._bench.now, "the rig delivered events out of order"
        self._bench.now = at_ns
        self.wave = None
        if level != self.level:
            self.level = level
            self.edges.append((at_ns, level))
            for listener in self._listeners:
                listener(level)

    def value(self, level=None):
        if level is not None:
            self.drive(level, self._bench.now)
        return self.level

    def wait_us(self, us):
        self._bench.wait_us(us)

    def pwm(self, hz, duty):
        self.wave = hz, duty

    def add_listener(self, listener):
        self._listeners.append(listener)


class Recorder:
    def __init__(self):
        self.now = 0
        self.write_ns = 0
        self._pins = {}

    def pin(self, name):
        return self._pins.setdefault(name, RecordingPin(self))

    def wait_us(self, us):
        self.now += round(1000 * us)

    def sample(self, data, clock):
        """A list that gains the level of `data` at each rising edge of `clock`."""
        bits = []
        self.pin(clock).add_listener(lambda high: high and bits.append(self.pin(data).level))
        return bits

    def link(self, source, target):
        self.pin(source).add_listener(self.pin(target).value)


def bits_of(data):
    return [byte >> shift & 1 for byte in data for shift in range(7, -1, -1)]
