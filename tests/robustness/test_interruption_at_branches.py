"""Ctrl-C at every branch, which is where MicroPython and CircuitPython raise one that is pending.

The sweeps of pin writes miss these: between two streams, no pin moves.
"""

import pytest
from branches import sweep
from robustness.test_interruption import OPERATIONS, SIBLINGS, SIGN_OPERATIONS, SUPPORTED, Rig, Sign

CASES = [
    pytest.param(chip, name, {}, marks=pytest.mark.slow if chip in SIBLINGS else ())
    for chip, name in SUPPORTED
] + [
    ("MBI5030", "show", {"separate_latch": True}),
    ("MBI5030", "deinit", {"separate_latch": True}),
    ("MBI5037", "show", {"zero_power": True}),
    pytest.param("MBI5037", "open_channels", {"zero_power": True}, marks=pytest.mark.slow),
    pytest.param("MBI5037", "open_channels", {"timed_by_oe": True}, marks=pytest.mark.slow),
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


@pytest.mark.parametrize("name", SIGN_OPERATIONS)
def test_a_multiplexed_sign(name):
    sign = Sign()
    for position in sweep(getattr(sign.rows, name)):
        sign.assert_dark_and_next_show_is_right(position)
    sign.bench.assert_clean()
