"""The conformance suite's stage, on a fake board."""

import stage
from firmware import test_conformance as conformance

from mbi_drivers.sim import Bench

WIRES = (stage.CLK, stage.SDI, stage.SDO, stage.LE, stage.OE, stage.GCLK)
WIRES += stage.ROWS + stage.LANES


def layout(*numbers):
    """GPIOs for CLK, SDI, SDO, LE, OE, GCLK, the rows and the lanes, as far as they go."""
    assert len(set(numbers)) == len(numbers)
    return dict(zip(numbers, WIRES))


class FakeStage(stage.Stage):
    """In device code, `pin(n)` is the GPIO that is wired to the bench's pin n."""

    def __init__(self, board_class, wires, transport="BitBangTransport", **options):
        self.runtime, self.transport, self.is_emulated = "fake", transport, False
        self.bench = Bench()
        self.board = board_class(self.bench, wires, **options)
        self.device = stage.Host()
        self.names = self.device.names
        self.names["__builtins__"] = self.board.runtime.builtins
        self.names["pin"] = self.gpio
        self.run("import mbi_drivers as mbi\nfrom array import array\nbus = None")

    def gpio(self, name):
        return {wire: number for number, wire in self.board.wires.items()}.get(name, name)

    def share(self, setup):
        """Give each transport the bus `spi`, which the source text `setup` makes."""
        self.run(setup)
        self.run("mbi.Shared = lambda **keywords: mbi.SPITransport(spi=spi, **keywords)")
        self.transport = "Shared"

    def check_chip(self, chip):
        conformance.test_show_read_back_and_shut_down(self, self.runtime, self.transport, chip)

    def check_lanes(self, chip, lanes):
        conformance.test_parallel_lanes(self, self.runtime, self.transport, chip, lanes)

    def check_picture(self, seed=1, brightness=1):
        values, largest = conformance.random_picture(self, seed)
        self.show(values)
        conformance.assert_shows(self, values, largest, brightness)

    def count_edges(self, name):
        """A list that gains each level which the bench's pin goes to."""
        edges = []
        self.bench.pin(name).add_listener(edges.append)
        return edges
