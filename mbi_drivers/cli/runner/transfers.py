"""The fast mode: the models take whole groups of clocks and whole lines of GCLK, not edges.

Whatever a model must see edge by edge, such as a test or a shared CLK, still goes that way.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np

from ... import sim
from ...panels.outputs import streamed_lines
from ...panels.packers import planes_plain
from ...scan.pin_scanner import PinScanner
from ...sim.engine import SimulatedEngine
from ...sim.models.scan import ScanChain
from ...transports import Wires
from ...transports.pin_shifter import PinShifter
from ...transports.stream import sample_bits, size
from .array_packer import ArrayPacker, pack_planes
from .declared import _name

_HEADER_BITS = 32
_DIGITS = [bytes(b"01"[sample >> lane & 1] for sample in range(256)) for lane in range(8)]


def _chain_on(bench: sim.Bench, shifter: PinShifter) -> sim.Chain | None:
    """The one chain on the shifter's wires, unless someone is watching them."""
    return _only_chain(bench, shifter._wires) if shifter._clk == shifter._wires.clk.value else None


def _only_chain(bench: sim.Bench, wires: Wires) -> sim.Chain | None:
    pins = [bench.pin(_name(pin)) for pin in wires.outputs]
    chains = [each for each in bench.chains if each._wiring.clk is pins[0]]
    if len(chains) != 1:
        return None
    wiring = chains[0]._wiring
    is_sound = all(pin._stuck is None for pin in pins)
    return chains[0] if is_sound and pins[1:] == [*wiring.sdi, wiring.le] else None


def _by_lane(data: bytearray, lanes: int) -> list[int]:
    """Each lane's bits as one number, with the headers taken for samples too."""
    if lanes == 1:
        return [int.from_bytes(data, "big")]
    samples = np.frombuffer(data, f">u{sample_bits(lanes) // 8}")
    rows = np.packbits(samples & (1 << np.arange(lanes, dtype=np.uint16))[:, None] != 0, axis=1)
    return [int.from_bytes(row.tobytes(), "big") >> -len(samples) % 8 for row in rows]


@contextmanager
def taken_whole(bench: sim.Bench) -> Iterator[None]:
    send_edges, scan_edges, pass_edges = PinShifter.send, PinScanner.send, PinScanner.finish_pass
    latch_edges = SimulatedEngine.latch
    plain_scanner, unwatched_gclks = PinScanner.__init__, dict[PinScanner, sim.Pin]()

    def send(shifter: PinShifter, data: bytearray, length: int, step: Any, *more: Any) -> None:
        chain = None if step else _chain_on(bench, shifter)
        if chain is None:
            send_edges(shifter, data, length, step, *more)
            return
        bits, width, start = _by_lane(data, chain.lanes), sample_bits(chain.lanes), 0
        while start < length:
            count = (data[start] & 127) - 1
            clocks = (data[start + 2] << 8 | data[start + 3]) + max(count, 0)
            end = start + size(chain.lanes, clocks)
            if chain._takes_whole(count):
                later = (8 * (len(data) - start) - _HEADER_BITS) // width - clocks
                mask = (1 << clocks) - 1
                chain._take_whole([lane >> later & mask for lane in bits], clocks, count)
            else:
                send_edges(shifter, data[start:end], end - start, None)
            start = end

    def latch(engine: SimulatedEngine, plane: bytearray) -> None:
        chain = _only_chain(bench, engine.columns.wires)
        count = engine.columns.latch
        if chain and chain._takes_whole(count) and engine.layout.sample_bits == 8:
            lanes = [int(plane.translate(_DIGITS[lane]), 2) for lane in range(chain.lanes)]
            chain._take_whole(lanes, len(plane), count)
        else:
            latch_edges(engine, plane)

    def make_scanner(scanner: PinScanner, *args: Any) -> None:
        plain_scanner(scanner, *args)
        _, gclk, _, _, watch = args
        if not watch:
            unwatched_gclks[scanner] = bench.pin(_name(gclk))

    def scanned_by(scanner: PinScanner) -> ScanChain | None:
        chain = _chain_on(bench, scanner._shifter)
        gclk = unwatched_gclks.get(scanner)
        if isinstance(chain, ScanChain) and gclk and gclk is chain.gclk and gclk._stuck is None:
            return chain
        return None

    def scan(scanner: PinScanner, data: bytearray) -> None:
        if scanned_by(scanner):
            send(scanner._shifter, data, len(data), None)
        else:
            scan_edges(scanner, data)

    def finish_pass(scanner: PinScanner) -> None:
        chain = scanned_by(scanner)
        if chain is None or scanner._edge:
            pass_edges(scanner)
            return
        for line in [*range(scanner.line + 1, scanner._rows.lines), 0]:
            chain._scanner.take_pulses(scanner._edges // 2 + 1)
            scanner._rows.select(line)
            scanner.line = line

    with (
        patch.object(PinShifter, "send", send),
        patch.object(PinScanner, "__init__", make_scanner),
        patch.object(PinScanner, "send", scan),
        patch.object(PinScanner, "finish_pass", finish_pass),
        patch.object(streamed_lines, "make_packer", ArrayPacker),
        patch.object(SimulatedEngine, "latch", latch),
        patch.object(planes_plain, "pack", pack_planes),
        patch.object(bench, "_record", lambda *_: None),  # without edges, a verdict means nothing
    ):
        yield
