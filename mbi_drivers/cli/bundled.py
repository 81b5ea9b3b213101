"""Finds boards/ and examples/, in a checkout or in an installed wheel."""

from pathlib import Path
from typing import Literal

_HERE = Path(__file__).resolve().parent


def folder(name: Literal["boards", "examples"]) -> Path:
    installed = _HERE / "data" / name
    return installed if installed.is_dir() else _HERE.parents[1] / name
