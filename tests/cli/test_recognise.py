"""What `mbi decode` works out for itself: wires, chips, and the Python for the register words."""

import json
import os
import threading
from pathlib import Path

import pytest
from captured import NAMES, SAMPLES, decoded, mbi, saved, vcd, word

from mbi_drivers import connect
from mbi_drivers.cli.decode import opening
from mbi_drivers.sim import Bench
from mbi_drivers.sim.chips import CHIPS

SHARED = Path(__file__).resolve().parents[3] / "shared"
BYTE, LEDS = 0b11000101, [1, 0, 1, 0, 0, 0, 1, 1]
LATCH = [(0, 0, 1, 0), (0, 0, 0, 0)]
IDLE = [(0, 0, 0, 0)]


def worked_out(path, *options):
    code, out, err = mbi("decode", path, "--json", *options)
    assert (code, err) == (0, "")
    return json.loads(out)


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip("needs ../shared")
    return SHARED / name


def send(words, count):
    """Chip 0's word first."""
    return word(sum(each << 16 * n for n, each in enumerate(words)), count, 16 * len(words))


def writes(chip, registers):
    commands, samples = CHIPS[chip].commands, list(IDLE)
    for number, words in enumerate(registers, 1):
        for key in commands.get("pre_active") or commands.get("unlock", ())[-1:]:
            samples += word(0, key, key)
        name = "write_config" if "write_config" in commands else f"write_config{number}"
        samples += send(words, commands[name][-1])
    return samples


@pytest.mark.parametrize("names", [("clk", "dclk"), ("dclk", "clk"), ("sck", "clock")])
def test_the_shift_clock_is_told_from_a_system_clock(tmp_path, names):
    # The system clock gives 32 edges to the latch: whole words too.
    slow = [*word(BYTE, 0, 8)[:-1], *LATCH]
    samples = [(sdi, tick, clk, le) for sdi, clk, le, _ in slow for tick in (0, 1, 0, 1, 0)]
    path = saved(tmp_path, vcd(samples, ("sdi", *names, "le")))
    found = decoded(path, "--chips", 1, chip="MBI5169")
    assert (found["wires"]["CLK"], found["values"]) == (f"top.{names[1]}", [[LEDS]])
    assert "2 wires fit CLK" in found["notes"][0]
    forced = decoded(path, "--map", f"CLK={names[0]}", chip="MBI5169")
    assert forced["wires"]["CLK"] == f"top.{names[0]}"
    assert not any("wires fit" in note for note in forced["notes"])


@pytest.mark.parametrize(("at", "alias"), [(0, "DIN"), (2, "LAT"), (3, "OE")])
def test_a_still_wire_loses_to_one_with_a_worse_name(tmp_path, at, alias):
    names = [*NAMES[:at], alias, *NAMES[at + 1 :], NAMES[at]]
    found = worked_out(saved(tmp_path, vcd([(*each, 0) for each in SAMPLES], names)))
    assert (found["wires"][NAMES[at]], found["frames"]) == (f"top.{alias}", 1)


def test_data_that_changes_with_the_clock_gets_a_note(tmp_path):
    samples = [*IDLE, *((n & 1, clk, 0, 0) for n in range(8) for clk in (1, 0)), *LATCH]
    (note,) = decoded(saved(tmp_path, vcd(samples)), chip="MBI5169")["notes"]
    assert "SDI changed in the same sample as a rising CLK (7 x)" in note


def test_a_rule_in_both_lists_has_a_count_in_each(tmp_path):
    path = saved(tmp_path, vcd([*IDLE, *(word(5, 0, 3) + LATCH) * 3]))
    found = decoded(path, chip="MBI5169")
    counts = [found[f"{kind}_counts"]["short-data"] for kind in ("violation", "advisory", "rule")]
    assert counts == [2, 1, 3]
    text = mbi("decode", path, "--chip", "MBI5169")[1]
    assert "short-data, 2 times" in text and "Advisories:\n  short-data\n" in text


def scanned(chip, first, lines):
    return writes(chip, [[first] * 2]) + send([1, 2], 1) * 16 * lines + word(0, 3, 3)


@pytest.mark.parametrize(
    ("samples", "chip", "chips"),
    [
        (SAMPLES, "MBI5030", 1),
        (IDLE + word(BYTE, 0, 40) + LATCH, "MBI5169", 5),
        (IDLE + send([1, 2, 3], 0) + LATCH, "MBI5026", 3),
        (scanned("MBI5252", 0x012B, 2), "MBI5252", 2),
        (scanned("MBI5153", 0x102B, 17), "MBI5153", 2),
        (scanned("ICN2053", 0x0070, 1) + word(0, 12, 12), "ICN2053", 2),
    ],
)
def test_chips_are_recognised(tmp_path, samples, chip, chips):
    path = saved(tmp_path, vcd(samples))
    found = worked_out(path)
    assert (found["chip"], found["chips"], found["frames"]) == (chip, chips, 1)
    assert found["recognition"]["evidence"]
    assert {**found, "recognition": None} == decoded(path, "--chips", chips, chip=chip)
    assert decoded(path, chip=chip)["chips"] == chips


