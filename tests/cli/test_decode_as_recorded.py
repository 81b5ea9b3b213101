"""Captures that stop early, pack the wires into a number, rename them, or lack one."""

import subprocess
import sys

import pytest
from captured import decoded, mbi, saved, table, vcd, word
from PIL import Image

BITS = [1, 0, 1, 0, 0, 0, 1, 1]
# SDI, CLK, LE and OE
SHIFTED = [(bit, clk, 0, 1) for bit in reversed(BITS) for clk in (0, 1)]
BYTE = [(0, 0, 0, 1), *SHIFTED, (0, 0, 0, 1), (0, 0, 1, 1), (0, 0, 0, 1), (0, 0, 0, 0)]
STATES = [sum(level << k for k, level in enumerate(each, 1)) for each in BYTE]
BARE = ["{v}", "{v}.0", "{v:x}", "{v:02X}", "{v:o}", "{v:b}", "{v:08b}"]
MARKED = ["{v:#x}", "{v:#o}", "{v:#b}", "{v:X}h", "8'h{v:x}", "b{v:b}"]
MAP = ("--chips", 1, "--map", "SDI=D1,CLK=D2,LE=D3,OE=D4")


def timed(head, samples):
    return table(head, lambda n: f"{n * 4e-6:.6f}", samples=samples)


def bus(head, row):
    return head + "".join(row.format(t=n * 4e-6, n=n, v=v) + "\n" for n, v in enumerate(STATES))


def byte_in(folder, content, *options):
    return decoded(saved(folder, content), *options, chip="MBI5169")["values"][0][0]


@pytest.mark.parametrize("head", ["Time[s],Value\n", "Bench 3, Monday\nt,Port B\n", ""])
@pytest.mark.parametrize(
    "cell",
    BARE + MARKED,
)
def test_a_bus_column_in_any_base_under_any_header(tmp_path, head, cell):
    assert byte_in(tmp_path, bus(head, "{t:.6f}," + cell), *MAP) == BITS


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Value\n", "{v}"),
        ("Time[s],Data[Hex],Remarks\n", "{t:.6f},{v:x},ok"),
        ("Bus (octal);Time [us]\n", "{v:o};{n}"),
        ("Sample\tTime [s]\tBus\n", "{n}\t{t:.6f}\t{v}"),
        (
            "Sample in Buffer,Sample in Window,TRIGGER,probe[4:0]\n"
            "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n",
            "{n},{n},0,{v:02x}",
        ),
    ],
)
def test_a_bus_column_among_other_columns(tmp_path, head, row):
    assert byte_in(tmp_path, bus(head, row), *MAP, "--rate", "1M") == BITS


@pytest.mark.parametrize("line", [2, 3, 5, 12])
def test_a_damaged_row_of_a_bus_column_is_reported(tmp_path, line):
    lines = bus("Time[s],Value\n", "{t:.6f},{v}").split("\n")
    lines[line - 1] += "?"
    code, _, err = mbi("decode", saved(tmp_path, "\n".join(lines)), "--chip", "MBI5169", *MAP)
    assert code == 2 and f"line {line}: " in err and "no number in base 10" in err


def test_a_guessed_base_is_noted_and_can_be_overruled(tmp_path):
    path = saved(tmp_path, bus("Time[s],Value\n", "{t:.6f},{v}"))
    assert "Base 10 fits best" in decoded(path, *MAP, chip="MBI5169")["notes"][0]
    mislabelled = bus("Time[s],Data[Hex]\n", "{t:.6f},{v}")
    assert byte_in(tmp_path, mislabelled, *MAP, "--radix", "dec") == BITS
    assert "leave it out" in mbi("decode", saved(tmp_path, vcd()), "--radix", "dec")[2]


@pytest.mark.parametrize(
    "names",
    ["SDI,CLK,RCK", "DS,SH_CP,ST_CP", "SER IN,SRCK,LE(ED1)", "dataPin,clockPin,latchPin"]
    + ["MOSI,SCK,CS"],
)
def test_the_names_of_other_shift_registers(tmp_path, names):
    assert byte_in(tmp_path, timed(f"Time [s],{names},OE\n", BYTE), "--chips", 1) == BITS


TWO = [each[:2] for each in BYTE]
VOLTS = [[0.04 + 3.25 * level for level in each] for each in TWO]
TOO_FEW = {
    "rigol": (table("CH1,CH2,Start,Increment,\nVolt,Volt,0,1e-6\n", samples=VOLTS), "two"),
    "siglent": (timed("Source,CH1,CH2\nSecond,Volt,Volt\n", VOLTS), "two"),
    "tektronix": (timed("Model,TBS1052\nTIME,CH1,CH2\n", VOLTS), "two"),
    "one probe": (timed("Time,CH1\n", [each[:1] for each in VOLTS]), "one"),
    "logic": (timed("Time [s],SDI,CLK\n", TWO), "two"),
    "one wire": (timed("Time [s],SDI\n", [each[:1] for each in TWO]), "one"),
    "no header": (table("", samples=TWO), "two"),
    "vcd": (vcd(TWO, ("SDI", "CLK")), "two"),
}


@pytest.mark.parametrize("name", TOO_FEW)
@pytest.mark.parametrize("options", [(), ("--chip", "MBI5169", "--map", "SDI=CH1,CLK=CH2,LE=CH3")])
def test_too_few_channels(tmp_path, name, options):
    content, count = TOO_FEW[name]
    code, _, err = mbi("decode", saved(tmp_path, content), *options)
    assert code == 2 and f"only {count} channel" in err and "three wires are needed" in err


def ending_with(folder, latches, start):
    data = [each for n in range(latches) for each in word(0x8000 * (n % 16 == 10), 1)]
    return saved(folder, vcd([(0, 0, 0, 0), *start, *data]))


VSYNC = word(0, 3, clocks=3)
TWO_LINES = [*word(0, 14), *word(0x0170, 4)]


@pytest.mark.parametrize("start", [VSYNC + TWO_LINES, TWO_LINES, VSYNC])
def test_a_whole_frame_that_no_vsync_follows(tmp_path, start):
    path, png = ending_with(tmp_path, 32, start), tmp_path / "frame.png"
    found = decoded(path, "--chips", 1, chip="ICN2053")
    assert found["values"] == [[[0x8000 * (out == 5) for out in range(16)]] * 2]
    assert found["awaits_vsync"] and found["frames"] == (start is not TWO_LINES)
    code, out, _ = mbi("decode", path, "--chip", "ICN2053", "--chips", 1, "--png", png)
    assert code == 0 and "lights 2 of 32" in out and "No VSYNC followed" in out
    with Image.open(png) as image:
        reds = [image.getpixel((24 * x + 12, 12))[0] for x in range(16)]
    assert [x for x, red in enumerate(reds) if red > 100] == [5]


def test_part_of_a_frame_is_left_out(tmp_path):
    found = decoded(ending_with(tmp_path, 16, TWO_LINES), "--chips", 1, chip="ICN2053")
    assert (found["values"], found["awaits_vsync"]) == (None, False)
    assert "16 latches into a frame" in found["notes"][-1]


def test_decoding_text_loads_no_picture_library(tmp_path):
    script = "import sys; from mbi_drivers.cli.main import main; assert not main(sys.argv[1:]); "
    script += "assert not {'numpy', 'PIL'} & set(sys.modules)"
    command = [sys.executable, "-c", script, "decode", saved(tmp_path, vcd())]
    subprocess.run(command, check=True, capture_output=True)
