import random

import pytest
from kit import show


def test_white_balance_by_oe_duty_and_rext(make):
    rig = make("MBI5324", oe=("OEA", "OEB", "OEC"), rext=(1000, 744, 1488))
    rig.leds.fill(1)
    rig.leds.show()
    rig.leds.brightness = (1, 0.5, 0.25)
    assert rig.chain.light() == pytest.approx([1, 0.5, 0.25] * 16, abs=1e-4)
    assert rig.leds.brightness == (1, 0.5, 0.25)
    assert rig.leds.current_ma == pytest.approx((14.88, 20, 10))
    rig.chain.inject("open", 46)
    assert rig.leds.open_channels() == [46]
    assert rig.chain.light()[:3] == pytest.approx([1, 0.5, 0.25], abs=1e-4)


def test_pixels_are_the_same_buffer(make):
    rig = make("MBI5324")
    pixels = rig.leds.pixels
    pixels.fill((0, 0, 1))
    pixels[0] = (1, 0, 0)
    pixels[-2:] = [(0, 1, 0), (1, 1, 0)]
    rig.leds.show()
    assert rig.chain.values() == [1, 0, 0] + [0, 0, 1] * 13 + [0, 1, 0, 1, 1, 0]
    assert (len(pixels), pixels[14], pixels[:2]) == (16, (0, 1, 0), [(1, 0, 0), (0, 0, 1)])


@pytest.mark.parametrize(
    ("index", "colour", "error"),
    [
        (16, (1, 1, 1), IndexError),
        (0, (1, 1), ValueError),
        (0, (1, 1, 256), ValueError),
        (0, None, TypeError),
        (slice(0, 2), [(1, 1, 1), (1, 1, 256)], ValueError),
        (slice(0, 2), [(1, 1, 1)], ValueError),
    ],
)
def test_a_bad_pixel_changes_nothing(make, index, colour, error):
    leds = make("MBI5324").leds
    with pytest.raises(error):
        leds.pixels[index] = colour
    assert not any(leds)


def test_another_bit_order(make):
    rig = make("MBI5324", order=random.Random(5).sample(range(24), 24))
    values = show(rig.leds)
    rig.leds[30] = values[30] = 1 - values[30]
    rig.leds.show()
    assert rig.chain.values() == list(rig.leds) == values
    rig.chain.inject("open", 31)
    assert rig.leds.open_channels() == [31]
