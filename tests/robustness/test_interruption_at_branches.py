"""Ctrl-C at every branch, which is where MicroPython and CircuitPython raise one that is pending.

The sweeps of pin writes miss these: between two streams, no pin moves.
"""

import pytest
from branches import sweep
from kit import picture
from robustness.test_interruption import OPERATIONS, SWEPT, Rig

import mbi_drivers
from mbi_drivers import Multiplexed, ShiftRows, connect, sim

CASES = [
    (chip, name, {})
    for chip in SWEPT
    for name in OPERATIONS
    if hasattr(getattr(mbi_drivers, chip), name) and (chip, name) != ("MBI5030", "refresh")
] + [
    ("MBI5030", "show", {"separate_latch": True}),
    ("MBI5030", "deinit", {"separate_latch": True}),
    ("MBI5037", "show", {"zero_power": True}),
    ("MBI5037", "open_channels", {"zero_power": True}),
    ("MBI5037", "open_channels", {"timed_by_oe": True}),
]


@pytest.mark.parametrize(("chip", "name", "fields"), CASES, ids=str)
def test_any_operation(chip, name, fields):
    undisturbed, rig = Rig(chip), Rig(chip)
    for each in (undisturbed, rig):
        each.light_up()
        if fields:
            each.leds.configure(**fields)
    OPERATIONS[name](undisturbed.leds)
    before = rig.leds.sleep if name == "wake" else lambda: None
    for position in sweep(lambda: OPERATIONS[name](rig.leds), before):
        rig.assert_at_rest()
        if name == "deinit":
            rig.leds.deinit()
            assert not any(rig.chain.light())
            rig.light_up()
            if fields:
                rig.leds.configure(**fields)
        if name in ("sleep", "wake"):
            rig.leds.wake()
        rig.assert_next_show_is_right(position)
    assert rig.written() <= undisturbed.written()


@pytest.mark.parametrize("name", ["show", "refresh", "open_channels", "recover"])
def test_a_multiplexed_sign(name):
    bench = sim.Bench()
    chain = bench.add_chain("MBI5039", lines=2, rows=sim.ShiftRows("K", "D"))
    driver = mbi_drivers.MBI5039(connect(**chain.bus_pins), oe=chain.oe)
    address = ShiftRows(clock=bench.pin("K"), data=bench.pin("D"))
    rows = Multiplexed(driver, lines=2, address=address)
    for position in sweep(getattr(rows, name)):
        assert not chain.row_lit
        rows[:] = values = picture(rows, position)
        rows.show()
        assert chain.light() == values
    bench.assert_clean()
