"""Reads a user's Python file, however an editor or a shell saved it."""

import ast
import codecs
import linecache
import re
from contextlib import suppress
from pathlib import Path
from types import CodeType

from .text_encoding import wide_encoding

_MARK, _UNKNOWN_LETTER = "\ufeff", "\ufffd"
_LINE_END = re.compile(r"\r\n?|\n")
# As Python has it: a comment on line 1, or on line 2 after a line with no code.
_CODING_LINE = re.compile(
    r"\A((?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*)([-\w.]+)",
    re.ASCII,
)


def source_text(data: bytes, name: str) -> str:
    """Encoded as UTF-8, it is what a board can read. Raises SyntaxError or ValueError."""
    encoding = wide_encoding(data)
    try:
        text: str | None = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = None if encoding or b"\0" in data else _from_code_page(data, name)
    if text is None or "\0" in text:
        raise ValueError(f"{Path(name).name} is not a script: give a Python file, saved as UTF-8")
    # The bytes outrank a coding line, which editors leave as it is when they change the encoding.
    return _CODING_LINE.sub(r"\1utf-8", text.lstrip(_MARK))


def lines(text: str) -> list[str]:
    return _LINE_END.split(text)


def compiled(data: bytes, name: str) -> CodeType:
    text = source_text(data, name)
    # Or a traceback would read the file again, as UTF-8.
    linecache.cache[name] = (len(text), None, [line + "\n" for line in lines(text)], name)
    return compile(text, name, "exec", dont_inherit=True)


def needs_converting(data: bytes) -> bool:
    """Whether a board would refuse these bytes at their first line."""
    return data.startswith(codecs.BOM_UTF8) or bool(wide_encoding(data))


def _from_code_page(data: bytes, name: str) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    if declared := _CODING_LINE.match(data.decode("latin-1")):
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[2])
    # The code page cannot be told from the bytes, which matters only where the program sees them.
    text = data.decode(errors="replace")
    if line := _first_unknown_letter_in_code(text, name):
        raise SyntaxError(
            "this line is not UTF-8, and its code page is unknown: save the file as UTF-8, or "
            "begin it with a line such as `# coding: cp1252`",
            (name, line, None, None),
        )
    return text


def _first_unknown_letter_in_code(text: str, name: str) -> int | None:
    """Its line. Comments and docstrings do not count."""
    try:
        nodes = list(ast.walk(ast.parse(text, name)))
    except SyntaxError as error:
        if _UNKNOWN_LETTER not in error.msg:
            raise
        return error.lineno
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    strings = [node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    return min(
        (each.lineno for each in strings if _UNKNOWN_LETTER in str(each.value)), default=None
    )
