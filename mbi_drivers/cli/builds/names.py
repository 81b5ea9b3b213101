"""Drops the names that only a compiler needs. A board keeps every name that it has ever read."""

import ast
import string

_Function = ast.FunctionDef | ast.AsyncFunctionDef


def drop_names(module: ast.Module) -> None:
    """Those of private constants and of local variables. No traceback or caller sees either."""
    _Constants().visit(module)
    classes = [node for node in ast.walk(module) if isinstance(node, ast.ClassDef)]
    for body in [module.body] + [each.body for each in classes]:
        for function in body:
            if isinstance(function, _Function):
                _shorten_variables(function)


class _Constants(ast.NodeTransformer):
    """Does what the board's compiler would do with `_NAME = const(value)`."""

    def __init__(self) -> None:
        self._values: dict[str, ast.expr] = {}

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        self.generic_visit(node)
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                if name.startswith("_"):
                    self._values[name] = value
                    return None
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self._values.get(node.id, node)


def _shorten_variables(function: _Function) -> None:
    inside = [node for statement in function.body for node in ast.walk(statement)]
    names = [node for node in inside if isinstance(node, ast.Name)]
    assigned = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    # Any name that is also bound in some other way stays.
    kept = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
    for node in inside:
        if isinstance(node, ast.Global | ast.Nonlocal):
            kept.update(node.names)
        elif isinstance(node, ast.alias):
            kept.add(node.asname or node.name)
        elif isinstance(node, ast.ExceptHandler | _Function) and node.name:
            kept.add(node.name)
        elif isinstance(node, ast.ClassDef):
            return  # what its body assigns are attributes
    taken = kept | {node.id for node in names}
    letters = (letter for letter in string.ascii_letters if letter not in taken)
    short = dict(zip(sorted(assigned - kept), letters))
    for node in names:
        node.id = short.get(node.id, node.id)
