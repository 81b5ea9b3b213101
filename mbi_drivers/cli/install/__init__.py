"""Copies the drivers, and a wiring file, to the connected board."""

import argparse
import ast
import errno
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Set
from pathlib import Path, PurePosixPath

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

from ..common import CliError
from ..common.builds import build
from ..common.builds.targets import Target, all_modules, shipped_modules
from ..common.bundled import board_file, boards
from ..common.connection import connected
from ..common.discovery import find_board
from .board_files import Drive, Remote

_WIRING = "wiring.py"
# Built-in modules that the other runtime lacks.
_ONLY_IN = {
    "MicroPython": "machine rp2 esp esp32 pyb network framebuf uctypes utime uasyncio _thread",
    "CircuitPython": "board microcontroller digitalio analogio busio bitbangio pwmio rp2pio "
    "displayio supervisor",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--board",
        metavar="FILE",
        help=f"also copy this as {_WIRING}: a path, or one of {', '.join(boards())}",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a MicroPython board's serial port (default: find the board)")
    where.add_argument("--drive", metavar="PATH", type=Path, help="a CircuitPython board's drive")
    parser.add_argument(
        "--force", action="store_true", help=f"replace a different {_WIRING} without asking"
    )


def run(args: argparse.Namespace) -> int:
    wiring = None if args.board is None else _read_board_file(args.board)
    place = args.port or args.drive or find_board()
    try:
        if isinstance(place, str):
            with connected(place) as transport:
                _install(Remote(transport), place, wiring, args.force)
        elif place.is_dir():
            _install(Drive(place), str(place), wiring, args.force)
        else:
            raise CliError(f"there is no drive at {place}")
    except OSError as error:
        # mpremote puts the path where the system's text belongs.
        cause = os.strerror(error.errno) if error.errno else str(error)
        remedy = "Make room" if error.errno == errno.ENOSPC else "Check the board"
        raise CliError(f"cannot finish installing on {place}: {cause}. {remedy} and run this again")
    return 0


def _read_board_file(name: str) -> bytes:
    path = board_file(name)
    try:
        source = path.read_bytes()
        ast.parse(source)
    except OSError as error:
        raise CliError(f"cannot read {path}: {error.strerror}")
    except (SyntaxError, ValueError) as error:
        raise CliError(f"{path} is not valid Python: {error}")
    return source


def _imports(source: bytes) -> Iterator[str]:
    """What a file always imports. Under `try` or `if`, it may be choosing by runtime."""
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            yield statement.module.partition(".")[0]


def _has_module(board: Drive | Remote, name: str) -> bool:
    forms = (name, f"{name}.py", f"{name}.mpy")
    return any(board.exists(place + form) for place in ("", "lib/") for form in forms)


def _check_runtime(board: Drive | Remote, target: Target, wiring: bytes) -> None:
    runtime, other = "MicroPython", "CircuitPython"
    if target.form == "circuitpython":
        runtime, other = other, runtime
    foreign = set(_ONLY_IN[other].split())
    for name in _imports(wiring):
        if name in foreign and not _has_module(board, name):
            fitting = [
                stem
                for stem, path in boards().items()
                if foreign.isdisjoint(_imports(path.read_bytes()))
            ]
            raise CliError(
                f"the board file imports {other}'s `{name}`, but this board runs {runtime}, so "
                "nothing was changed. Give pins as GPIO numbers, which work on both, or choose "
                f"the file for your board from: {', '.join(fitting)}"
            )


def _should_write_wiring(board: Drive | Remote, wiring: bytes, force: bool) -> bool:
    if not board.exists(_WIRING):
        return True
    if board.read(_WIRING) == wiring:
        return False
    if force:
        return True
    problem = f"the board already has a different {_WIRING}"
    if not (sys.stdin and sys.stdin.isatty()):
        raise CliError(
            f"{problem}, so nothing was changed. Add --force to replace it, or leave out --board "
            "to keep it"
        )
    try:
        agreed = input(f"Careful: {problem}. Replace it? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        agreed = False
    if not agreed:
        print(f"Keeping the board's {_WIRING}.")
    return agreed


def _install(board: Drive | Remote, place: str, wiring: bytes | None, force: bool) -> None:
    target = board.target()
    # Settled first, so that a refusal leaves the board as it was.
    extra = {}
    if wiring is not None:
        _check_runtime(board, target, wiring)
        if _should_write_wiring(board, wiring, force):
            extra[_WIRING] = wiring
    print(f"Installing on {place}: {target}.")
    files = {f"lib/{name}": content for name, content in build(target).items()}
    present = board.digests("lib/mbi_drivers")
    changed = {
        path: content
        for path, content in files.items()
        if present.get(path) != hashlib.sha256(content).hexdigest()
    }
    stale = _remove_stale(board, present.keys(), files.keys())
    _copy(board, changed | extra)

    print(f"{len(changed)} copied, {len(files) - len(changed)} unchanged, {len(stale)} removed.")
    if extra:
        print(f"Wrote {_WIRING}: check its pins against your wiring.")
    if board.exists("mbi_drivers"):
        _warn("the mbi_drivers folder beside lib/ hides the copy just installed. Delete it.")
    for name in _folders(present.keys() - stale) & {path.rpartition(".")[0] for path in files}:
        _warn(f"the folder {name} hides the module of that name. Move your files and delete it.")


def _warn(text: str) -> None:
    print("Warning:", text, file=sys.stderr)


def _folders(paths: Iterable[str]) -> set[str]:
    return {str(parent) for path in paths for parent in PurePosixPath(path).parents}


def _remove_stale(board: Drive | Remote, present: Set[str], wanted: Set[str]) -> list[str]:
    """A .py hides its .mpy, and a kernel may be for other firmware. Other names are the user's."""
    names = (*all_modules(), *shipped_modules())
    ours = {f"lib/{name[:-3]}{suffix}" for name in names for suffix in (".py", ".mpy")}
    stale = sorted((ours - wanted) & present)
    for path in stale:
        board.remove(path)
    # Inner folders first. Those that an interrupted run emptied go too.
    for name in sorted(_folders(ours) - _folders(wanted), reverse=True):
        board.remove_if_empty(name)
    return stale


def _copy(board: Drive | Remote, files: dict[str, bytes]) -> None:
    columns = ("Copying", BarColumn(), DownloadColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), disable=not files) as progress:
        task = progress.add_task("", total=sum(map(len, files.values())))
        for path, content in files.items():
            board.write(path, content)
            progress.advance(task, len(content))
