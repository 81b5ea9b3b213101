"""Reads the wiring that a board file passes to the package."""

import ast
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parents[1] / "boards"


def arguments(board: str) -> dict[str, Any]:
    """The keyword arguments of all the file's calls, such as `clk` and `address`."""
    tree = ast.parse((FOLDER / f"{board}.py").read_text(encoding="utf-8"))
    return {
        node.arg: eval(ast.unparse(node.value), {})
        for node in ast.walk(tree)
        if isinstance(node, ast.keyword) and node.arg
    }
