"""Cuts from device code what a board has no use for."""

import ast
import re

from .names import drop_names


def for_runtime(source: bytes, runtime: str) -> bytes:
    """With each question about RUNTIME answered, so that the other runtimes' code is left out."""

    def answer(found: re.Match[bytes]) -> bytes:
        return b"%r" % ((found[2] == runtime.encode()) == (found[1] == b"=="))

    return re.sub(rb'\bRUNTIME ([=!]=) "(\w+)"', answer, source)


def folded(source: bytes) -> bytes:
    """With the same line numbers, but mpy-cross now leaves out what only type checkers read."""
    source = re.sub(rb"(?m)^TYPE_CHECKING = False", b"", source)
    return re.sub(rb"(?m)^( *)if TYPE_CHECKING:", rb"\1if False:", source)


class _Stripper(ast.NodeTransformer):
    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        test = ast.unparse(node.test)
        if test in ("TYPE_CHECKING", "False"):
            return node.orelse
        return node.body if test == "True" else node

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
            # unparse() would bracket these, and then the board builds a tuple on the heap.
            node.value = ast.Name(", ".join(map(ast.unparse, node.value.elts)))
        return None if ast.unparse(node.targets[0]) == "TYPE_CHECKING" else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    visit_AsyncFunctionDef = visit_FunctionDef  # noqa: N815


def stripped(source: str, name: str = "<source>") -> str:
    """Without comments, docstrings and annotations, which a board would spend its time reading.

    Not for the native kernels, whose annotations are code.
    """
    tree = ast.parse(source, name)
    drop_names(tree)
    lines = ast.unparse(_Stripper().visit(tree)).splitlines()
    depths = ((len(line) - len(line.lstrip())) // 4 for line in lines)
    return "".join(f"{' ' * depth}{line.lstrip()}\n" for depth, line in zip(depths, lines) if line)
