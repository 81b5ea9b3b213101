"""Tells the forms of Unicode apart by a file's first bytes."""

import codecs

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32 under its codec's name; None for UTF-8 and the legacy code pages."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    for name, high_bytes in (("utf-16-le", start[1:64:2]), ("utf-16-be", start[0:64:2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return name
    return None
