"""Reads an oscilloscope's CSV, turning volts into levels."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from ...common import CliError
from ...common.quantities import number, quantity
from . import csv_cells as cells
from .capture import LATEST_NS, NS_PER, Batch, Capture, quoted
from .csv_header import stated_rate, unit_in

# Either side of half of 3.3 V, which suits 5 V logic too. The gap keeps noise from making edges.
_LOW_V, _HIGH_V = 1.3, 2.0
_SWING_V = 0.25  # more than the noise on a wire at rest
_VOLTS = re.compile(r"volts?|v|value|(?P<name>.*?\d)v|(?P<named>.+?) ?[(\[](?:v|volts?)[)\]]", re.I)
_AXIS = re.compile(r"$|(x|x-axis|source|t|time|seconds?|sequence|counter)\b", re.IGNORECASE)
_STEP = re.compile(r"tInc ?= ?(.+)", re.IGNORECASE)
_SETTING = re.compile(r"(start|increment)$|t(0|inc) ?=", re.IGNORECASE)


@dataclass
class Table:
    delimiter: str
    first_row: int  # an index into the lines
    width: int
    header: list[list[str]]  # the row of names, then any row of units


def find_table(lines: Sequence[str]) -> Table | None:
    """None unless the columns hold volts."""
    for at, line in enumerate(lines):
        for delimiter in "\t;,":
            row = cells.split(line, delimiter)
            if "" in row and sum(number(cell) is not None for cell in row) >= 3:
                _refuse_empty_channel(lines[:at], row, delimiter)
            # Remarks may follow the numbers.
            width = len(list(takewhile(lambda cell: quantity(cell, "V") is not None, row)))
            if width >= 3:
                return _table(lines, at, delimiter, width)
    return None


def _refuse_empty_channel(above: Sequence[str], row: list[str], delimiter: str) -> None:
    if any(cell and number(cell) is None for cell in row):
        return  # a line of the header
    if all(cells.level(cell) is not None for cell in row[1:] if cell):
        return  # levels, not volts
    column = row.index("")
    header = [found for line in above if len(found := cells.split(line, delimiter)) >= len(row)]
    if header and any(map(_VOLTS.fullmatch, header[-1])):
        unit = header[-1][column]
        name = header[-2:][0][column] if unit.isalpha() or not unit else unit
        if name:
            raise CliError(f"line {len(above) + 1}: the column {quoted(name)} is empty; delete it")


def _table(lines: Sequence[str], at: int, delimiter: str, width: int) -> Table | None:
    above = [cells.split(line, delimiter) for line in lines[:at]]
    header = [row for row in above if len(row) >= width][-2:]
    if not header or "logic" in header[-1]:
        return None
    rows = [cells.split(line, delimiter) for line in lines[at:] if not cells.is_remark(line)]
    columns = list(zip(*(row[:width] for row in rows if len(row) >= width), strict=True))[1:]
    analogue = sum(any(cells.level(cell) is None for cell in column) for column in columns)
    marked = [found for cell in header[-1] if (found := _VOLTS.fullmatch(cell))]
    is_marked = len(marked) >= width - 1
    if not (analogue and is_marked) and not analogue == len(columns) >= 3:
        return None
    has_units = is_marked and not any(found.lastgroup for found in marked)
    return Table(delimiter, at, width, header if has_units else header[-1:])


class ScopeCapture(Capture):
    def __init__(
        self,
        table: Table,
        above: Sequence[str],
        blocks: Iterator[tuple[int, str]],
        rate: float | None,
        time_unit: str | None,
    ) -> None:
        super().__init__()
        self._table, self._blocks = table, blocks
        labels, units = table.header[0], table.header[-1]
        self._has_axis = bool(_AXIS.match(labels[0]))
        for k, label in enumerate(labels[self._has_axis : table.width], 1):
            found = _VOLTS.fullmatch(label)
            self.names.append((found["name"] or found["named"] or f"CH{k}") if found else label)
        if any(map(_SETTING.match, self.names)):
            raise CliError(f"line {table.first_row + 1}: more columns than the header has channels")

        # Rigol numbers the rows, or has no such column, and gives the step in the header.
        steps = [found[1] for label in labels if (found := _STEP.fullmatch(label))]
        steps += [b for a, b in zip(labels, units, strict=False) if a.lower() == "increment"]
        step = quantity(steps[0], "s") if steps else None
        rate = rate or (1 / step if step and step > 0 else stated_rate(above))
        self.sample_ns = 1e9 / rate if rate else None
        is_counted = "increment" in map(str.lower, labels) or not self._has_axis
        unit = time_unit or ("samples" if is_counted else unit_in(units[0]) or "s")
        if unit != "samples" and self._has_axis:
            self._unit_ns = NS_PER[unit]
        elif self.sample_ns:
            self._unit_ns = self.sample_ns
        else:
            raise CliError(
                f"line {table.first_row + 1}: no times and no sample rate; pass one: --rate 24M"
            )
        for label, unit in zip(labels[table.width :], units[table.width :], strict=False):
            if _VOLTS.fullmatch(unit):
                self.note(f"The column {quoted(label)} is empty, so it is left out.")
        self.note(f"A wire is taken to go high above {_HIGH_V} V and low below {_LOW_V} V.")

    def _row(self, at: int, line: str) -> list[float] | None:
        delimiter, width = self._table.delimiter, self._table.width
        try:
            values = list(map(float, line.rstrip(delimiter + " ").split(delimiter)))
            if len(values) == width and math.isfinite(sum(values)):
                return values
        except ValueError:
            pass
        row = cells.split(line, delimiter)
        if not row or (cells.is_remark(line) and number(row[0]) is None):
            return None
        values = [value for cell in row[:width] if (value := quantity(cell, "V")) is not None]
        if len(values) < width or len(row) > len(self._table.header[0]):
            raise CliError(
                f"line {at}: {quoted(line)} is not {width} numbers; "
                "the file is cut short or damaged"
            )
        return values

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        columns = [(wire + self._has_axis, 1 << k) for k, wire in enumerate(wires)]
        lowest, highest = [math.inf] * self._table.width, [-math.inf] * self._table.width
        state, last, count, now, start = 0, -1, 0, -math.inf, 0.0
        for first, text in self._blocks:
            times, states, rows = [], [], []
            for at, line in enumerate(text.split("\n"), first):
                if (row := self._row(at, line)) is None:
                    continue
                rows.append(row)
                time = (row[0] if self._has_axis else count) * self._unit_ns
                if time < now or abs(time) >= LATEST_NS:
                    raise CliError(f"line {at}: the time goes back, or is over a day")
                if time == now:
                    self.times_are_rounded()
                now, start, count = time, start if count else time, count + 1
                for column, bit in columns:
                    if row[column] > _HIGH_V:
                        state |= bit
                    elif row[column] < _LOW_V:
                        state &= ~bit
                if state != last:
                    times.append(round(time))
                    states.append(last := state)
            for column, volts in enumerate(zip(*rows, strict=True)):
                lowest[column] = min(lowest[column], *volts)
                highest[column] = max(highest[column], *volts)
            if times:
                yield times, states
        if now > start:
            step_ns = (now - start) / (count - 1)
            self.check_rate(step_ns, is_every_sample=True)
            self.sample_ns = self.sample_ns or step_ns
        for wire in wires:
            low, high = lowest[wire + self._has_axis], highest[wire + self._has_axis]
            if high - low > _SWING_V and (high <= _HIGH_V or low >= _LOW_V):
                self.note(
                    f"{self.names[wire]} moves only from {low:g} to {high:g} V, so it has no "
                    "edges; check the probe's attenuation and that the coupling is DC."
                )
