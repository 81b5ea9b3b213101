"""`mbi run` with a CircuitPython board file has rgbmatrix's depth and refusals."""

import pytest

from mbi_drivers.cli.runner import run_source

PICO, S3 = "A Pico with CircuitPython", "MatrixPortal S3 with CircuitPython"
WIRING = '''"""{title}."""
from mbi_drivers import HUB75, connect
bus = connect(sdi=range(6), clk=11, le=12, baudrate={baudrate})
display = HUB75(bus, 16, 16, oe=13, address=(6, 7, 8), {more})
'''
ORANGE = "from wiring import display\ndisplay.fill((255, 128, 33))\ndisplay.show()\n"


@pytest.fixture
def run(tmp_path):
    def run(title, more="", script=ORANGE, baudrate=16_000_000, **options):
        board = tmp_path / "wiring.py"
        board.write_text(WIRING.format(title=title, more=more, baudrate=baudrate))
        return run_source(script, board=board, **options)

    return run


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize("more", ["", "chip='FM6126A', rotation=180"])
def test_six_bits(run, more, fast):
    result = run(PICO, "gamma=1, " + more, ORANGE + "display.recover()", fast=fast)
    (colour,) = {pixel for row in result.picture.rows for pixel in row}
    assert colour == pytest.approx((1, 32 / 63, 8 / 63), abs=0.001)
    assert result.frames == 1
    result.bench.assert_clean()


@pytest.mark.parametrize(
    ("title", "baudrate", "more", "why"),
    [
        (PICO, 4_000_000, "", "13888888 Hz: give connect"),
        (S3, 16_000_000, "", "20000000 Hz: give connect"),
        (S3, 20_000_000, "chip='DP5125', chain=2,", "too fast for DP5125"),
        (PICO, 16_000_000, "chip='MBI5124',", "wrong for MBI5124"),
        (PICO, 16_000_000, "chip='FM6127',", "wrong for FM6127"),
        ("A Pi with Blinka", 16_000_000, "", "greys on on/off chips need"),
    ],
)
def test_eight_colours_and_why(run, title, baudrate, more, why):
    assert run(title, more, baudrate=baudrate).names["display"].bits == 1
    with pytest.raises(ValueError, match=why):
        run(title, more + "bits=6", baudrate=baudrate)


def test_an_s3_with_a_baudrate_that_allows_it(run):
    assert run(S3, baudrate=20_000_000).names["display"].bits == 6


def test_a_fold_leads_back_from_each_channel_to_its_pixel(run):
    more = "multiplexing=3, tiles=(2, 1), start='top-right'"
    script = ORANGE + "leds = [display._output.locate(n) for n in range(len(display.driver))]"
    on_matrix, on_planes = (run(title, more, script).names["leds"] for title in (PICO, "A Pico"))
    assert on_matrix == on_planes
