"""The heap and the flash that the package takes on a Pico W must not grow unnoticed."""

import pytest
from kit import slow_except
from rigs.esp32_on_pico import Esp32OnPico
from rigs.firmware import MICROPYTHON_PICO_W

from benchmarks import heap
from benchmarks.measure import heap_used

# A little over today's figures, in KiB. The names' table doubles at about 620, which takes 4 more.
MOST_HEAP = {"Two MBI5030": 55, "64 x 32 HUB75": 103, "DMG1083": 129, "One MBI5037": 56}
MOST_FLASH = 600
MOST_ON_ESP32 = 125


@pytest.fixture(autouse=True)
def firmware():
    MICROPYTHON_PICO_W.skip_if_missing()


@pytest.mark.parametrize("name", slow_except(MOST_HEAP, "Two MBI5030", "64 x 32 HUB75"))
def test_heap(name):
    assert 40 < heap.heap_kib(name) <= MOST_HEAP[name]


@pytest.mark.slow
def test_heap_of_a_panel_on_esp32():
    with Esp32OnPico("esp32", {gpio: gpio for gpio in range(40)}) as board:
        code = heap.panel("esp32_trinity.py").replace("16_000_000", "2_000_000")
        assert heap_used(board, code) <= MOST_ON_ESP32 * 1024
        assert board.eval("display.bits") == 6


def test_flash():
    assert 200 < heap.flash_kib() <= MOST_FLASH
