"""ports/rp2/pio.py against Adafruit's assembler, on the programs that the drivers really build."""

from types import SimpleNamespace
from unittest.mock import MagicMock

import adafruit_pioasm
import pytest

from mbi_drivers import OneHotRows, ShiftRows
from mbi_drivers.ports.rp2 import pio_scan as scan_pio
from mbi_drivers.ports.rp2.pio import assemble, encode
from mbi_drivers.scan.rows import Selector
from mbi_drivers.sim import Bench
from mbi_drivers.transports import pio as transport_pio


def theirs(source):
    """Adafruit's wants a label on a line of its own, and `side` on every instruction."""
    lines = [".side_set 1"]
    for line in source.replace("wrap:", ".wrap_target\n").replace(":", ":\n").splitlines():
        if line.strip() and line.strip()[0] != "." and ":" not in line and "side" not in line:
            instruction, bracket, delay = line.partition("[")
            line = f"{instruction} side 0 {bracket}{delay}"
        lines.append(line)
    program = adafruit_pioasm.Program("\n".join(lines))
    return program.assembled, program.pio_kwargs.get("wrap_target", 0)


def watch(monkeypatch, module):
    start = MagicMock()
    monkeypatch.setattr(module, "start", start)
    monkeypatch.setattr(module, "cpu_hz", lambda: 125_000_000)
    return start


@pytest.mark.parametrize("lanes", [1, 3, 12])
def test_the_transport(monkeypatch, lanes):
    start, pin = watch(monkeypatch, transport_pio), Bench().pin
    monkeypatch.setattr(transport_pio, "suits", lambda wires: True)
    transport_pio.PIOTransport(sdi=[pin(n) for n in range(lanes)], clk=pin("C"), le=pin("L"))
    source = start.call_args.args[0]
    assert assemble(source) == theirs(source)


@pytest.mark.parametrize("gclk_hz", [1_000_000, 20_000_000])
@pytest.mark.parametrize(
    ("lines", "address"),
    [
        (1, lambda pins: ()),
        (8, lambda pins: pins),
        (3, lambda pins: OneHotRows(pins)),
        (3, lambda pins: OneHotRows(pins, active=1)),
        (8, lambda pins: ShiftRows(clock=pins[0], data=pins[1], blank=pins[2])),
    ],
)
def test_the_scan(monkeypatch, lines, address, gclk_hz):
    start, bench, executed = watch(monkeypatch, scan_pio), Bench(), []
    monkeypatch.setattr(scan_pio, "encode", lambda words, _: executed.append(" ".join(words)))
    monkeypatch.setattr(scan_pio, "wires_of", lambda _: SimpleNamespace(top_hz=1))
    rows = Selector(address([bench.pin(n) for n in range(3)]), lines)
    for number, pin in enumerate(rows.pins):
        pin.number = number
    scan = scan_pio.PIOScan(MagicMock(), SimpleNamespace(), rows, gclk_hz)
    scan.start()
    scan.select(1 % lines)
    source = start.call_args.args[0]
    assert assemble(source) == theirs(source)
    assert executed or lines == 1
    for line in executed:
        assert [encode(line.split(), {})] == list(theirs(line)[0])
