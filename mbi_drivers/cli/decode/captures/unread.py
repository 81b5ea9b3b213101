"""Names the formats that are not read, and the export to use in their place."""

from collections.abc import Collection
from pathlib import PurePath

_SAL = "a Saleae Logic 2 session (.sal); in Logic 2, export the raw data as CSV"
_SPREADSHEET = "a spreadsheet; save it as CSV"
_MEMBERS = {"meta.json": _SAL, "[Content_Types].xml": _SPREADSHEET, "content.xml": _SPREADSHEET}
_SUFFIXES = {
    ".logicdata": "a Saleae Logic 1 session; in Logic, export the data as VCD or CSV",
    ".kvdat": "a KingstVIS session; in KingstVIS, export the data as CSV",
    ".scana": "a ScanaStudio workspace; in ScanaStudio, export the samples as CSV",
    ".dwf3work": "a WaveForms workspace; in WaveForms, export the acquisition as CSV",
    ".wfm": "an oscilloscope's own waveform file; save the waveform as CSV",
    ".fst": "an FST dump; convert it with GTKWave's fst2vcd",
    ".xls": _SPREADSHEET,
}


def by_start(start: bytes) -> str | None:
    if start.startswith(b"<SALEAE>"):
        return "a Saleae Logic 2 binary export; export the raw data as CSV instead"
    return None


def by_members(names: Collection[str]) -> str:
    other = "a zip archive, but no sigrok session or DSView file; unpack the capture from it"
    return next((what for name, what in _MEMBERS.items() if name in names), other)


def by_name(path: str) -> str | None:
    """Only for a file that could not be read: a name proves nothing."""
    return _SUFFIXES.get(PurePath(path).suffix.lower())
