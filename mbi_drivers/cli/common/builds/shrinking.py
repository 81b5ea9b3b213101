"""Saves heap on CircuitPython, which compiles source on the board and keeps every name in it."""

import ast
import builtins
from string import ascii_letters

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_ANSWERS = {
    f"RUNTIME {operator} {runtime!r}": (runtime == "circuitpython") == (operator == "==")
    for runtime in ("circuitpython", "micropython", "cpython")
    for operator in ("==", "!=")
}


class _OneRuntime(ast.NodeTransformer):
    """Keeps only CircuitPython's side of a plain test of RUNTIME."""

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        answer = _ANSWERS.get(ast.unparse(node.test))
        return node if answer is None else (node.body if answer else node.orelse) or [ast.Pass()]

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        answer = _ANSWERS.get(ast.unparse(node.test))
        return node if answer is None else node.body if answer else node.orelse


class _Numbers(ast.NodeTransformer):
    """Puts each private const() in place of its name, as MicroPython's compiler does."""

    def __init__(self) -> None:
        self._values: dict[str, ast.expr] = {}

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        self.generic_visit(node)
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value]), col_offset=0):
                if name.startswith("_"):
                    self._values[name] = value
                    return None
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self._values.get(node.id, node)


def _bound_otherwise(tree: ast.AST) -> set[str]:
    """The names that something other than an assignment gives a meaning to."""
    names = set()
    for node in ast.walk(tree):
        match node:
            case ast.arg(name) | ast.FunctionDef(name) | ast.AsyncFunctionDef(name):
                names.add(name)
            case ast.ClassDef(name) | ast.ExceptHandler(name=str(name)):
                names.add(name)
            case ast.alias(name, other):
                names.add(other or name.partition(".")[0])
            case ast.Global(shared) | ast.Nonlocal(shared):
                names.update(shared)
    return names


def _assigned(statement: ast.AST) -> set[str]:
    """The names that it assigns in its own scope."""
    if isinstance(statement, ast.Name) and isinstance(statement.ctx, ast.Store):
        return {statement.id}
    if isinstance(statement, _Function | ast.ClassDef | ast.Lambda | ast.comprehension):
        return set()
    return set().union(*map(_assigned, ast.iter_child_nodes(statement)))


def _shorten_locals(node: ast.AST, outer: set[str]) -> None:
    """Gives every function's variables the same few letters. `outer` are the names it may not."""
    if not isinstance(node, _Function):
        for child in ast.iter_child_nodes(node):
            _shorten_locals(child, outer)
        return
    inside = [each for statement in node.body for each in ast.walk(statement)]
    if any(isinstance(each, ast.ClassDef) for each in inside):
        return  # its variables are attributes
    names = [each for each in inside if isinstance(each, ast.Name)]
    kept = _bound_otherwise(node) | outer
    variables = dict.fromkeys(each.id for each in names if isinstance(each.ctx, ast.Store))
    taken = kept | {each.id for each in names}
    letters = (letter for letter in ascii_letters if letter not in taken)
    short = dict(zip((name for name in variables if name not in kept), letters))
    for each in names:
        each.id = short.get(each.id, each.id)


def shrink(module: ast.Module) -> None:
    """Arguments, attributes and functions keep their names, so callers see no difference."""
    _OneRuntime().visit(module)
    _Numbers().visit(module)
    outer = _assigned(module) | set(dir(builtins))
    for node in module.body:
        outer |= (
            {node.name} if isinstance(node, _Function | ast.ClassDef) else _bound_otherwise(node)
        )
    _shorten_locals(module, outer)
    if not any(isinstance(node, ast.Name) and node.id == "const" for node in ast.walk(module)):
        for node in list(module.body):
            if isinstance(node, ast.ImportFrom):
                node.names = [each for each in node.names if each.name != "const"]
                if not node.names:
                    module.body.remove(node)