@pytest.mark.parametrize(
    "samples", [IDLE * 2, IDLE + word(0, 25, 32) * 3, IDLE + word(5, 0, 3) + LATCH]
)
def test_no_chip_is_invented(tmp_path, samples):
    code, _, err = mbi("decode", saved(tmp_path, vcd(samples)))
    assert code and "pass --chip" in err


def test_with_both_options_the_file_is_read_once(tmp_path, monkeypatch):
    monkeypatch.delattr(opening, "Survey")
    assert decoded(saved(tmp_path, vcd()), "--chips", 1)["frames"] == 1


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_recognised_and_then_read_to_its_end(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "_SAMPLES_FOR_CHIPS", 2000)
    text, pipe = vcd(SAMPLES * 60), tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_text, args=(text,), daemon=True).start()
    assert worked_out(pipe) == worked_out(saved(tmp_path, text))


def run_python(found):
    """The model of a chain that the printed lines have been run on."""
    bench, is_scan = Bench(), CHIPS[found["chip"]].family == "scan"
    chain = bench.add_chain(found["chip"], found["chips"])
    address = [bench.pin(f"A{n}") for n in range((found["lines"] - 1).bit_length())]
    given = {"bus": connect(**chain.bus_pins), "gclk": chain.gclk, "oe": chain.oe}
    given |= {"address": address} if is_scan else {}
    exec("\n".join(found["python"]), given)
    words = [chain.registers(n + 1) for n in range(len(CHIPS[found["chip"]].registers))]
    given["leds"].deinit()
    return words


@pytest.mark.parametrize(
    ("chip", "registers"),
    [
        ("MBI5030", [[0xB6A3, 0xB6A3, 0xA110]]),
        ("MBI5034", [[0x6155, 0x6141]]),
        ("MBI5037", [[0x8E00, 0x0200]]),
        ("MBI5039", [[0xB155, 0x3141]]),
        ("MBI5042", [[0x8C50, 0x8120]]),
        ("MBI5043", [[0x4D59, 0x0121]]),
        ("MBI5124", [[0, 0, 0x1234]]),
        ("MBI5151", [[0x41EB, 0x41C1], [0x5C11, 0x6C15]]),
        ("MBI5152", [[0x80AB], [0x5411]]),
        ("MBI5252", [[0x81EB, 0x01C1], [0x1412, 0x1410]]),
        ("MBI5153", [[0x012B] * 2, [0x4600, 0x6600], [0x1234] * 2]),
        ("FM6353", [[0x0170], [0xFFFF], [0x40F3], [0], [1]]),
    ],
)
def test_the_printed_python_writes_the_same_words(tmp_path, chip, registers):
    path = saved(tmp_path, vcd(writes(chip, registers)))
    found = decoded(path, "--chips", len(registers[0]), chip=chip)
    assert run_python(found) == registers
    assert f"  {found['python'][-1]}\n" in mbi("decode", path, "--chip", chip)[1]


def test_bits_that_no_field_sets_are_owned_up_to(tmp_path):
    found = decoded(saved(tmp_path, vcd(writes("MBI5043", [[0x02A3]]))), chip="MBI5043")
    assert found["python"][-1] == "# No field gives bits 0x0002 of 0x02A3, so 0x02A1 is sent."
    assert run_python(found) == [[0x02A1]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "chip", "chips", "is_first"),
    [
        ("mbi5153-capture.vcd.gz", "MBI5153", 5, True),
        ("icn2053-capture.sr", "ICN2053", 4, True),
        ("mbi5030.vcd.gz", "MBI5030", 1, True),
        ("mbi5169.vcd", "MBI5169", 2, True),
        ("mbi5252.vcd.gz", "MBI5252", 6, False),  # it sets a bit that MBI5252 reserves
    ],
)
def test_other_peoples_traces_are_recognised(name, chip, chips, is_first):
    found = worked_out(shared(f"waveforms/{name}"))
    likely = {found["chip"]: found["chips"]} if is_first else found["recognition"]["also_fit"]
    assert likely.get(chip) == chips
    if found["config1"]:
        assert run_python(found)[0] == found["config1"]


def test_the_fpga_dump():
    assert decoded(shared("faults/fpga_clk_and_dclk.vcd"), chip="MBI5169")["values"] == [[LEDS]]
