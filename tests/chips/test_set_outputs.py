"""A chip's outputs from one integer."""

import random

import pytest

from mbi_drivers import MBI5169, Greys, Multiplexed, connect
from mbi_drivers.sim import BinaryRows


def set_every_chip(leds):
    """Returns the channels that it should give."""
    generator, wanted = random.Random(3), []
    leds.fill(leds.max_value)
    for lane in range(leds.lanes):
        for line in range(leds.lines):
            for chip in range(leds.chips):
                bits = generator.getrandbits(leds.width)
                leds.set_outputs(chip, bits, lane=lane, line=line)
                wanted += [leds.max_value * (bits >> n & 1) for n in range(leds.width)]
    leds.show()
    return wanted


@pytest.mark.parametrize("lanes", [1, 3])
@pytest.mark.parametrize(
    ("chip", "options"),
    [
        ("MBI5169", {}),
        ("MBI5124", {}),
        ("MBI5324", {}),
        ("MBI5324", {"order": random.Random(5).sample(range(24), 24)}),
        ("MBI5030", {}),
    ],
)
def test_bit_n_is_output_n(make, chip, options, lanes):
    rig = make(chip, 3, lanes=lanes, **options)
    assert set_every_chip(rig.leds) == rig.chain.values()


@pytest.mark.parametrize("kind", [Multiplexed, Greys])
def test_on_a_sign(mbi_bench, kind):
    chain = mbi_bench.add_chain("MBI5169", 2, sdi=("R", "G"), rows=BinaryRows(("A",)), lines=2)
    leds = MBI5169(connect(**chain.bus_pins), 2, oe=chain.oe)
    sign = kind(leds, lines=2, address=chain.row_pins)
    wanted = set_every_chip(sign)
    sign.refresh()
    assert wanted == chain.values()


@pytest.mark.parametrize(
    ("chip", "bits", "where", "error", "message"),
    [
        (2, 1, {}, ValueError, "chip must be from 0 to 1"),
        (0, 256, {}, ValueError, "bits must be from 0 to 255"),
        (0, -1, {}, ValueError, "bits must be from 0 to 255"),
        (0, "8", {}, TypeError, "bits must be an integer"),
        (0, 1, {"lane": 1}, ValueError, "lane must be from 0 to 0"),
        (0, 1, {"line": 1}, ValueError, "line must be from 0 to 0"),
    ],
)
def test_a_refusal_changes_nothing(make, chip, bits, where, error, message):
    leds = make("MBI5169").leds
    with pytest.raises(error, match=message):
        leds.set_outputs(chip, bits, **where)
    assert not any(leds)
    leds.deinit()
    with pytest.raises(RuntimeError, match="shut down"):
        leds.set_outputs(0, 1)
