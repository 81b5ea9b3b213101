"""A controller worked by hand, so that the models are tested without the drivers."""

from mbi_drivers.sim import Bench


class Hand:
    """One chain on its own bench, and the waveforms that every chip has in common."""

    def __init__(self, chip, chips=2, *, write_ns=200, timing=True, **wiring):
        self.bench = Bench(write_ns=write_ns, timing=timing)
        self.chain = self.bench.add_chain(chip, chips, **wiring)
        self.sdi, self.clk, self.le, self.sdo, self.oe, self.gclk = map(
            self.bench.pin, ("SDI", "CLK", "LE", "SDO", "OE", "GCLK")
        )

    @property
    def broken(self):
        return {violation.rule for violation in self.bench.violations}

    @property
    def advised(self):
        return {advisory.rule for advisory in self.bench.advisories}

    def clock(self, times=1):
        for _ in range(times):
            self.clk.value(1)
            self.clk.value(0)

    def shift(self, words, count=0):
        """Send `words`, given chip 0 first, and leave LE high over the last `count` bits."""
        width = self.chain.width
        bits = [word >> bit & 1 for word in reversed(words) for bit in reversed(range(width))]
        for index, bit in enumerate(bits):
            self.sdi.value(bit)
            if len(bits) - index == count:
                self.le.value(1)
            self.clock()

    def send(self, words, count=0):
        self.shift(words, count)
        if not count:
            self.le.value(1)
        self.le.value(0)

    def command(self, count):
        self.le.value(1)
        self.clock(count)
        self.le.value(0)

    def read(self):
        """The words on SDO, chip 0 first."""
        words = []
        for _ in range(self.chain.chips):
            word = 0
            for _ in range(self.chain.width):
                word = word << 1 | self.sdo.value()
                self.clock()
            words.insert(0, word)
        return words

    def lit(self):
        return [channel for channel, light in enumerate(self.chain.light()) if light]
