"""Measurements on stock firmware on an emulated Pico at 125 MHz. Run them with `make bench`."""

import sys
from pathlib import Path

_TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path[:0] = [str(_TESTS), str(_TESTS / "platforms")]
