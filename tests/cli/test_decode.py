"""What `mbi decode` makes of a capture."""

import json
from pathlib import Path

import pytest
from captured import CONFIG, GREYS, NAMES, SAMPLES, decoded, frame, mbi, saved, vcd, word
from PIL import Image

from mbi_drivers.cli.decode.evidence import Grid

WAVEFORMS = Path(__file__).parents[3] / "shared" / "waveforms"
IDLE = [(0, 0, 0, 0)]


def rules(found):
    return {each["rule"] for each in found["violations"]}


@pytest.mark.skipif(
    not WAVEFORMS.is_dir(), reason="the recorded waveforms are not part of the repository"
)
@pytest.mark.parametrize("name", ["mbi5030", "mbi5169", "mbi5252", "mbi5153-capture"])
def test_recorded_waveforms(name):
    expected = json.loads((WAVEFORMS / f"{name}.json").read_text())
    path = next(WAVEFORMS.glob(f"{name}.vcd*"))
    found = decoded(path, "--chips", expected["chips"], chip=expected["chip"])
    for key in ("config1", "config2", "values", "lines"):
        assert found[key] == expected.get(key)
    runs = [[each["count"], each["repeats"]] for each in found["commands"]]
    assert runs == expected.get("counts_and_repeats", runs)
    loose = {"dead-time-high", "dead-time-low", "reserved-bits", "vsync-gclk-high"}
    if name == "mbi5153-capture":
        # LE to CLK measures 42 ns against a minimum of 50, which one sample cannot prove.
        assert (found["resolution_ns"], "le-to-clk" in rules(found)) == (42, False)
        assert rules(found) >= loose - {"reserved-bits"}
    else:
        assert rules(found) == (loose if name == "mbi5252" else set())


def test_text_and_picture(tmp_path):
    path = saved(tmp_path, vcd(SAMPLES + word(0, 15)))
    code, out, _ = mbi("decode", path, "--chip", "mbi5030", "--png", tmp_path / "a.png")
    assert code == 0
    for part in ("data_latch (count 1) x 15", "chip 0: 0x22AC", "171 (x 1.004)"):
        assert part in out
    assert "0.297000 ms  MBI5030: count 15 is not a command" in out
    with Image.open(tmp_path / "a.png") as image:
        reds = [image.getpixel((24 * n + 12, 12))[0] for n in range(16)]
    assert reds == sorted(set(reds))
    assert mbi("decode", path, "--chip", "MBI5030", "--strict")[0] == 1


def test_data_that_changes_in_the_sample_of_its_clock_is_taken(tmp_path):
    late = list(SAMPLES)
    for n in range(1, len(late) - 1):
        if late[n + 1][1]:
            late[n] = (late[n - 1][0], 0, late[n - 1][2], 0)
    shuffled = [(clk, le, sdi, gclk) for sdi, clk, le, gclk in late]
    found = decoded(saved(tmp_path, vcd(shuffled, ("CLK", "LE", "SDI", "GCLK"))))
    assert (found["config1"], found["values"], found["violations"]) == ([CONFIG], [[GREYS]], [])


@pytest.mark.parametrize(
    ("options", "expected"), [((), True), (("--rate", "50M"), False)], ids=["fine", "coarse"]
)
def test_a_rule_needs_the_resolution_to_prove_it(tmp_path, options, expected):
    found = decoded(saved(tmp_path, vcd(step=10)), *options)
    assert ("clk-rate" in rules(found)) == expected


@pytest.mark.parametrize(("step", "expected"), [(1000 / 24, 41.67), (10, 10), (1, 1)])
def test_the_sample_period_is_found_from_the_gaps(step, expected):
    grid = Grid()
    grid.add([round(step * n) for n in (100, 102, 105, 112, 125, 154, 207)])
    assert grid.step_ns(1) == pytest.approx(expected, abs=0.05)


def test_a_capture_that_begins_midway_blames_nobody(tmp_path):
    found = decoded(saved(tmp_path, vcd(frame()[120:] + frame())))
    assert (found["config1"], found["values"], found["violations"]) == (None, [[GREYS]], [])
    assert "--config1" in found["notes"][0]


def test_a_pulse_on_le_that_began_earlier_is_no_command(tmp_path):
    found = decoded(saved(tmp_path, vcd(word(CONFIG, 11)[20:] + SAMPLES)))
    assert [each["count"] for each in found["commands"]] == [11, 1, 3]


def scan_frame(lines):
    latches = [each for line in range(lines) for _ in range(16) for each in word(line << 2, 1)]
    return (
        IDLE + latches + [(0, 0, 0, 1), (0, 0, 0, 0)] * 50 + [s[:3] + (0,) for s in word(0, 2, 2)]
    )


@pytest.mark.parametrize("options", [(), ("--config1", "0x052B"), ("--map", "GCLK=none")])
def test_lines_are_found_without_a_register_write(tmp_path, options):
    found = decoded(saved(tmp_path, vcd(scan_frame(6))), *options, chip="MBI5153")
    assert found["values"] == [[[line << 2] * 16 for line in range(6)]]
    assert found["violations"] == []


def test_a_wrong_chain_length_gets_a_hint(tmp_path):
    found = decoded(saved(tmp_path, vcd()), "--chips", 2)
    assert "short-data" in rules(found)
    assert "suggests --chips 1" in found["notes"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--map CLK=D9", "no wire is called 'D9'; the wires are 'SDI', 'CLK'"),
        ("--map CLOCKS=CLK", "takes PIN=WIRE"),
        ("--map CLK=LE,SDI=LE", "two pins"),
        ("--map A0=LE", "no use for A0"),
        ("--config2 1", "no register 2"),
        ("--lines 4", "does not scan"),
        ("--chips 9999", "goes up to"),
        ("--png {}", "already uses that file"),
    ],
)
def test_mistakes_are_named(tmp_path, options, message):
    path = saved(tmp_path, vcd(names=NAMES))
    code, _, err = mbi(
        "decode", path, "--chip", "MBI5030", *[o.format(path) for o in options.split()]
    )
    assert code == 2
    assert message in err
