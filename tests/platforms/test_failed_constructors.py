"""A constructor that fails at any allocation or hardware call gives back what it took."""

import pytest
from faults import Faults
from stage import CLK, GCLK, LANES, LE, OE, ROWS, SDI, SDO, pins

from mbi_drivers.graphics import canvas

ERRORS = [MemoryError, OSError]
BUS = f"clk=pin({CLK}), le=pin({LE})"
# The DMA scan would answer a MemoryError by leaving the work to the CPU.
SCAN = f"gclk=pin({GCLK}), address={pins(ROWS[:1])}, cpu_scan=True"
SMALL_TILE = """
from mbi_drivers.panels import Hacklab88, Panel
import mbi_drivers.panels.feed as feed

feed._optional_copy = lambda size: None  # a panel goes without that, and does not fail

class Tile(Hacklab88):
    _SIDE, _LINES, _LANES, _CHIPS = 1, 1, 3, 1

    def _row(self, y):
        return 0, 0, (0,)
"""
# The chip, its lanes, and the call.
CONSTRUCTORS = {
    "MBI5169": ("MBI5169", 1, f"mbi.MBI5169(bus, oe=pin({OE}))"),
    "MBI5039": ("MBI5039", 1, f"mbi.MBI5039(bus, oe=pin({OE}), gain=0.5, rext=1000)"),
    "MBI5030": ("MBI5030", 1, f"mbi.MBI5030(bus, gclk=pin({GCLK}))"),
    "MBI5252": ("MBI5252", 1, f"mbi.MBI5252(bus, lines=1, {SCAN}, multiplier=True)"),
    "tile": ("MBI5252", 3, f"Tile(bus, {SCAN})"),
}


class Rig:
    def __init__(self, stage, monkeypatch, error):
        self.stage, self.board, self.error = stage, stage.board, error
        self.faults, self.is_pi = Faults(monkeypatch), hasattr(stage.board, "held")
        if error is MemoryError:
            self.faults.watch_heap(self.board.runtime)
        elif self.is_pi:
            self.faults.watch_blinka(stage)
        else:
            self.faults.watch_machine(self.board)
        if not self.is_pi:
            self.board.runtime.modules["framebuf"] = canvas
            # Timing the kernel for each new transport would take most of these tests' time.
            stage.run("from mbi_drivers.transports.bitbang import BitBangTransport as base")
            periods = {}
            stage.names["base"]._periods = property(lambda _: periods, lambda *_: None)
        self.owners = self.board.runtime.load("mbi_drivers.ports").owners

    def failures(self, source):
        return self.faults.sweep(lambda: self.stage.run(source), self.error, when="before")

    def holdings(self):
        """The pins that have an owner or are held, and each PWM, SPI and timer that runs."""
        board = self.board
        found = {("owner", key, id(owner)) for key, owner in self.owners.items()}
        if self.is_pi:
            return found | {("held", number) for number in board.held}
        found |= {("pwm", number) for number, wave in board.waves.items() if wave}
        found |= {("spi", block) for block, spi in board.machine.SPI.made.items() if spi.settings}
        return found | {("timer", timer) for timer in board.timers}


@pytest.fixture
def rig(request, monkeypatch, board, error):
    if board == "pi":
        return Rig(request.getfixturevalue("pi_stage"), monkeypatch, error)
    return Rig(request.getfixturevalue("mcu_stage")(board), monkeypatch, error)


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("transport", ["connect", "SPITransport"])
@pytest.mark.parametrize("board", ["s3", "pi"])
def test_transports(rig, transport):
    for place in rig.failures(f"bus = mbi.{transport}(sdi=pin({SDI}), sdo=pin({SDO}), {BUS})"):
        assert rig.holdings() == set(), place
    assert rig.holdings()


DRIVERS = [
    *(("s3", "SPITransport", name) for name in ("MBI5169", "MBI5030", "MBI5252")),
    *((board, "connect", name) for board in ("s3", "pi") for name in ("MBI5039", "tile")),
    ("pi", "SPITransport", "MBI5169"),
]
QUICK = {
    ("s3", "SPITransport", "MBI5030", OSError),
    ("pi", "SPITransport", "MBI5169", OSError),
    ("pi", "connect", "MBI5039", MemoryError),
    ("pi", "connect", "tile", MemoryError),
}


@pytest.mark.parametrize(
    ("board", "transport", "name", "error"),
    [
        pytest.param(*case, error, marks=() if (*case, error) in QUICK else pytest.mark.slow)
        for case in DRIVERS
        for error in ERRORS
    ],
)
def test_drivers_and_tiles(rig, transport, name):
    chip, lanes, source = CONSTRUCTORS[name]
    stage = rig.stage
    chain = stage.wire(chip, 1, lanes, lines=1)
    stage.run(SMALL_TILE)
    wires = f"sdi={pins(SDI if lanes == 1 else LANES[:lanes])}, {BUS}"
    stage.run(f"bus = mbi.{transport}({wires})")
    with_the_bus = rig.holdings()
    for place in rig.failures(f"leds = {source}"):
        # A driver that had taken the transport over closes it, as its deinit() does.
        assert rig.holdings() in (with_the_bus, set()), place
        assert not any(chain.light()), place
        chain.power_cycle()
    stage.bench.violations.clear()  # a write that fails cannot be finished
    stage.run(f"leds = {source}\nleds.deinit()")
    assert rig.holdings() == set()


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize(
    "source",
    [
        f"mbi.Multiplexed(leds, lines=2, address={pins(ROWS[:1])})",
        "Panel(leds, 2, 1, lambda x, y: x, brightness=0.5, limit_ma=50)",
    ],
    ids=["Multiplexed", "Panel"],
)
@pytest.mark.parametrize("board", [pytest.param("s3", marks=pytest.mark.slow), "pi"])
def test_what_is_built_on_a_driver_leaves_it_working(rig, source):
    stage = rig.stage
    stage.run(SMALL_TILE)
    stage.build("MBI5039", 1, driver={"rext": 1000})
    owners = dict(rig.owners)
    for place in rig.failures(source):
        assert rig.owners == owners, place
        assert not stage.eval("leds._users"), place
    stage.run("leds.deinit()")
    assert rig.holdings() == set()
