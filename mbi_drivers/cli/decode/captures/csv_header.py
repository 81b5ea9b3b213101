"""Works out a CSV file's layout from its first lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...common import CliError
from ...common.quantities import moment, number, quantity, rate_in
from . import csv_cells as cells
from .capture import NS_PER, quoted

# A comma comes late because it can also be a decimal mark.
_DELIMITERS = "\t;|, "
_TIME = re.compile(r"time(?:stamp)?(?![a-z]{3})|t\b|samples?\b|(?:milli|micro|nano|pico)?seconds")
_UNIT = re.compile(r"(?<![a-z])([munpf]?s|(?:milli|micro|nano|pico)?sec(?:onds)?|samples?)\b")
_PREFIXES = {"mil": "ms", "mic": "us", "nan": "ns", "pic": "ps", "sec": "s", "sam": "samples"}
_MICRO = str.maketrans("µμ\ufffd", "uuu")
_LONGEST_ROW = 8192
_DIGIT_FIRST = re.compile(r"[-+−.]*\d")
_RATE_LINE = re.compile(r"sampl(e|ing) ?rate", re.IGNORECASE)
_CHANNELS = re.compile(r"Channels \(\d+/\d+\):(.*)", re.IGNORECASE)
_COMBINED = re.compile(r"data ?[\[(](hex|dec|bin)[a-z]*[\])]", re.IGNORECASE)
_RADIXES = {"hex": 16, "dec": 10, "bin": 2}
_COMBINED_WIRES = 32


@dataclass
class Layout:
    delimiter: str
    first_row: int  # an index into the lines
    width: int
    columns: list[int]
    names: list[str]
    time_column: int | None
    rate: float | None
    unit_ns: float = 0.0  # of the time column, or of a row if there is none
    origin: float = 0.0
    radix: int = 0  # of the one column that holds every wire, if there is one
    first_second: int | None = None  # if the times are dates

    def time(self, cell: str) -> float | None:
        """In the column's unit, whatever unit the cell has."""
        if (value := number(cell)) is not None:
            return value
        if self.first_second is not None and (when := moment(cell)):
            return (when[0] - self.first_second + when[1]) * 1e9 / self.unit_ns
        value = quantity(cell, "s", -9) if cell[-1:] in "sScd" else None
        return None if value is None else value / self.unit_ns


def stated_rate(lines: Sequence[str]) -> float | None:
    for line in lines:
        found = _RATE_LINE.search(line)
        if found and (rate := rate_in(line) or _bare_rate(line[found.end() :])):
            return rate
    return None


def _bare_rate(rest: str) -> float | None:
    """What follows "Sample rate" in `Sample rate (MHz): 24` or `Sample Rate,1e8`."""
    found = re.fullmatch(r"\W*(?:([a-z/]+)[)\]])?\W*(\d.*?)\W*", rest, re.IGNORECASE)
    return quantity(found[2] + (found[1] or ""), "Hz") if found else None


def find_layout(lines: Sequence[str], rate: float | None, time_unit: str | None) -> Layout:
    for at, line in enumerate(lines, 1):
        if len(line) > _LONGEST_ROW:
            raise CliError(f"line {at}: too long to be a row of a capture")
    if layout := _combined(lines, rate, time_unit):
        return layout
    at, delimiter = _first_row(lines)
    row, above = cells.split(lines[at], delimiter), lines[:at]
    rate = rate or stated_rate(above)

    labels, at = _labels(above, row, delimiter)
    width = len(labels or row)
    listed = _CHANNELS.search("\n".join(above))
    channels = [name.strip() for name in re.split(r'[,;\t"]', listed[1] if listed else "")]
    channels = [name for name in channels if name]

    times = [n for n, label in enumerate(labels) if _TIME.match(label.lower())]
    if len(times) > 1 and len({labels[n] for n in times}) == 1:
        raise CliError(f"line {at}: a time column for each channel; export digital channels only")
    if not labels and channels and width == len(channels) + 1:
        times = [0]
    columns = [n for n in range(width) if n not in times and (labels or row)[n]]
    logic = [n for n in columns if not labels or labels[n].lower() == "logic"]
    if labels and not logic:
        names = [labels[n] for n in columns]
        if labels[0] == "Times":  # ScanaStudio, which puts the channel before each name
            names = [re.sub(r"^CH\d+ +(?=[^\W\d]\w*$)", "", name) for name in names]
    else:
        # sigrok labels columns by unit, and names them in a comment, logic channels first.
        columns = logic
        names = [channels[k] if k < len(channels) else f"D{k}" for k in range(len(columns))]

    # Of "Sample" and "Time [s]", the second needs no rate.
    times.sort(key=lambda n: bool(labels) and labels[n].lower().startswith("sample"))
    layout = Layout(delimiter, at, width, columns, names, times[0] if times else None, rate)
    label = labels[times[0]] if times and labels else ""
    _set_unit(layout, lines, time_unit or (unit_in(label) if times else "samples"), time_unit)
    return layout


