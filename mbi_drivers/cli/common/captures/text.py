"""Reads text in blocks of whole lines, whatever its encoding and line ends."""

import codecs
import io
import zlib
from collections.abc import Iterator
from typing import IO

from .. import CliError

_BLOCK = 1 << 16
_LONGEST_LINE = 1 << 20
# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    for name, high_bytes in (("utf-16-le", start[1:64:2]), ("utf-16-be", start[0:64:2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return name
    # Only titles and names can be in a legacy code page, so replacing its letters loses no data.
    return "utf-8-sig"


def blocks(file: IO[bytes]) -> Iterator[tuple[int, str]]:
    """Yield (the number of the first line, text). Only the last may lack its line end."""
    line, rest, decoder = 1, "", None
    while True:
        try:
            # read1 hands over what precedes a fault in a gzip stream, so the line is right.
            data = getattr(file, "read1", file.read)(_BLOCK)
        except EOFError:
            raise CliError(
                f"line {line}: the gzip data ends early; the file is cut short"
            ) from None
        except (OSError, zlib.error) as error:
            raise CliError(f"line {line}: the file is damaged ({error})") from None
        if decoder is None:
            letters = codecs.getincrementaldecoder(_encoding(data))("replace")
            decoder = io.IncrementalNewlineDecoder(letters, translate=True)
        text = rest + decoder.decode(data, final=not data)
        if "\0" in text:
            line += text.count("\n", 0, text.index("\0"))
            raise CliError(f"line {line}: binary data; export the capture as VCD, CSV or .sr")
        end = text.rfind("\n") + 1 if data else len(text)
        text, rest = text[:end], text[end:]
        if text:
            yield line, text
            line += text.count("\n")
        if len(rest) > _LONGEST_LINE:
            raise CliError(f"line {line}: over a million characters long, so not a capture")
        if not data:
            return
