"""Moves texts that are seldom needed into a file, from which a board reads one when it must."""

import ast
from collections.abc import Iterator

from .editing import Source, live

FILE = "mbi_drivers/messages.txt"
_READER = "mbi_drivers.ports"
_SHORTEST = 11  # MicroPython interns a shorter text, which takes less heap than a call to fetch it
_SHORTEST_OFTEN = 24  # in an AttributeError, which dir() and hasattr() raise many times
_SHORTEST_NAMED = 60
# An error with no arguments keeps its type even where there is no heap, as in an interrupt.
_READER_SOURCE = b"""
def _text(at, is_format=False):
    try:
        with open(__file__[:__file__.rfind("/ports")] + "/messages.txt") as file:
            file.seek(at)
            return file.readline()[:-1].replace("\\r", "\\n")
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
        formats = [each.left for each in live(source.tree) if isinstance(each, ast.BinOp)]
        for node, text in {**dict(_in_messages(source)), **dict(_named(source))}.items():
            if text not in starts:
                starts[text], file = len(file), file + text.replace("\n", "\r").encode() + b"\n"
            is_format = node in formats or isinstance(node, ast.Name)
            source.replace(node, f"_text({starts[text]}{', 1' * is_format})")
    return [Source(each.path, each.edited()) for each in sources], file


def with_reader(module: str, text: bytes) -> bytes:
    """At its end, so that no line moves."""
    if module == _READER:
        return text + _READER_SOURCE
    return text + f"from {_READER} import _text\n".encode() * (b"(_text(" in text)


def _in_messages(source: Source) -> Iterator[tuple[ast.expr, str]]:
    """In a `raise`, a print() or a repr."""
    for holder in live(source.tree):
        match holder:
            case ast.Raise() | ast.Call(ast.Name("print")) | ast.FunctionDef("__repr__"):
                code = ast.unparse(holder)
                shortest = _SHORTEST_OFTEN if "AttributeError" in code else _SHORTEST
                for node in () if "MemoryError" in code else ast.walk(holder):
                    match node:
                        case ast.Constant(str(text)) if len(text) >= shortest:
                            yield node, text


def _named(source: Source) -> Iterator[tuple[ast.expr, str]]:
    """Each use of a long text that has a private name, as PIO's programs have."""
    at_load = [each for each in live(source.tree, False) if isinstance(each, ast.Name)]
    raises = [ast.unparse(each) for each in live(source.tree) if isinstance(each, ast.Raise)]
    for statement in source.tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Constant(str(text))) if name[0] == "_":
                is_early = sum(each.id == name for each in at_load) > 1
                needs_no_heap = any("MemoryError" in each and name in each for each in raises)
                if len(text) >= _SHORTEST_NAMED and not is_early and not needs_no_heap:
                    source.replace(statement, "pass")
                    for node in live(source.tree):
                        if isinstance(node, ast.Name) and node.id == name and node not in at_load:
                            yield node, text