def _combined(lines: Sequence[str], rate: float | None, time_unit: str | None) -> Layout | None:
    """A time, and every wire as a bit of one number, as Saleae Logic 1 can export them."""
    for at, line in enumerate(lines):
        for delimiter in _DELIMITERS if _COMBINED.search(line) else "":
            labels = cells.split(line, delimiter)
            radixes = {n: m[1] for n, each in enumerate(labels) if (m := _COMBINED.fullmatch(each))}
            times = [n for n, label in enumerate(labels) if _TIME.match(label.lower())]
            if len(radixes) == 1 and times:
                ((column, radix),) = radixes.items()
                names = [f"D{bit}" for bit in range(_COMBINED_WIRES)]
                rate = rate or stated_rate(lines[:at])
                columns = [column] * len(names)
                layout = Layout(delimiter, at + 1, len(labels), columns, names, times[0], rate)
                layout.radix = _RADIXES[radix.lower()]
                _set_unit(layout, lines, time_unit or unit_in(labels[times[0]]), time_unit)
                return layout
    return None


def _first_row(lines: Sequence[str]) -> tuple[int, str]:
    for at, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            row = [cell for cell in cells.split(line, delimiter) if cell]
            levels = sum(cells.level(cell) is not None for cell in row[:64])
            if levels >= 2 and (_DIGIT_FIRST.match(row[0]) or cells.level(row[0]) is not None):
                return at, delimiter
    at = next((at for at, line in enumerate(lines) if not cells.is_remark(line)), 0)
    raise CliError(
        f"line {at + 1}: {quoted(lines[at])} is not followed by rows of 0s and 1s; "
        "this is no VCD, .sr or CSV with a column for each wire, or it is cut short"
    )


def _labels(above: Sequence[str], row: list[str], delimiter: str) -> tuple[list[str], int]:
    """The header row, and where the data begins: earlier than `row` if its first is damaged."""
    labels: list[str] = []
    is_sure = False
    for at, line in enumerate(above):
        found = cells.split(line, delimiter)
        has_margin = not row[0] and line.startswith(delimiter)
        if len(found) < len(row) or (cells.is_remark(line) and not has_margin):
            continue
        if labels and sum(cell in ("0", "1") for cell in found) > 2:
            return labels, at
        # A title can come before the header, and a row of units after it.
        is_header = any(_TIME.match(cell.lower()) for cell in found)
        if is_header or not is_sure:
            labels, is_sure = found, is_header and not _RATE_LINE.search(line)
    return labels, len(above)


def unit_in(label: str) -> str | None:
    found = _UNIT.search(label.translate(_MICRO).lower())
    return _PREFIXES.get(found[1][:3], found[1]) if found else None


def _set_unit(layout: Layout, lines: Sequence[str], unit: str | None, given: str | None) -> None:
    at, rate, column = layout.first_row, layout.rate, layout.time_column
    if column is None or unit == "samples":
        if not rate:
            raise CliError(f"line {at + 1}: no times and no sample rate; pass one: --rate 24M")
        layout.unit_ns = 1e9 / rate
        return
    rows = (cells.split(line, layout.delimiter) for line in lines[at : at + 50])
    texts = [row[column] for row in rows if len(row) > column]
    times = [number(text) or 0.0 for text in texts]
    if when := next(filter(None, map(moment, texts)), None):
        layout.unit_ns, layout.first_second = NS_PER["s"], when[0]
        return
    if any(number(text) is None and quantity(text, "s") is not None for text in texts):
        unit = unit or "s"
    if rate and not given and any("libsigrok " in line for line in lines[:at]):
        # sigrok counts in the first of s, ms, us ... that is no longer than a sample.
        own = next((name for name, ns in NS_PER.items() if 1e9 / ns >= rate), "fs")
        step = 1e9 / NS_PER[own] // rate
        if unit in (None, own) and step and times[:1] == [step]:
            # libsigrok 0.5 adds up a period that it has rounded down: 41 ns at 24 MHz.
            layout.unit_ns, layout.origin = 1e9 / rate / step, step
            return
        if unit is None and all(time.is_integer() for time in times):
            unit = own
    if unit is None and all(time.is_integer() for time in times):
        raise CliError(f"line {at + 1}: the times have no unit; pass one, as in --time-unit ns")
    layout.unit_ns = NS_PER[unit or "s"]
