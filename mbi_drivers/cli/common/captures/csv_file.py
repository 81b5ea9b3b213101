"""Reads the CSV of sigrok, PulseView and Saleae Logic, also after a spreadsheet has saved it."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

from .. import CliError
from . import csv_cells as cells
from .capture import CACHED, LATEST_NS, Batch, Capture, quoted
from .csv_header import find_layout

_HEADER_LINES = 300
_HEADER_CHARACTERS = 1 << 18
_CACHED_LENGTH = 1024


class CsvCapture(Capture):
    def __init__(
        self, blocks: Iterator[tuple[int, str]], rate: float | None, time_unit: str | None
    ) -> None:
        super().__init__()
        start = ""
        for _, text in blocks:
            start += text
            if start.count("\n") > _HEADER_LINES or len(start) > _HEADER_CHARACTERS:
                break
        lines = start.split("\n", _HEADER_LINES)
        self._layout = layout = find_layout(lines[:_HEADER_LINES], rate, time_unit)
        self._blocks = chain([(layout.first_row + 1, "\n".join(lines[layout.first_row :]))], blocks)
        self.names = layout.names
        self.sample_ns = 1e9 / layout.rate if layout.rate else None

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        layout = self._layout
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
        if not first or (cells.is_remark(line) and cells.number(first) is None):
            return None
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
        state = 0
        for k, wire in enumerate(wires):
            cell = row[layout.columns[wire]]
            level = cells.level(cell)
            if level is None:
                name = quoted(self.names[wire])
                raise CliError(f"line {number}: {name} is {quoted(cell)}, not 0 or 1")
            state |= level << k
        if layout.time_column is None:
            return state, 0.0
        time = cells.number(cell := row[layout.time_column])
        if time is None:
            raise CliError(f"line {number}: the time {quoted(cell)} is not a number")
        return state, time

    def _check_time(self, number: int, now: float, time: float, is_change: bool) -> None:
        if not abs(time * self._layout.unit_ns) < LATEST_NS:
            raise CliError(f"line {number}: the time {time:g} is not within a day of the start")
        if time < now:
            raise CliError(
                f"line {number}: the time goes back from {now:g} to {time:g}; "
                "were the rows sorted, or saved with thousands separators?"
            )
        if is_change:
            # The rows still give the order of the edges, which is all that the data needs.
            self.sample_ns = math.inf
            self.note("Some rows have the same time, as if rounded, so no timing is checked.")
