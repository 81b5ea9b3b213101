"""Puts numbers in place of their names, even between modules: a board keeps every name."""

import ast
import contextlib
from collections.abc import Iterable

from .editing import Source, live

_PORTS = "mbi_drivers.ports"


def _of_the_platform(platform: str) -> dict[tuple[str, str], int]:
    """What ports/__init__.py would find out. CircuitPython's build serves every MCU."""
    answers = {"HAS_PIO_LOOPS": platform == "rp2", "IS_ESP32": platform == "esp32"}
    answers |= {"SENDS_IN_BACKGROUND": platform != "circuitpython", "SEARCHES_BASES": True}
    if platform != "circuitpython":
        answers["IS_RP2"] = platform == "rp2"
    return {(_PORTS, name): answer for name, answer in answers.items()}


def _definitions(source: Source) -> Iterable[tuple[ast.Assign, str, int]]:
    """Each `NAME = number`, with or without const()."""
    values: dict[str, object] = {"__builtins__": {}, "const": int}
    for node in source.tree.body:
        match node:
            case ast.Assign([ast.Name(name)], value) if name.isupper():
                with contextlib.suppress(NameError, AttributeError, TypeError):
                    number = eval(compile(ast.Expression(value), source.path, "eval"), values)
                    # MicroPython would keep a larger one on the heap once for each module.
                    if type(number) is int and (
                        abs(number) < 1 << 30 or "const" in ast.dump(value)
                    ):
                        values[name] = number
                        yield node, name, number


def fold(sources: list[Source], platform: str) -> list[Source]:
    known = _of_the_platform(platform)
    known |= {(each.name, name): n for each in sources for _, name, n in _definitions(each)}
    for source in sources:
        numbers = {name: n for (module, name), n in known.items() if module == source.name}
        gone: set[ast.AST] = set()
        for node, name, number in _definitions(source):
            source.replace(node, "pass" if name[0] == "_" else f"{name} = {number}")
            gone.update(ast.walk(node))
        for each in live(source.tree):
            if isinstance(each, ast.ImportFrom):
                numbers |= _take_from(source, each, known)
        for each in ast.walk(source.tree):
            is_used = isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)
            if isinstance(each, ast.Name) and is_used and each.id in numbers and each not in gone:
                source.replace(each, str(numbers[each.id]))
    return [Source(each.path, each.edited()) for each in sources]


def _take_from(
    source: Source, node: ast.ImportFrom, known: dict[tuple[str, str], int]
) -> dict[str, int]:
    """The numbers that it imports, which it then need not."""
    origin = source.origin(node)
    numbers = {
        a.asname or a.name: known[origin, a.name] for a in node.names if (origin, a.name) in known
    }
    rest = [a for a in node.names if (origin, a.name) not in known and a.name != "const"]
    if len(rest) < len(node.names):
        source.replace(
            node, ast.unparse(ast.ImportFrom(node.module, rest, node.level)) if rest else "pass"
        )
    return numbers
