"""A sign with an inverter before OE, from the recorded VCD to `mbi decode`."""

import io

import pytest
from captured import decoded, mbi

from mbi_drivers.cli.run.recording import RecordingBench
from mbi_drivers.sim import BinaryRows


def record(path, chip, oe, active):
    """Two rows, each blanked for its latch. The second is dimmed for a long time."""
    bench = RecordingBench(io.BytesIO())
    chain = bench.add_chain(chip, oe=oe, oe_active=active, rows=BinaryRows(["A0"]))
    sdi, clk, le, address = map(bench.pin, ("SDI", "CLK", "LE", "A0"))
    wires = [bench.pin(name) for name in oe]
    for row in (0, 1):
        for channel in reversed(range(chain.width)):
            sdi.value(channel == row)
            clk.value(1)
            clk.value(0)
        le.value(1)
        le.value(0)
        address.value(row)
        for wire in wires:
            wire.pwm(10_000, 0.5) if row else wire.value(active)
        bench.wait_us(100_010)
        for wire in wires:
            wire.value(1 - active)
    bench.assert_clean()
    with path.open("w") as file:
        bench.write_vcd(file)
    return path


@pytest.mark.parametrize(
    ("chip", "oe", "names"),
    [("MBI5169", ["O"], ["OEH"]), ("MBI5324", "RGB", ["OEHA", "OEHB", "OEHC"])],
)
def test_the_vcd_decodes_as_its_active_low_twin_does(tmp_path, chip, oe, names):
    low, high = (decoded(record(tmp_path / "a", chip, list(oe), n), chip=chip) for n in (0, 1))
    assert list(high["wires"]) == ["SDI", "CLK", "LE", *names, "A0"]
    assert high["violations"] == []
    assert high["values"] == low["values"] and high["values"][0][0][0] == 1


def test_map_gives_the_polarity(tmp_path):
    path = record(tmp_path / "a", "MBI5169", ["O"], 1)
    assert "row-ghosting" in decoded(path, "--map", "OE=OEH", chip="MBI5169")["rule_counts"]
    path.write_text(path.read_text().replace("OEH", "OE"))
    assert "row-ghosting" in decoded(path, chip="MBI5169")["rule_counts"]
    assert decoded(path, "--map", "OEH=OE", chip="MBI5169")["violations"] == []
    code, _, err = mbi("decode", path, "--chip", "MBI5169", "--map", "OEH=OE,OE=SDO")
    assert code == 2 and "both OE and OEH" in err
