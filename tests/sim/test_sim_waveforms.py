"""Traces of other people's drivers, which the models had no part in making."""

import gzip
import json
from itertools import groupby
from pathlib import Path

import pytest

from mbi_drivers.sim import Bench, OneHotRows

WAVEFORMS = Path(__file__).parents[3] / "shared" / "waveforms"

pytestmark = pytest.mark.skipif(
    not WAVEFORMS.is_dir(), reason="the recorded waveforms are not part of the repository"
)


def read_vcd(path):
    """Yield (time in ns, wire, level) from a VCD of one-bit wires, one statement a line."""
    names, now = {}, 0
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        for line in lines:
            if line.startswith("$var"):
                _, _, _, code, name, _ = line.split()
                names[code] = name
            elif line[0] == "#":
                now = int(line[1:])
            elif line[0] in "01":
                yield now, names[line[1:].strip()], int(line[0])


def replay(trace, until_ns=float("inf"), **wiring):
    expected = json.loads((WAVEFORMS / f"{trace}.json").read_text())
    bench = Bench()
    chain = bench.add_chain(expected["chip"], expected["chips"], lines=expected["lines"], **wiring)
    for at_ns, wire, level in read_vcd(next(WAVEFORMS.glob(f"{trace}.vcd*"))):
        if at_ns > until_ns:
            break
        bench.pin(wire).drive(level, at_ns)
    return bench, chain, expected


def assert_decoded(chain, expected):
    assert chain.raw_words() == [expected["values"]]
    assert chain.registers() == expected["config1"]
    runs = groupby(command.count for command in chain.commands)
    assert [[count, len(list(run))] for count, run in runs] == expected["counts_and_repeats"]


def test_mbi5030():
    bench, chain, expected = replay("mbi5030")
    assert_decoded(chain, expected)
    assert bench.violations == []
    assert [advisory.rule for advisory in bench.advisories] == ["detection-too-long"]


def test_mbi5169():
    bench, chain, expected = replay("mbi5169")
    assert (chain.raw_words(), bench.violations) == ([expected["values"]], [])
    for point in expected["checkpoints"]:
        _, chain, _ = replay("mbi5169", until_ns=point["t_ns"])
        assert chain.raw_words() == [point["values"]]
        assert chain.mode == {"normal": "normal", "special": "detection"}[point["mode"]]
        assert chain.oe.level == point["OE"]


def test_mbi5252():
    rows = OneHotRows([f"ROW{row}" for row in range(16)], active=0)
    bench, chain, expected = replay("mbi5252", rows=rows)
    assert_decoded(chain, expected)
    assert {violation.rule for violation in bench.violations} == {
        "dead-time-high",
        "dead-time-low",
        "reserved-bits",
        "vsync-gclk-high",
    }
    assert chain.light() == [value / 16383 for value in chain.values()]


def test_mbi5153_capture():
    bench, chain, expected = replay("mbi5153-capture")
    assert_decoded(chain, expected)
    assert chain.registers(2) == expected["config2"]
    assert chain.fields()[0]["last_line"] == 19
    # The captured controller is looser than the documents, and its edges are rounded to 42 ns.
    assert set(bench.rule_counts) == {
        "dead-time-high",
        "dead-time-low",
        "le-to-clk",
        "vsync-gclk-high",
    }


def test_the_capture_draws_its_diagonal_on_the_dmg1083():
    bench = Bench()
    panel = bench.add_panel("DMG1083", sdi=["SDI"] * 12)  # only one lane was captured
    for at_ns, wire, level in read_vcd(WAVEFORMS / "mbi5153-capture.vcd.gz"):
        bench.pin(wire).drive(level, at_ns)
    rows = enumerate(panel.values())
    red = [(x, y) for y, row in rows for x, rgb in enumerate(row) if rgb[0] and y < 20]
    assert red == [(n, n) for n in range(20)]
