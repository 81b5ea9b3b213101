"""A soft reset, or the end of code.py, leaves no row on and no dimmed chain at full brightness."""

import pytest
from rigs import circuitpython
from rigs.pico import Pico, skip_without_firmware
from stage import CLK, GCLK, LE, OE, OUTPUTS, ROWS, SDI

from mbi_drivers.sim import Bench, BinaryRows

BUS = f"mbi.connect(sdi=pin({SDI}), clk=pin({CLK}), le=pin({LE}))"
SCAN = f"lines=2, address=(pin({ROWS[0]}),), gclk=pin({GCLK}), gclk_hz=800_000"
TWO_ROWS = {"lines": 2, "rows": BinaryRows(ROWS[:1])}
# The chip, the model's keywords, and what lights it.
CASES = {
    "scan": ("MBI5252", TWO_ROWS, f"leds = mbi.MBI5252({BUS}, {SCAN})"),
    "dimmed": ("MBI5169", {}, f"leds = mbi.MBI5169({BUS}, oe=pin({OE})); leds.brightness = 0.9"),
    "active high": (
        "MBI5026",
        {"oe_active": 1},
        f"leds = mbi.MBI5026({BUS}, oe=pin({OE}), oe_active=1); leds.brightness = 0.9",
    ),
    "grey": ("MBI5030", {}, f"leds = mbi.MBI5030({BUS}, gclk=pin({GCLK}))"),
}  # fmt: skip
LIGHT = "\nleds.fill(leds.max_value)\nleds.show()\n"


def wired(board, case):
    chip, model, _ = CASES[case]
    bench = Bench()
    chain = bench.add_chain(chip, sdi=SDI, clk=CLK, le=LE, sdo=None, oe=OE, gclk=GCLK, **model)
    board.wire(bench, OUTPUTS)
    return chain


@pytest.fixture(scope="module")
def pico():
    skip_without_firmware()
    with Pico() as pico:
        yield pico


@pytest.mark.xdist_group("soft reset")
@pytest.mark.parametrize("case", CASES)
def test_a_soft_reset(pico, case):
    pico.run("import mbi_drivers as mbi\npin = int\n" + CASES[case][2] + "\nleds.deinit()")
    chain = wired(pico, case)
    pico.run(CASES[case][2] + LIGHT)
    pico.idle(2)
    assert all(chain.light())
    assert pico.eval("__import__('os').dupterm(None)") is None, "WebREPL's slot is free"
    pico.soft_reset()
    assert b"Error" not in pico._serial.received
    chain.forget_light()
    pico.idle(2)
    assert not chain.row_lit and not chain.ever_lit
    pico.unwire()


@pytest.mark.parametrize(
    "case", ["scan", *(pytest.param(case, marks=pytest.mark.slow) for case in ("dimmed", "grey"))]
)
def test_the_end_of_code_py(case):
    circuitpython.skip_without_firmware()
    with circuitpython.CircuitPython() as board:
        board.run("import board, mbi_drivers as mbi\npin = lambda n: getattr(board, 'GP%d' % n)")
        chain = wired(board, case)
        board.run(CASES[case][2] + LIGHT, timeout_ms=20_000)
        board.idle(2)
        assert all(chain.light())
        board.releases.clear()
        board.start("raise SystemExit")
        board.run_until(lambda: CLK in [each.gpio for each in board.releases], 2000, 1000)
        board.idle(2)
        # The pins float now, so the chips must be dark whatever OE and GCLK do.
        assert not chain.row_lit
        if case == "scan":
            assert chain.commands[-1].count == 10, "a software reset"
        else:
            assert not any(chain.values())
