"""Changes device source so that every line keeps its number."""

import ast
import importlib.util
from collections.abc import Iterator
from itertools import accumulate


class Source:
    """A module's text and tree. Edits must not overlap, and are made by `edited()`."""

    def __init__(self, path: str, text: bytes) -> None:
        self.path, self.name, self.tree = path, module_name(path), ast.parse(text, path)
        self._text, self._edits = text, list[tuple[int, int, bytes]]()
        self._line_starts = [0, 0, *accumulate(map(len, text.splitlines(keepends=True)))]

    def replace(self, node: ast.stmt | ast.expr, new: str) -> None:
        assert node.end_lineno and node.end_col_offset is not None
        start = self._line_starts[node.lineno] + node.col_offset
        end = self._line_starts[node.end_lineno] + node.end_col_offset
        lines = "\n" * (node.end_lineno - node.lineno)
        new = f"({new}{lines})" if isinstance(node, ast.expr) else new + lines
        self._edits.append((start, end, new.encode()))

    def edited(self) -> bytes:
        text = self._text
        for start, end, new in sorted(self._edits, reverse=True):
            text = text[:start] + new + text[end:]
        return text

    def origin(self, node: ast.ImportFrom) -> str:
        """The full name of the module that it imports from."""
        package = self.path.rpartition("/")[0].replace("/", ".")
        return importlib.util.resolve_name("." * node.level + (node.module or ""), package)


def module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def live(node: ast.AST, enter_scopes: bool = True) -> Iterator[ast.AST]:
    """All below it, but for the branches of `if True` and `if False` that are not compiled."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.If) and isinstance(node.test, ast.Constant):
        children = list(node.body if node.test.value else node.orelse)
    for child in children:
        yield child
        is_scope = isinstance(
            child, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.Lambda
        ) or hasattr(child, "generators")
        if enter_scopes or not is_scope:
            yield from live(child, enter_scopes)
