"""A HUB75 panel on an emulated board, known only by its public API and by its pins."""

from math import prod
from typing import NamedTuple

from documented_light import RGB565, RGB888, encoded
from rigs.esp32_on_pico import Esp32OnPico
from rigs.exposure import Exposure
from rigs.pico import Pico, skip_without_firmware

from mbi_drivers.sim import Bench


class BackEnd(NamedTuple):
    """A way to scan bit planes. The board needs `run`, `wire`, `unwire` and `run_until`."""

    boot: object
    sdi: tuple
    address: tuple
    clk: int
    le: int
    oe: int
    baudrate: int = 20_000_000
    tests: str = ""
    """A pattern for the names of those that it is to run."""


def _pico():
    skip_without_firmware()
    return Pico()


def _esp32():
    skip_without_firmware()
    board = Esp32OnPico("esp32", {})
    board.unwire()
    return board


BACK_ENDS = {
    "pico": BackEnd(_pico, (0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), clk=11, le=12, oe=13),
    # Its clock never stops, and each edge costs time. test_esp32_planes.py has its own figures.
    "esp32": BackEnd(
        _esp32,
        (0, 1, 2, 3, 4, 5),
        (18, 19, 21, 22, 23),
        clk=14,
        le=12,
        oe=13,
        baudrate=2_000_000,
        tests="a_row_driver$|tiles_and_chains",
    ),
}
FORMATS = {"show": RGB565, "show_rgb": RGB888}
_PIECE_BYTES = 2048  # a whole picture as source might find no gap in the heap
_HARDWARE = ("multiplexing", "lines", "row_driver", "rext")  # what the model must be told too


class Source(str):
    """An argument that has no literal, such as a function."""

    __repr__ = str.__str__


class Light(NamedTuple):
    pixels: list  # rows of the fraction of all time for which each of three lanes is lit
    cycle: object
    shares: list  # the same, by channel


class LitPanel:
    """`arguments` go to HUB75 as they are.

    Edges are slow to model, so the pins are wired only for `light()`. With `is_watched` they are
    wired before the panel is made, and the model sees every command.
    """

    def __init__(self, board, pins, size, *, baudrate=None, is_watched=False, **arguments):
        self.board, self.settings = board, {"chip": "MBI5124"} | arguments
        baudrate = baudrate or pins.baudrate
        self._outputs = [*pins.sdi, *pins.address, pins.clk, pins.le, pins.oe]
        self._is_watched, self._oe, self._exposure = is_watched, pins.oe, None
        hardware = {
            name: eval(value) if isinstance(value, Source) else value
            for name, value in self.settings.items()
            if name in ("chip", *_HARDWARE)
        }
        bus = {"sdi": pins.sdi, "clk": pins.clk, "le": pins.le}
        rest = {"oe": pins.oe, "address": pins.address}
        panels = arguments.get("chain", 1) * prod(arguments.get("tiles", ()))
        self.bench = Bench()
        self.model = self.bench.add_hub75(*size, chain=panels, **bus, **rest, **hardware)
        self.chain = self.model.chain
        board.run(f"from mbi_drivers import HUB75, connect\nbus = connect(**{bus}, {baudrate=})")
        if is_watched:
            board.wire(self.bench, self._outputs)
        board.run(f"display = HUB75(bus, *{size}, **{rest | self.settings})", 20_000)
        self.settings.setdefault("bits", board.eval("display.bits"))

    @property
    def size(self):
        return self.board.eval("display.width, display.height")

    def change(self, **settings):
        self.settings |= settings
        self.board.run("\n".join(f"display.{name} = {to!r}" for name, to in settings.items()))

    def show(self, picture, method):
        data = encoded(picture, FORMATS[method])
        self.board.run(
            "frame = " + ("display.buffer" if method == "show" else f"bytearray({len(data)})")
        )
        for at in range(0, len(data), _PIECE_BYTES):
            piece = data[at : at + _PIECE_BYTES]
            self.board.run(f"frame[{at}:{at + len(piece)}] = bytes.fromhex('{piece.hex()}')")
        call = "show()" if method == "show" else "show_rgb(frame)"
        self.board.run(f"display.{call}\ndel frame", 20_000)

    def light(self):
        """Of on/off chips, once it is steady. It fails if they saw a rule broken."""
        self._exposure = self._exposure or Exposure(self.bench, self.chain, self._oe)
        if not self._is_watched:
            self._join_the_scan()
        cycle = self._exposure.watch(self.board)
        if not self._is_watched:
            self.board.unwire()
        self.bench.assert_clean()
        shares, model = self._exposure.shares(cycle), self.model
        pixels = [
            [[shares[model.channel(x, y, lane)] for lane in range(3)] for x in range(model.width)]
            for y in range(model.height)
        ]
        return Light(pixels, cycle, shares)

    def mean_ma(self):
        return sum(map(prod, zip(self.light().shares, self.chain.current_ma(), strict=True)))

    def _join_the_scan(self):
        """The first words that the chips see are cut short, which is no fault of the scan."""
        self.board.wire(self.bench, self._outputs)
        latches = self.chain.frames + 2
        self.board.run_until(lambda: self.chain.frames >= latches, 100)
        self.bench.violations.clear()

    def close(self):
        self.board.unwire()
        self.board.run("display.deinit()")
