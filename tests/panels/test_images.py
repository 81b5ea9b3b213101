"""What show_rgb makes of Pillow's images, and text() of characters that its font lacks."""

import io

import pytest
from PIL import Image

from mbi_drivers import Panel


@pytest.fixture
def panel(make):
    rig = make("MBI5030", 1)
    display = Panel(rig.leds, 2, 1, lambda x, y: [3 * x + part for part in range(3)], gamma=1)

    def shown(image):
        display.show_rgb(image)
        return [round(value / 257) for value in rig.chain.values()[:6]]

    return shown


@pytest.mark.parametrize(
    ("mode", "colour", "expected"),
    [
        ("RGBA", (255, 255, 255, 0), [0, 0, 0]),
        ("RGBA", (255, 0, 100, 128), [128, 0, 50]),
        ("LA", (255, 51), [51, 51, 51]),
        ("I;16", 1000, [4, 4, 4]),
        ("I;16B", 0xFFFF, [255, 255, 255]),
        ("I", 32896, [128, 128, 128]),
        ("CMYK", (0, 255, 255, 0), [255, 0, 0]),
        ("1", 1, [255, 255, 255]),
    ],
)
def test_modes(panel, mode, colour, expected):
    assert panel(Image.new(mode, (2, 1), colour)) == expected * 2


def test_a_palette_with_a_transparent_entry(panel):
    image = Image.frombytes("P", (2, 1), b"\0\1")
    image.putpalette([255, 255, 255, 0, 0, 200])
    image.info["transparency"] = 0
    assert panel(image) == [0, 0, 0, 0, 0, 200]


def test_a_photo_that_the_camera_marked_as_turned(panel):
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6  # turn it clockwise
    Image.frombytes("RGB", (1, 2), b"\xff\0\0\0\0\xff").save(file, "PNG", exif=exif)
    assert panel(Image.open(file)) == [0, 0, 255, 255, 0, 0]


@pytest.mark.parametrize(("text", "drawn"), [("é°", "eo"), ("Ñ€ß!", "N\x7f\x7f!")])
def test_each_character_takes_one_cell(make, text, drawn):
    display = Panel(make("MBI5026", 1).leds, 64, 8, lambda x, y: None)
    display.text(drawn, 0, 0)
    expected = bytes(display.buffer)
    display.fill(0)
    display.text(text, 0, 0)
    assert display.buffer == expected
