"""Reads the CSV of sigrok, PulseView and Saleae Logic, also after a spreadsheet has saved it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...common import CliError
from ...common.quantities import number as number_in
from . import bus_column
from . import csv_cells as cells
from .capture import CACHED, LATEST_NS, Batch, Capture, quoted
from .csv_header import Layout

_CACHED_LENGTH = 1024


class CsvCapture(Capture):
    def __init__(
        self, layout: Layout, first_rows: Sequence[str], blocks: Iterator[tuple[int, str]]
    ) -> None:
        super().__init__()
        self._layout, self._blocks = layout, blocks
        self.names = layout.names
        self._has_rows = False
        self.sample_ns = 1e9 / layout.rate if layout.rate else None
        self._first_rows = first_rows
        self.has_bus_column = layout.has_bus_column

    def _find_radix(self, wires: Sequence[int]) -> int:
        layout = self._layout
        if radix := self.radix or layout.radix:
            return radix
        at = layout.columns[0]
        rows = (cells.split(line, layout.delimiter) for line in self._first_rows)
        column = [row[at] for row in rows if at < len(row)]
        radix, is_in_doubt = bus_column.likeliest_radix(column, wires)
        if is_in_doubt:
            self.note(
                f"The file does not state its numbers' base. Base {radix} fits best; "
                "if that is wrong, pass --radix bin, oct, dec or hex."
            )
        return radix

    def _compare_rate(self, lines: Sequence[str], column: int) -> None:
        layout = self._layout
        rows = [row for line in lines if len(row := cells.split(line, layout.delimiter)) > column]
        times = [time for row in rows if (time := layout.time(row.pop(column))) is not None]
        steps = [(b - a) * layout.unit_ns for a, b in pairwise(times)]
        if steps and min(steps) > 0:
            # An export of the changes alone has no two rows alike, and may have any long step.
            has_repeats = sum(a == b for a, b in pairwise(rows)) > 1
            self.check_rate(min(steps), has_repeats and max(steps) < 1.01 * min(steps))

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        layout = self._layout
        if layout.has_bus_column:
            layout.radix = self._find_radix(wires)
        if layout.rate and layout.time_column is not None:
            self._compare_rate(self._first_rows, layout.time_column)
        delimiter, unit_ns, origin = layout.delimiter, layout.unit_ns, layout.origin
        is_timed, latest = layout.time_column is not None, LATEST_NS / unit_ns
        # Few rows differ in anything but their time, so each is parsed once.
        known: dict[str, int] = {}
        last, now = -1, -latest if is_timed else -1.0
        for first, text in self._blocks:
            times, states = [], []
            for number, line in enumerate(text.split("\n"), first):
                if is_timed:
                    head, _, key = line.partition(delimiter)
                    try:
                        state, time = known[key], float(head.replace(",", ".").strip('"'))
                    except (KeyError, ValueError):
                        state = -1
                else:
                    key, state, time = line, known.get(line, -1), now + 1
                if state < 0:
                    row = self._parse(number, line, wires)
                    if row is None:
                        continue
                    state, time = row[0], row[1] if is_timed else now + 1
                    if self._can_cache(line) and len(known) < CACHED:
                        known[key] = state
                if not now < time < latest:
                    self._check_time(number, now, time, is_change=state != last)
                now = time
                if state != last:
                    times.append(round((time - origin) * unit_ns))
                    states.append(last := state)
            if times:
                yield times, states

    def _can_cache(self, line: str) -> bool:
        """Whether the text up to the first delimiter is the whole time, if there is a time."""
        column, head = self._layout.time_column, line.partition(self._layout.delimiter)[0]
        is_whole = column == 0 and bool(head) and head.count('"') != 1
        return len(line) < _CACHED_LENGTH and (column is None or is_whole)

    def _parse(self, number: int, line: str, wires: Sequence[int]) -> tuple[int, float] | None:
        """The levels and the time; None for a comment or a blank row."""
        layout = self._layout
        row = cells.split(line, layout.delimiter)
        first = next(filter(None, row), "")
        if not first or (cells.is_remark(line) and number_in(first) is None):
            return None
        has_every_column = line.count(layout.delimiter) + 1 >= layout.width
        for wire in wires if has_every_column and not self._has_rows else ():
            if not any(row[layout.columns[wire] :][:1]):
                raise CliError(
                    f"line {number}: the column {quoted(self.names[wire])} is empty; if that wire "
                    "was not recorded, delete the column or leave it out, as in --map OE=none"
                )
        # A column of remarks may be empty, so only the columns in use must be there.
        needed = max(layout.time_column or 0, *(layout.columns[wire] for wire in wires)) + 1
        is_short = (
            len(row) < needed or max(len(row), line.count(layout.delimiter) + 1) < layout.width
        )
        if is_short or len(row) > layout.width:
            why = "; the file is cut short or damaged" if is_short else ""
            raise CliError(
                f"line {number}: {quoted(line)} has {len(row)} of {layout.width} columns{why}"
            )
        self._has_rows = True
        state = 0
        for k, wire in enumerate(wires):
            cell = row[layout.columns[wire]]
            level = self._bit(number, cell, wire) if layout.radix else cells.level(cell)
            if level is None:
                name = quoted(self.names[wire])
                raise CliError(f"line {number}: {name} is {quoted(cell)}, not 0 or 1")
            state |= level << k
        if layout.time_column is None:
            return state, 0.0
        time = layout.time(cell := row[layout.time_column])
        if time is None:
            raise CliError(f"line {number}: the time {quoted(cell)} is not a number")
        return state, time

    def _bit(self, number: int, cell: str, bit: int) -> int:
        radix = self._layout.radix or 0
        if (value := bus_column.value(cell, radix)) is None:
            raise CliError(
                f"line {number}: {quoted(cell)} is no number in base {radix}; "
                "if the column is in another base, pass --radix"
            )
        return value >> bit & 1

    def _check_time(self, number: int, now: float, time: float, is_change: bool) -> None:
        if not abs(time * self._layout.unit_ns) < LATEST_NS:
            raise CliError(f"line {number}: the time {time:g} is not within a day of the start")
        if time < now:
            raise CliError(
                f"line {number}: the time goes back from {now:g} to {time:g}; "
                "were the rows sorted, or saved with thousands separators?"
            )
        if is_change:
            self.times_are_rounded()
