"""Cells as analysers write them, and as spreadsheets write them back."""

import csv
import re

from ...common.quantities import number

_WORDS = {"true": 1, "false": 0, "high": 1, "low": 0}
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")


def split(line: str, delimiter: str) -> list[str]:
    """Without the empty cells that a spreadsheet pads a row with."""
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split() if delimiter == " " else line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def level(cell: str) -> int | None:
    value = _WORDS.get(cell.lower(), number(cell))
    return int(value) if value is not None and value in (0, 1) else None


def is_remark(line: str) -> bool:
    """A comment or a blank row."""
    text = line.lstrip(' \t,"')
    return not text or (text.startswith((";", "#", "//")) and not _SPREADSHEET_ERROR.match(text))
