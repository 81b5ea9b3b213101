"""`mbi run --panel`: the picture is the real panel's, not the script's idea of it."""

import pytest
from captured import mbi

from mbi_drivers.chips.catalogue import chips
from mbi_drivers.cli.runner import RealPanel, run_source

DOTS = {(1, 0), (9, 6), (30, 11)}
DRAW = f"for x, y in {DOTS}:\n    display.pixel(x, y, 0xFFFF)\ndisplay.show()\ndisplay.refresh(2)\n"
HEAD = "from mbi_drivers import *\nbus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12)\n"
FOLDED = "32x16,chip=mbi5124,multiplexing=4,row_driver=shift"


def hub75(options):
    made = f"HUB75(bus, 32, 16, chip='MBI5124', oe=13, address=(6, 7, 8, 9), {options})"
    return f"{HEAD}display = {made}\n{DRAW}"


def lit(source, spec=None):
    return run_source(source, panel=spec and RealPanel.parse(spec)).picture.lit()


@pytest.mark.parametrize(
    ("options", "is_right"),
    [
        ("multiplexing=4, row_driver='shift'", True),
        ("multiplexing=4, row_driver=5", True),
        ("multiplexing=8, row_driver='shift'", False),
        ("multiplexing=4", False),
        ("multiplexing=4, row_driver='shift-b-low'", False),
        ("multiplexing=4, row_driver='shift-ab'", False),
        ("multiplexing=4, row_driver='one-hot'", False),
        ("row_driver='sm5266'", False),
    ],
)
def test_only_a_right_description_looks_right(options, is_right):
    assert lit(hub75(options)) == DOTS
    assert (lit(hub75(options), FOLDED) == DOTS) == is_right


@pytest.mark.parametrize(("flip", "is_right"), [(0, True), (7, False)])
def test_a_scrambled_locate_looks_wrong(flip, is_right):
    source = HEAD + (
        "rows = ShiftRows(clock=6, blank=7, data=8)\n"
        "sign = Multiplexed(MBI5124(bus, 2, oe=13), lines=8, address=rows)\n"
        "def locate(x, y):\n"
        f"    return [((y // 8 * 3 + c) * 8 + y % 8) * 32 + (31 - x ^ {flip}) for c in range(3)]\n"
        "display = Panel(sign, 32, 16, locate)\n"
    )
    assert (lit(source + DRAW, "32x16,chip=MBI5124,row_driver=shift") == DOTS) == is_right


@pytest.mark.slow
def test_a_tile():
    source = HEAD + "display = Hacklab88(bus, gclk=13, address=(6, 7, 8, 9))\n" + DRAW
    assert lit(source, "hacklab88") == DOTS
    assert lit(source, "DMG1083") != DOTS


CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


@pytest.mark.parametrize("serpentine", [False, True])
@pytest.mark.parametrize("start", CORNERS)
def test_only_a_right_description_of_a_wall_looks_right(start, serpentine):
    made = "HUB75(bus, 16, 6, chip='MBI5124', oe=13, address=(6, 7), tiles=(2, 2), bits=1, "
    source = f"{HEAD}display = {made}{start=}, {serpentine=})\n{DRAW}"
    wall = "16x6,chip=MBI5124,tiles=2x2,start="
    assert lit(source) == DOTS
    assert lit(source, f"{wall}{start},{serpentine=}") == DOTS
    is_usual = start == "top-right" and serpentine
    assert (lit(source, wall + "top-right,serpentine") == DOTS) == is_usual


@pytest.mark.slow
def test_a_wall_of_tiles():
    made = "Hacklab88(bus, gclk=13, address=(6, 7, 8, 9), tiles=(1, 2), start='bottom-left'"
    source = f"{HEAD}display = {made}, serpentine=True)\n{DRAW}"
    assert lit(source) == DOTS
    assert lit(source, "Hacklab88,tiles=1x2,start=bottom-left,serpentine") == DOTS
    assert lit(source, "Hacklab88,tiles=1x2,serpentine") == {(x, 88 + y) for x, y in DOTS}


def test_a_panel_is_plain_unless_its_chip_is_named():
    source = f"{HEAD}display = HUB75(bus, 32, 16, oe=13, address=(6, 7, 8), bits=1)\n{DRAW}"
    assert lit(source, "32x16") == DOTS
    assert not lit(source, "32x16,chip=FM6126B")
    assert lit(source.replace("bits=1", "bits=1, chip='FM6126A'"), "32x16,chip=FM6126B") == DOTS


def test_a_chip_by_any_marking():
    for chip in chips():
        if chip.hub75:
            assert RealPanel.parse(f"16x2,chip={chip.name}").options["chip"] == chip.name
    assert RealPanel.parse("32x16,chip=mbi5124gp").options["chip"] == "MBI5124"
    assert RealPanel.parse("32x16,chip=ICND2053").options["chip"] == "ICN2053"


def test_the_option(tmp_path):
    script = tmp_path / "main.py"
    script.write_text(hub75("multiplexing=8, row_driver='shift'"))
    described, real = mbi("run", script), mbi("run", script, "--panel", FOLDED)
    assert described[0] == real[0] == 0
    assert described[1] != real[1]


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("big", "DMG1083, Hacklab88 or"),
        ("64x32,start=top-right", "give its tiles"),
        ("64x32,chip=FM6373", "PWM chip"),
        ("64x32,tiles=2", "tiles=2x2"),
        ("64x32,chip=MBI5124,tiles=0x2", "at least 1"),
        ("64x32,tiles=99x99", "at most 65535"),
        ("64x32,tiles=2x2,serpentine=no", "not one of"),
        ("DMG1083,tiles=2x1,start=left", "bottom-right"),
        ("DMG1083,chip=MBI5124", "not one of tiles"),
        ("64x32,chip=X", "no model of 'X'"),
        ("64x32,chip=MBI5124,fold=1", "multiplexing=N"),
        ("64x32,chip=MBI5124,multiplexing=5", "no multiplexing 5"),
        ("64x32,chip=MBI5124,row_driver=abc", "shift-b-low"),
        ("64x32,chip=MBI5124,row_driver=one-hot", "16 address pins"),
    ],
)
def test_bad_specs(spec, cause):
    with pytest.raises(ValueError, match=cause):
        RealPanel.parse(spec)
