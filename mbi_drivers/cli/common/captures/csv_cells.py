"""Cells as analysers write them, and as spreadsheets write them back."""

import csv
import re

_WORDS = {"true": 1, "false": 0, "high": 1, "low": 0}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})*(?P<rest>\1\d{3}|(?!\1)[.,]\d+)")
_TIDY = str.maketrans("−", "-", " '\u00a0\u202f\u2019")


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


def number(cell: str) -> float | None:
    """A lone comma or point is the decimal mark. Only 1,234,567 and 1.234,5 are grouped."""
    if len(cell) > 60:
        return None
    cell = cell.translate(_TIDY)
    if found := _GROUPED.fullmatch(cell):
        cell = cell.replace(found[1], "")
    cell = cell.replace(",", ".")
    return float(cell) if _NUMBER.fullmatch(cell) else None


def level(cell: str) -> int | None:
    value = _WORDS.get(cell.lower(), number(cell))
    return int(value) if value is not None and value in (0, 1) else None


def is_remark(line: str) -> bool:
    """A comment or a blank row."""
    text = line.lstrip(' \t,"')
    return not text or text.startswith((";", "#", "//"))
