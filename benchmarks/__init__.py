"""Measurements on stock firmware on an emulated Pico at 125 MHz. Run them with `make bench`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
