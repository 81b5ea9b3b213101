"""Signs with an inverter before the chips' OE."""

import pytest
from kit import CHIPS, GREY_CHIPS, show, wire

import mbi_drivers
from mbi_drivers import MBI5026, Multiplexed, connect
from mbi_drivers.cli.runner import run_source
from mbi_drivers.sim import BinaryRows

HIGH = {"oe_active": 1}


@pytest.mark.parametrize("chip", [chip for chip in CHIPS if chip not in GREY_CHIPS])
def test_from_start_to_deinit(make, chip):
    rig = make(chip, driver=HIGH, **HIGH)
    assert not rig.chain.ever_lit
    values = show(rig.leds)
    assert rig.chain.light() == values
    rig.leds.brightness = 0.25
    if hasattr(rig.leds, "open_channels"):
        rig.chain.inject("open", 3)
        assert rig.leds.open_channels() == [3]
        rig.chain.clear_faults()
    assert rig.chain.light() == pytest.approx([value / 4 for value in values], abs=1e-3)
    rig.leds.deinit()
    assert rig.chain.oe.duty == 0


def test_a_sign_rests_dark(make):
    rig = make("MBI5026", 1, driver=HIGH, rows=BinaryRows(("A",)), **HIGH)
    sign = Multiplexed(rig.leds, lines=2, address=rig.chain.row_pins)
    assert show(sign) == rig.chain.light()
    assert not rig.chain.row_lit


def test_it_needs_a_pin():
    bench, chain, _ = wire("MBI5026")
    bus = connect(**chain.bus_pins)
    writes = bench.writes
    with pytest.raises(ValueError, match="oe="):
        MBI5026(bus, oe_active=1)
    with pytest.raises(TypeError, match="oe_active"):
        mbi_drivers.MBI5169(bus, oe=chain.oe, oe_active="high")
    assert bench.writes == writes


def test_mbi_run_wires_the_models_the_same_way():
    result = run_source(
        "from mbi_drivers import MBI5026, connect\n"
        "leds = MBI5026(connect(sdi=3, clk=2, le=5), oe=6, oe_active=1)\n"
        "leds[2] = 1\nleds.show()"
    )
    assert (result.picture.lit(), result.bench.pin(6).level) == ({(2, 0)}, 1)
