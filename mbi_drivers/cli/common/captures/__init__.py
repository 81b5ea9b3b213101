"""Streaming readers for the files that logic analysers write, told apart by their contents."""

import gzip
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from itertools import chain
from typing import IO, cast

from .. import CliError
from .capture import Capture
from .csv_file import CsvCapture
from .sigrok_file import SigrokCapture
from .text import blocks
from .vcd_file import VcdCapture

_VCD = re.compile(r"^[ \t]*\$(date|version|comment|timescale|scope|var)\b", re.MULTILINE)


@contextmanager
def open_capture(
    file: BufferedReader, rate: float | None = None, time_unit: str | None = None
) -> Iterator[Capture]:
    """`rate` (Hz) and `time_unit` supply what a file leaves out, or overrule it."""
    start = file.peek(8)
    with ExitStack() as stack:
        capture: Capture
        if start.startswith(b"PK\3\4"):
            capture = SigrokCapture(file, rate)
            stack.callback(capture.close)
        elif start.startswith(b"\x1f\x8b"):
            unzipped = stack.enter_context(gzip.GzipFile(fileobj=file))
            capture = _from_text(cast(IO[bytes], unzipped), rate, time_unit)
        else:
            capture = _from_text(file, rate, time_unit)
        if rate:
            capture.sample_ns = 1e9 / rate
        yield capture


def _from_text(file: IO[bytes], rate: float | None, time_unit: str | None) -> Capture:
    text = blocks(file)
    first = next(text, None)
    if first is None:
        raise CliError("line 1: the file is empty")
    text = chain([first], text)
    return VcdCapture(text) if _VCD.search(first[1]) else CsvCapture(text, rate, time_unit)
