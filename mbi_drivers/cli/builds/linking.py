"""Joins modules as layout.py says, and points their imports at each other's new places.

In a group, the lines of the nth file are numbered from 1000 n. A traceback lists the files so.
"""

import ast
import builtins
import graphlib
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from typing import NamedTuple

from ..common import CliError
from . import constants, layout, messages
from .editing import Source, live

_LINES_A_FILE = 1000


class Unit(NamedTuple):
    """What becomes one .mpy file. `label` is its name in a traceback."""

    path: str
    label: str
    text: bytes


def link(texts: Mapping[str, bytes], platform: str) -> tuple[list[Unit], bytes]:
    """From each path's source to the units, and to the file of messages."""
    kernels = {path: text for path, text in texts.items() if b"@micropython." in text}
    sources = [Source(path, text) for path, text in texts.items()]
    homes = layout.homes(each.name for each in sources)
    plain = constants.fold([each for each in sources if each.path not in kernels], platform)
    plain, message_file = messages.extract(plain)
    by_name = {each.name: each for each in (*sources, *plain)}
    groups: dict[str, list[Source]] = {}
    for name, home in homes.items():
        groups.setdefault(home, []).append(by_name[name])
    units = [_join(home, _in_order(members), homes) for home, members in groups.items()]
    return [unit for unit in units if _has_code(unit)], message_file


def _has_code(unit: Unit) -> bool:
    nodes = live(ast.parse(unit.text))
    return any(not isinstance(node, ast.Expr | ast.Constant | ast.If) for node in nodes)


def _in_order(members: list[Source]) -> list[Source]:
    """Each after those that it imports as it loads."""
    by_name = {each.name: each for each in members}
    needs = {
        each.name: [
            each.origin(node)
            for node in live(each.tree, enter_scopes=False)
            if isinstance(node, ast.ImportFrom) and each.origin(node) in by_name
        ]
        for each in members
    }
    return [by_name[name] for name in graphlib.TopologicalSorter(needs).static_order()]


def _join(home: str, members: list[Source], homes: Mapping[str, str]) -> Unit:
    if len(members) > 1:
        _check_names(members)
    text, labels = b"", []
    for index, source in enumerate(members):
        relink(source, homes)
        text += b"\n" * (index * _LINES_A_FILE - text.count(b"\n")) + source.edited()
        path = PurePosixPath(source.path)
        name = f"{path.parent.name}/{path.name}" if path.stem == "__init__" else path.name
        labels.append(f"{name}+{index * _LINES_A_FILE}" if index else name)
    text = messages.with_reader(home, text)
    is_package = any(each.startswith(home + ".") for each in homes.values())
    return Unit(home.replace(".", "/") + "/__init__" * is_package, " ".join(labels), text)


def relink(source: Source, homes: Mapping[str, str]) -> None:
    """Also where a module is named by a string, as for ports.kernel()."""
    for node in live(source.tree):
        match node:
            case ast.ImportFrom() if source.origin(node) in homes:
                source.replace(node, "; ".join(_imports(source, node, homes)) or "pass")
            case ast.Constant(str(name)) if "." in name and f"{layout.ROOT}.{name}" in homes:
                home = homes[f"{layout.ROOT}.{name}"]
                source.replace(node, repr(home.removeprefix(layout.ROOT + ".")))


def _imports(source: Source, node: ast.ImportFrom, homes: Mapping[str, str]) -> Iterator[str]:
    origin, names = source.origin(node), []
    for alias in node.names:
        module = f"{origin}.{alias.name}"
        if homes.get(module, module) != module:
            yield f"{alias.asname or alias.name} = __import__({homes[module]!r}, None, None, True)"
        elif homes[origin] != homes.get(source.name):
            names.append(ast.unparse(alias))
        elif alias.asname:
            yield f"{alias.asname} = {alias.name}"
    if names:
        yield f"from {homes[origin]} import {', '.join(names)}"


def _globals(source: Source) -> Iterator[tuple[str, str]]:
    """Each name, with something that is equal wherever it means the same."""
    for node in live(source.tree, enter_scopes=False):
        match node:
            case ast.ImportFrom():
                yield from (
                    (a.asname or a.name, f"{source.origin(node)}.{a.name}") for a in node.names
                )
            case ast.Import():
                yield from ((each.asname or each.name, each.name) for each in node.names)
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield node.name, f"{source.name}.{node.name}"
            case ast.Name(name, ast.Store()):
                yield name, f"{source.name}.{name}"


def _check_names(members: list[Source]) -> None:
    meanings: dict[str, tuple[str, str]] = dict.fromkeys(dir(builtins), ("", "Python"))
    for source in members:
        for name, meaning in _globals(source):
            earlier, owner = meanings.setdefault(name, (meaning, source.path))
            if earlier != meaning and owner != source.path:
                raise CliError(f"{source.path} and {owner} become one module: rename {name} in one")
