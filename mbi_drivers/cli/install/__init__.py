"""Copies the drivers, and a wiring file, to the connected board."""

import argparse
import errno
import hashlib
import os
import sys
from collections.abc import Iterable, Set
from pathlib import Path, PurePosixPath

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

from ..builds import build, layout, messages
from ..builds.targets import all_modules, shipped_modules
from ..common import CliError
from ..common.bundled import boards
from ..common.connection import connected
from ..common.discovery import find_board
from .board_files import Drive, Remote
from .wiring import WIRING, check_wiring, read_board_file, should_write_wiring

_LINKED, _MESSAGES = "lib/" + layout.FOLDER.replace(".", "/"), "lib/" + messages.FILE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--board",
        metavar="FILE",
        help=f"also copy this as {WIRING}: a path, or one of {', '.join(boards())}",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a MicroPython board's serial port (default: find the board)")
    where.add_argument("--drive", metavar="PATH", type=Path, help="a CircuitPython board's drive")
    parser.add_argument(
        "--force", action="store_true", help=f"replace a different {WIRING} without asking"
    )


def run(args: argparse.Namespace) -> int:
    wiring = None if args.board is None else read_board_file(args.board)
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


def _install(board: Drive | Remote, place: str, wiring: bytes | None, force: bool) -> None:
    target = board.target()
    # Settled first, so that a refusal leaves the board as it was.
    extra = {}
    if wiring is not None:
        check_wiring(board, target, wiring)
        if should_write_wiring(board, wiring, force):
            extra[WIRING] = wiring
    print(f"Installing on {place}: {target}.")
    files = {f"lib/{name}": content for name, content in build(target).items()}
    present = board.digests("lib/mbi_drivers")
    changed = {
        path: content
        for path, content in files.items()
        if present.get(path) != hashlib.sha256(content).hexdigest()
    }
    try:
        stale = _remove_stale(board, present.keys(), files.keys())
        _copy(board, changed | extra)
    except KeyboardInterrupt:
        _warn("the board has only some of the new files. Run this again before you use it.")
        raise

    print(f"{len(changed)} copied, {len(files) - len(changed)} unchanged, {len(stale)} removed.")
    if extra:
        print(f"Wrote {WIRING}: check its pins against your wiring.")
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
    ours |= {path for path in present if path.startswith(f"{_LINKED}/")} | {
        f"{_LINKED}/__init__.mpy",
        _MESSAGES,
    }
    ours |= {f"lib/{name[:-12]}.mpy" for name in names if name.endswith("/__init__.py")}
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
