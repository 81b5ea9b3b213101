"""`mbi run` gives the depth and the errors of the board that the board file names."""

import pytest

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.runner import run_source

ORANGE = "from wiring import display\ndisplay.fill((255, 128, 0))\ndisplay.show()"
BUS = "from mbi_drivers import *\nbus = connect(sdi=range(6), clk=11, le=12, baudrate={})\n"
PANEL = "display = HUB75(bus, 64, 32, chip='MBI5124', oe=13, address={}, bits=8)"
GREEN_AT_128 = (32 / 63) ** 2.2


def board(name):
    return folder("boards") / f"{name}.py"


@pytest.mark.parametrize(
    ("name", "green"),
    [
        ("pico_hub75", GREEN_AT_128),
        ("interstate75", GREEN_AT_128),
        ("esp32_trinity", 14 / 63),
        ("matrixportal_s3", 14 / 63),
    ],
)
@pytest.mark.parametrize("fast", [False, True])
def test_orange(name, green, fast, tmp_path):
    copy = tmp_path / "wiring.py"  # so that only its first line names the board
    copy.write_text(board(name).read_text())
    result = run_source(ORANGE, board=copy, fast=fast)
    (colour,) = {pixel for row in result.picture.rows for pixel in row}
    assert colour == pytest.approx((1, green, 0), abs=0.003)
    assert result.frames == 1
    result.bench.assert_clean()


@pytest.mark.parametrize(
    ("name", "baudrate", "address", "message"),
    [
        ("pico_hub75", 16_000_000, (6, 7, 8, 10), "address pins consecutive"),
        ("pico_hub75", 200_000, (6, 7, 8, 9), "8 bits would flicker.*bits=3"),
    ],
)
def test_what_that_board_refuses(name, baudrate, address, message):
    with pytest.raises(ValueError, match=message):
        run_source(BUS.format(baudrate) + PANEL.format(address), board=board(name))


def test_an_esp32_has_up_to_eight_bits_and_falls_back_where_they_would_flicker(capsys):
    trinity, panel = board("esp32_trinity"), PANEL.format((6, 7, 8, 10))
    assert run_source(BUS.format(16_000_000) + panel, board=trinity).names["display"].bits == 8
    with pytest.raises(ValueError, match="bits must be from 1 to 8"):
        run_source(BUS.format(16_000_000) + panel.replace("bits=8", "bits=9"), board=trinity)
    assert run_source(BUS.format(800_000) + panel, board=trinity).names["display"].bits == 1
    assert (
        "8 bits would flicker, at 36 Hz: raise baudrate, or use bits=6" in capsys.readouterr().out
    )


def test_the_fast_mode_shows_the_same_greys():
    script = BUS.format(16_000_000) + (
        "display = HUB75(bus, 32, 16, chip='MBI5124', oe=13, address=(6, 7), multiplexing=3, "
        "bits=6, tiles=(1, 2), brightness=0.6)\n"
        "display.buffer[:] = bytes(n * 37 & 255 for n in range(2048)); display.show()\n"
        "display.show_rgb(bytes(n * 41 & 255 for n in range(3072)))"
    )
    frames = {fast: [] for fast in (False, True)}
    for fast, seen in frames.items():
        run_source(script, fast=fast, on_frame=lambda frame, to=seen: to.append(frame.picture.rows))
    assert (
        frames[True] == frames[False]
        and len({each for row in frames[True][1] for each in row}) > 100
    )


@pytest.mark.parametrize("sign", ["Greys(chips)", "Multiplexed(chips, lines=1, address=())"])
def test_a_sign_of_one_line(sign):
    result = run_source(
        "from mbi_drivers import *\nchips = MBI5026(connect(sdi=0, clk=1, le=2), oe=3)\n"
        f"leds = {sign}\nleds[2] = leds.max_value\nleds.show()"
    )
    assert result.picture.lit() == {(2, 0)}
