"""Argument types and checks that the subcommands share."""

import argparse
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...sim.chips import CHIPS
from . import CliError


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def positive(text: str) -> float:
    """A number such as 700, 4.7k or 12.5M."""
    scale = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}.get(text[-1:], 1)
    try:
        value = float(text if scale == 1 else text[:-1]) * scale
    except ValueError:
        value = math.nan
    if not 1e-9 <= value <= 1e12:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, such as 20 or 4.7k")
    return value


def volts(text: str) -> float:
    if not 3.0 <= (value := positive(text)) <= 5.5:
        raise argparse.ArgumentTypeError(f"the chips run on 3.0 to 5.5 V, not {text}")
    return value


def chip(text: str) -> str:
    name = text.upper() if text.upper() in CHIPS else "MBI" + text.upper()
    if name not in CHIPS:
        raise argparse.ArgumentTypeError(f"no chip {text!r}; there are {', '.join(CHIPS)}")
    return name


def check_outputs(*paths: str | None, inputs: tuple[Path | None, ...] = ()) -> None:
    """Refuse now what could only fail, or destroy something, after a long run."""
    taken = {path.resolve() for path in inputs if path}
    for name in filter(None, paths):
        with writing(name):
            path = Path(name).resolve()
            if path.is_dir() or not path.parent.is_dir():
                why = "it is a folder" if path.is_dir() else "its folder does not exist"
                raise CliError(f"cannot write {name}: {why}")
        if path in taken:
            raise CliError(f"cannot write {name}: this command already uses that file")
        taken.add(path)


@contextmanager
def writing(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CliError(f"cannot write {path}: {reason}") from None
