"""Reads text in blocks of whole lines, whatever its encoding and line ends."""

import codecs
import io
import zlib
from collections.abc import Iterator
from typing import IO

from ...common import CliError
from ...common.text_encoding import wide_encoding

_BLOCK = 1 << 16
_LONGEST_LINE = 1 << 20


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
            # Only titles and names can be in a legacy code page, so no data is replaced.
            letters = codecs.getincrementaldecoder(wide_encoding(data) or "utf-8-sig")("replace")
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
