"""Builds a ready lib/ folder for each kind of board."""

import argparse
import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath

from ..common import CliError
from . import constants, messages
from .compiler import compile_mpy
from .editing import Source
from .linking import link
from .stripping import folded, for_runtime, stripped
from .targets import LINKED_PLATFORMS, PACKAGE, TARGETS, Target, is_kernel, modules, read

Compiler = Callable[[str, bytes, str | None], bytes]


def build(target: Target, compiler: Compiler = compile_mpy) -> dict[str, bytes]:
    """Maps paths below lib/ to their contents."""
    runtime = "circuitpython" if target.form == "circuitpython" else "micropython"
    sources = {name: for_runtime(read(name), runtime) for name in modules(target)}
    try:
        if target.form == "mpy":
            return _compiled(
                {name: folded(text) for name, text in sources.items()}, target, compiler
            )
        if target.form == "circuitpython":
            return _for_circuitpython(sources)
        return {
            name: text if is_kernel(name) else _bare(name, text) for name, text in sources.items()
        }
    except SyntaxError as error:
        raise CliError(f"{error.filename}, line {error.lineno}: {error.msg}")


def _bare(name: str, text: bytes) -> bytes:
    return stripped(text.decode(), name).encode()


def _compiled(sources: dict[str, bytes], target: Target, compiler: Compiler) -> dict[str, bytes]:
    if target.platform not in LINKED_PLATFORMS:
        # A file's name stays on the board's heap, so it has no folders.
        return {
            name.removesuffix(".py") + ".mpy": compiler(PurePosixPath(name).name, text, target.arch)
            for name, text in sources.items()
        }
    units, texts = link(sources, target.platform)
    files = {unit.path + ".mpy": compiler(unit.label, unit.text, target.arch) for unit in units}
    return files | {messages.FILE: texts}


def _for_circuitpython(sources: dict[str, bytes]) -> dict[str, bytes]:
    """No modules are joined: the board compiles them, and a long one would not fit."""
    plain = [Source(name, folded(text)) for name, text in sources.items()]
    plain, texts = messages.extract(constants.fold(plain, "circuitpython"))
    files = {
        each.path: _bare(each.path, messages.with_reader(each.name, each.edited()))
        for each in plain
    }
    return files | {messages.FILE: texts}


def _write(files: dict[str, bytes], lib: Path) -> None:
    if (lib / PACKAGE.name).exists():
        shutil.rmtree(lib / PACKAGE.name)
    for name, content in files.items():
        (lib / name).parent.mkdir(parents=True, exist_ok=True)
        (lib / name).write_bytes(content)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mpy_cross_build.sh", description=__doc__)
    parser.add_argument(
        "targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)} (default: all)"
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        default=PACKAGE.parent / "build",
        help="where TARGET/lib goes (default: build/ in the checkout)",
    )
    options = parser.parse_args(arguments)
    names = options.targets or list(TARGETS)
    for name in names:
        if name not in TARGETS:
            parser.error(f"there is no target {name}: choose from {', '.join(TARGETS)}")
    try:
        # Compile everything first, so that an error leaves no mix of old and new.
        builds = {name: build(TARGETS[name]) for name in names}
        for name, files in builds.items():
            lib = options.out / name / "lib"
            _write(files, lib)
            size = sum(map(len, files.values())) / 1000
            print(f"{lib}: {TARGETS[name]}, {len(files)} files, {size:.0f} kB")
    except (CliError, OSError) as error:
        print(f"Build failed: {error}", file=sys.stderr)
        return 1
    return 0
