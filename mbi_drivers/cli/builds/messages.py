"""Moves the texts of errors into a file, from which a board reads one when it raises."""

import ast

from .editing import Source, live

FILE = "mbi_drivers/messages.txt"
READER = "mbi_drivers.ports"
_SHORTEST = 24  # a shorter text takes less heap than the call that would fetch it
# An error with no arguments keeps its type even where there is no heap, as in an interrupt.
READER_SOURCE = b"""
def _text(at, is_format=False):
    try:
        with open(__file__[:__file__.rfind("/")] + "/messages.txt") as file:
            file.seek(at)
            return file.readline()[:-1]
    except MemoryError:
        if is_format:
            raise
        return "the heap is too full to read the cause"
"""


def extract(sources: list[Source]) -> tuple[list[Source], bytes]:
    """The sources, which then call `_text`, and the file. MemoryError's texts stay in the code."""
    starts: dict[str, int] = {}
    file = b""
    for source in sources:
        for statement in live(source.tree):
            if isinstance(statement, ast.Raise) and "MemoryError" not in ast.unparse(statement):
                nodes = list(ast.walk(statement))
                formats = [each.left for each in nodes if isinstance(each, ast.BinOp)]
                for node in nodes:
                    match node:
                        case ast.Constant(str(text)) if len(text) >= _SHORTEST and "\n" not in text:
                            if text not in starts:
                                starts[text], file = len(file), file + text.encode() + b"\n"
                            source.replace(
                                node, f"_text({starts[text]}{', 1' * (node in formats)})"
                            )
    return [Source(each.path, each.edited()) for each in sources], file
