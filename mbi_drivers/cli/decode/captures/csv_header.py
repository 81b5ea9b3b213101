"""Works out a CSV file's layout from its first lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ...common import CliError
from ...common.quantities import moment, number, quantity, rate_in
from . import bus_column
from . import csv_cells as cells
from .capture import NS_PER, quoted, require_three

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
_AXIS = re.compile(r"(x|x-axis|index|counter|sequence|no\.?|#)$")
_ROWS_OF_A_TABLE = 4  # a line or two of numbers may be part of a preamble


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
    has_bus_column: bool = False  # one number holds every wire
    radix: int | None = None  # of that number, if the header states it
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
    table = _numbers(lines)
    if table and (found := table.channels) and not any(map(table.is_bus, found)):
        # A channel that is named but empty has its own message, later.
        named = table.header[0][table.width :] if table.header else []
        if not named or "start" in map(str.lower, named):
            require_three(len(found))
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


@dataclass
class _Numbers:
    """The first table of numbers, of any kind."""

    delimiter: str
    first_row: int
    header: list[list[str]]  # names, and then any units or bases
    rows: list[list[str]]

    def labels(self, column: int) -> list[str]:
        return [row[column] for row in self.header if column < len(row)]

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows if column < len(row) and row[column]]

    @property
    def width(self) -> int:
        return max(map(len, self.rows))

    @property
    def times(self) -> list[int]:
        """Of "Sample" and "Time [s]", the second comes first, as it needs no rate."""
        labels = {n: " ".join(self.labels(n)).lower() for n in range(self.width)}
        found = [n for n in labels if any(_TIME.match(each.lower()) for each in self.labels(n))]
        first = [value for cell in self.cells(0) if (value := number(cell)) is not None]
        only_rises = len(set(first)) > 2 and first == sorted(first)
        if self.width > 1 and 0 not in found and (only_rises or _AXIS.match(labels[0])):
            found.append(0)
        return sorted(found, key=lambda n: labels[n].startswith("sample"))

    @property
    def channels(self) -> list[int]:
        times = self.times
        filled = [n for n in range(self.width) if n not in times and self.cells(n)]
        return [n for n in filled if any(_is_numeric([cell]) for cell in self.cells(n))]

    def is_bus(self, column: int) -> bool:
        """Whole numbers that are more than levels, allowing for a damaged row."""
        found = self.cells(column)
        whole = [cell for cell in found if bus_column.is_value(cell)]
        is_wide = any(cells.level(cell) is None or cell[:2] == "00" for cell in whole)
        return is_wide and len(whole) > 0.9 * len(found)


def _is_numeric(row: Sequence[str]) -> bool:
    return all(
        bus_column.is_value(cell)
        or cells.level(cell) is not None
        or moment(cell)
        or any(quantity(cell, unit) is not None for unit in "sV")
        for cell in row
        if cell
    )


def _numbers(lines: Sequence[str]) -> _Numbers | None:
    kept = [at for at, line in enumerate(lines) if not cells.is_remark(line)]
    if any(len(lines[at]) > _LONGEST_ROW for at in kept):
        return None
    for k, at in enumerate(kept):
        if not re.search(r"(?<![A-Za-z])\d|^\W*\w+\W*$", lines[at]):
            continue  # names such as D0 and D1 would pass for hexadecimal
        # A table of one column has no delimiter, so that is tried last.
        for delimiter in [*(each for each in _DELIMITERS if each in lines[at].strip()), "\t"]:
            rows = (cells.split(lines[n], delimiter) for n in kept[k:])
            first = list(islice(rows, _ROWS_OF_A_TABLE))
            # A column of remarks may follow the numbers.
            if first[1:] and all(_is_numeric(row[:2]) for row in first):
                return _with_header(lines[:at], delimiter, [*first, *rows])
    return None


def _with_header(above: Sequence[str], delimiter: str, rows: list[list[str]]) -> _Numbers:
    at = len(above)
    # Damage in the first rows must be reported, and not be taken for a header.
    for n in reversed(range(max(0, at - _ROWS_OF_A_TABLE), at)):
        row = cells.split(above[n], delimiter)
        if len(row) == len(rows[0]) and number(row[0]) is not None:
            at = n
    found = [cells.split(line.lstrip("#/ "), delimiter) for line in above[:at]]
    header = [row for row in found if len(row) >= len(rows[0])][-2:]
    if len(header) == 2 and any(_TIME.match(cell.lower()) for cell in header[1]):
        del header[0]  # a title
    return _Numbers(delimiter, at, header, rows)


def bus_layout(lines: Sequence[str], rate: float | None, time_unit: str | None) -> Layout | None:
    """None unless every wire is a bit of one number, as Saleae Logic 1 and Vivado can export."""
    table = _numbers(lines)
    if not table:
        return None
    channels, at = table.channels, table.first_row
    stated = {n: bus_column.stated_radix(table.labels(n)) for n in channels}
    buses = [n for n in channels if table.is_bus(n) or (stated[n] and len(channels) == 1)]
    # Among more columns, a number is likelier a counter or damage beside the wires themselves.
    if len(channels) > 2:
        buses = [n for n in channels if stated[n] and table.labels(n)[0].lower()[:4] == "data"]
    if len(buses) != 1:
        return None
    if any(label.lower() in ("v", "volt", "volts") for label in table.labels(buses[0])):
        return None
    time = next(iter(table.times), None)
    width = max(len(row) for row in [table.rows[0], *table.header[-1:]])
    columns, rate = buses * len(bus_column.NAMES), rate or stated_rate(lines[:at])
    layout = Layout(table.delimiter, at, width, columns, list(bus_column.NAMES), time, rate)
    layout.has_bus_column, layout.radix = True, stated[buses[0]]
    unit = None if time is None else unit_in(" ".join(table.labels(time)))
    _set_unit(layout, lines, time_unit or unit, time_unit)
    return layout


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
