"""Finds boards/ and examples/, in a checkout or in an installed wheel."""

from pathlib import Path
from typing import Literal

from . import CliError

_CLI = Path(__file__).resolve().parents[1]


def folder(name: Literal["boards", "examples"]) -> Path:
    installed = _CLI / "data" / name
    return installed if installed.is_dir() else _CLI.parents[1] / name


def boards() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder("boards").glob("*.py"))}


def board_file(name: str) -> Path:
    """`name` is a path, or the name of one of boards()."""
    path = Path(name) if Path(name).is_file() else boards().get(name.removesuffix(".py"))
    if path is None:
        raise CliError(f"there is no board file {name}. Give a path, or: {', '.join(boards())}")
    return path
