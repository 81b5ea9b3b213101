"""Finds boards/ and examples/, in a checkout or in an installed wheel."""

from pathlib import Path
from typing import Literal

_CLI = Path(__file__).resolve().parents[1]


def folder(name: Literal["boards", "examples"]) -> Path:
    installed = _CLI / "data" / name
    return installed if installed.is_dir() else _CLI.parents[1] / name
