"""Streaming readers for the files that logic analysers write, told apart by their contents."""

import gzip
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from itertools import chain
from typing import IO, cast

from ...common import CliError
from . import unread
from .archive import unzipping
from .capture import Capture
from .csv_file import CsvCapture
from .csv_header import bus_layout, find_layout
from .scope_file import ScopeCapture, find_table
from .sigrok_file import SigrokCapture
from .text import blocks
from .vcd_file import VcdCapture

_VCD = re.compile(r"^[ \t]*\$(date|version|comment|timescale|scope|var)\b", re.MULTILINE)
_JSON = re.compile(rb'[\xef\xbb\xbf\xfe\xff\0\s]*\{[\0\s]*"')
_HEADER_LINES = 300
_HEADER_CHARACTERS = 1 << 18


@contextmanager
def open_capture(
    file: BufferedReader,
    rate: float | None = None,
    time_unit: str | None = None,
    radix: int | None = None,
) -> Iterator[Capture]:
    """`rate` (Hz), `time_unit` and `radix` supply what a file leaves out, or overrule it."""
    with ExitStack() as stack:
        try:
            capture = _open(file, stack, rate, time_unit)
        except CliError as error:
            raise CliError(unread.by_name(str(getattr(file, "name", ""))) or str(error)) from None
        if rate:
            capture.sample_ns, capture.is_rate_given = 1e9 / rate, True
        if radix and not (isinstance(capture, CsvCapture) and capture.has_bus_column):
            raise CliError("--radix is only for a CSV with all wires in one column; leave it out")
        capture.radix = radix
        yield capture


def _open(
    file: BufferedReader, stack: ExitStack, rate: float | None, time_unit: str | None
) -> Capture:
    start = file.peek(64)
    if what := unread.by_start(start):
        raise CliError(what)
    if start.startswith(b"PK\3\4"):
        if not file.seekable():
            raise CliError("a .sr or .dsl file cannot be read from a pipe")
        with unzipping("the zip archive"):
            archive = stack.enter_context(zipfile.ZipFile(file))
        if "metadata" in (members := archive.namelist()):
            return SigrokCapture(archive, rate)
        if "header" in members:
            from .dsview_file import DsviewCapture  # only now, as numpy takes time and memory

            return DsviewCapture(archive, rate)
        raise CliError(unread.by_members(members))
    if _JSON.match(start):
        from .lac_file import LacCapture  # numpy again

        return LacCapture(file, rate)
    if start.startswith(b"\x1f\x8b"):
        unzipped = stack.enter_context(gzip.GzipFile(fileobj=file))
        return _from_text(cast(IO[bytes], unzipped), rate, time_unit)
    return _from_text(file, rate, time_unit)


def _from_text(file: IO[bytes], rate: float | None, time_unit: str | None) -> Capture:
    text = blocks(file)
    first = next(text, None)
    if first is None:
        raise CliError("line 1: the file is empty")
    text = chain([first], text)
    return VcdCapture(text) if _VCD.search(first[1]) else _from_csv(text, rate, time_unit)


def _from_csv(
    text: Iterator[tuple[int, str]], rate: float | None, time_unit: str | None
) -> Capture:
    start = ""
    for _, block in text:
        start += block
        if start.count("\n") > _HEADER_LINES or len(start) > _HEADER_CHARACTERS:
            break
    lines = start.split("\n", _HEADER_LINES)
    head = lines[:_HEADER_LINES]

    def rows_from(at: int) -> Iterator[tuple[int, str]]:
        return chain([(at + 1, "\n".join(lines[at:]))], text)

    layout = bus_layout(head, rate, time_unit)
    if not layout and (table := find_table(head)):
        at = table.first_row
        return ScopeCapture(table, head[:at], rows_from(at), rate, time_unit)
    layout = layout or find_layout(head, rate, time_unit)
    # A base shows best over many rows.
    known = start.split("\n") if layout.has_bus_column else head
    return CsvCapture(layout, known[layout.first_row :], rows_from(layout.first_row))
