"""Strips, by themselves and under Adafruit's libraries from PyPI."""

import pytest
from adafruit_led_animation.animation.comet import Comet
from adafruit_led_animation.animation.pulse import Pulse
from adafruit_led_animation.animation.rainbow import Rainbow
from adafruit_led_animation.animation.sparkle import Sparkle
from adafruit_led_animation.helper import PixelSubset
from adafruit_pixel_framebuf import PixelFramebuffer

from mbi_drivers import Strip


def test_a_neopixel_script_needs_only_its_constructor_changed(make):
    rig = make("MBI5030", 2)
    pixels = Strip(rig.leds, 10, brightness=0.5, pixel_order="GRB")
    pixels.fill(0x0000FF)
    pixels[1] = (255, 51, 0)
    pixels[-2:] = [(0, 0, 0), 0xFF0000]
    assert (len(pixels), pixels.n, pixels[1], pixels[9]) == (10, 10, (255, 51, 0), (255, 0, 0))
    values = rig.chain.values()
    assert values[:6] + values[24:] == [0, 0, 32768, 6554, 32768, 0, 0, 0, 0, 0, 32768, 0, 0, 0]
    pixels.brightness = 1
    assert rig.chain.values()[3:5] == [13107, 65535]
    pixels.auto_write, pixels.gamma = False, 2
    assert rig.chain.values()[3] == 13107
    pixels.write()
    assert rig.chain.values()[3] == 2621


def test_rgbw(make):
    rig = make("MBI5030", 1, driver={"bits": 12})
    pixels = Strip(rig.leds, pixel_order="WRGB")
    pixels[:3] = [(255, 0, 0, 255), 0xFFFFFF, (0, 0, 255)]
    assert rig.chain.values()[:12] == [4095, 4095, 0, 0, 4095, 0, 0, 0, 0, 0, 0, 4095]
    assert (pixels.bpp, pixels[1]) == (4, (0, 0, 0, 255))


def test_on_off_chips_light_from_half_way_and_dim_by_oe(make):
    rig = make("MBI5169", 1)
    pixels = Strip(rig.leds, brightness=0.25)
    pixels[0] = (127, 128, 255)
    assert rig.chain.light()[:3] == pytest.approx([0, 0.25, 0.25], abs=0.01)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("Strip(5, 8)", "chip driver in place of a pin"),
        ("Strip(leds, 6)", "channels for 5 pixels"),
        ("Strip(leds, pixel_order='RGG')", "order of"),
        ("strip[0] = (256, 0, 0)", "from 0 to 255"),
        ("strip[0] = (1, 2, 3, 4)", "3 parts here"),
        ("strip[:2] = [(9, 9, 9), None]", "0xRRGGBB"),
        ("strip[5] = 0", "pixel 5 does not exist"),
        ("strip.n = 3", "cannot be changed"),
    ],
)
def test_bad_input_changes_nothing(make, code, message):
    leds = make("MBI5030", 1).leds
    with pytest.raises((TypeError, ValueError, IndexError, AttributeError), match=message):
        exec(code, {"Strip": Strip, "leds": leds, "strip": Strip(leds)})
    assert not any(leds)


@pytest.mark.parametrize("chip", ["MBI5030", "MBI5324"])
def test_adafruits_animations(make, chip):
    rig = make(chip, 3)
    pixels = rig.leds.pixels
    comet = Comet(PixelSubset(pixels, 4, 12), 0, 0xFF0000, tail_length=2)
    for _ in range(4):
        comet.animate()
    lit = [at for at, value in enumerate(rig.chain.values()) if value]
    assert lit and all(at % 3 == 0 and 12 <= at < 36 for at in lit)
    for animation in (Rainbow(pixels, 0), Sparkle(pixels, 0, 0x2040FF), Pulse(pixels, 0, 0xFF)):
        frames = rig.chain.frames
        assert animation.animate()
        assert rig.chain.frames > frames and rig.chain.values() == list(rig.leds)


@pytest.mark.parametrize("chip", ["MBI5030", "MBI5324"])
def test_adafruits_pixel_framebuf(make, chip):
    rig = make(chip, 3)
    screen = PixelFramebuffer(rig.leds.pixels, 4, 4)
    screen.pixel(0, 1, 0x00FF00)  # the second row runs backwards
    screen.display()
    assert [at for at, value in enumerate(rig.chain.values()) if value] == [3 * 7 + 1]


@pytest.mark.parametrize("bits", [12, 16])
def test_a_dimmer_fades_evenly_over_the_chips_whole_depth(make, bits):
    rig = make("MBI5030", 1, driver={"bits": bits})
    lamps = Strip(rig.leds, bpp=1)
    levels = [0, 1, 10, 10.5, 11, 64, 127.25, 128, 254, 254.9, 255] + [32] * 5
    lamps[:] = levels
    assert (len(lamps), lamps[:], lamps.pixel_order, lamps.gamma) == (16, levels, "W", 2.2)
    wanted = [(level / 255) ** 2.2 for level in levels]
    assert rig.chain.light() == pytest.approx(wanted, abs=1.5 / 2**bits)
    assert rig.chain.values()[:2] == [0, 1]
    lamps.gamma, lamps.brightness = 1, 0.5
    assert rig.chain.light() == pytest.approx([each / 510 for each in levels], abs=1.5 / 2**bits)
    lamps.brightness = 0
    assert not any(rig.chain.light())


def test_one_colour_on_on_off_chips(make):
    rig = make("MBI5169", 1)
    Strip(rig.leds, 4, 1)[:] = [0, 127.9, 128, 255]
    assert rig.chain.values()[:4] == [0, 0, 1, 1]


@pytest.mark.parametrize("level", [256, -0.5, float("nan"), (1, 2, 3), None])
def test_a_bad_level_changes_nothing(make, level):
    lamps = Strip(make("MBI5030", 1).leds, bpp=1)
    with pytest.raises((ValueError, TypeError), match="with bpp=1, a level must be"):
        lamps[:2] = [9, level]
    assert not any(lamps.driver)
    with pytest.raises(ValueError, match="bpp must be 1 for one colour"):
        Strip(lamps.driver, bpp=2)
