"""Fake boards. Each fails its test if the models saw a broken rule."""

import pytest
from fake_esp32 import Esp32Board
from fake_pi import MISO, MOSI, SCK, Pi
from fake_stage import FakeStage, layout

# Where there are two banks, the single wires, the rows and the lanes each span both.
LAYOUTS = {
    "esp32": (4, 32, 36, 5, 2, 15, 16, 33, 17, 18, 19),
    "s2": (33, 4, 46, 5, 34, 35, 1, 36, 2, 3, 6, 7, 37, 8, 38, 9, 39, 10, 40, 13),
    "s3": (4, 5, 6, 48, 47, 1, 33, 2, 34, 3, 7, 35, 8, 36, 9, 37, 10, 38, 13, 39),
    "c3": (0, 1, 2, 3, 4, 5, *range(8, 22)),
    "c6": (30, 1, 2, 3, 4, 5, *range(8, 22)),
}


@pytest.fixture
def mcu_stage():
    """`mcu_stage(mcu, transport, pins=None, name=, version=)` makes a MicroPython `FakeStage`.

    `pins` replaces the first GPIOs of the MCU's layout.
    """
    stages = []

    def make(mcu, transport="BitBangTransport", pins=(), **options):
        wires = layout(*pins, *LAYOUTS[mcu][len(pins) :])
        stages.append(FakeStage(Esp32Board, wires, transport, mcu=mcu, **options))
        return stages[-1]

    yield make
    for stage in stages:
        stage.close()
        stage.bench.assert_clean()


def _pi(wires):
    stage = FakeStage(Pi, wires)
    with stage.board.installed():
        stage.run("import board, busio, digitalio")
        stage.names["pin"] = lambda name: getattr(stage.names["board"], f"D{stage.gpio(name)}")
        yield stage
        stage.close()
    stage.bench.assert_clean()


@pytest.fixture
def raspberry_pi():
    """A `FakeStage` on Blinka, whose bench pin n is BCM GPIO n. `run` takes a wiring file."""
    yield from _pi({})


@pytest.fixture
def pi_stage():
    """The same Pi, wired for `build` with CLK, SDI and SDO on SPI0."""
    yield from _pi(layout(SCK, MOSI, MISO, 25, 18, 4, 5, 6, 12, 13, 16, 17, 22, 23))
