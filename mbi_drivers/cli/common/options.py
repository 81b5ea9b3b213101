"""Argument types and checks that the subcommands share."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...sim.chips import CHIPS
from . import CliError
from .quantities import quantity
from .whole_files import replacing

_AMBIGUOUS = re.compile(r"[1-9]\d{0,2},\d{3}(?![\d,.])")


def _read(text: str, unit: str = "", exponent: int = 0) -> float | None:
    if found := _AMBIGUOUS.match(text):
        whole, fraction = found[0].replace(",", ""), found[0].replace(",", ".")
        raise argparse.ArgumentTypeError(f"{text!r} can be read two ways: {whole} or {fraction}")
    return quantity(text, unit, exponent)


def _above_zero(text: str, examples: str, unit: str = "", exponent: int = 0) -> float:
    value = _read(text, unit, exponent)
    if value is None or not 1e-9 <= value <= 1e12:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, such as {examples}")
    return value


def count(text: str) -> int:
    value = _read(text)
    if value is None or value < 1 or not value.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(value)


def positive(text: str) -> float:
    """A number with no unit, or a percentage."""
    return _above_zero(text.removesuffix("%"), "0.5 or 50%") / (100 if text.endswith("%") else 1)


def hertz(text: str) -> float:
    return _above_zero(text, "60, 24M or 12.5MHz", "Hz")


def seconds(text: str) -> float:
    return _above_zero(text, "2 or 50ms", "s")


def milliamps(text: str) -> float:
    return _above_zero(text, "20 or 20mA", "A", -3)


def ohms(text: str) -> float:
    return _above_zero(text, "700, 4.7k or 4k7", "ohms")


def voltage(text: str) -> float:
    return _above_zero(text, "3.3, 3V3 or 800mV", "V")


def volts(text: str) -> float:
    """The chips' supply."""
    if not 3.0 <= (value := voltage(text)) <= 5.5:
        raise argparse.ArgumentTypeError(f"the chips run on 3.0 to 5.5 V, not {text}")
    return value


def celsius(text: str) -> float:
    if (value := _read(text, "C")) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a temperature such as 40 or 40C")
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
        with _explained(name):
            path = Path(name).resolve()
            if path.is_dir() or not path.parent.is_dir():
                why = "it is a folder" if path.is_dir() else "its folder does not exist"
                raise CliError(f"cannot write {name}: {why}")
        if path in taken:
            raise CliError(f"cannot write {name}: this command already uses that file")
        taken.add(path)


@contextmanager
def writing(path: str) -> Iterator[Path]:
    """Yields where to write. The file at `path` changes only if the block runs to its end."""
    with _explained(path), replacing(Path(path)) as part:
        yield part


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CliError(f"cannot write {path}: {reason}") from None
