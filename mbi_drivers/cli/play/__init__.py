"""Shows a photo, an animation or a video: on a board, over the network or in the simulator."""

import argparse
import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress

from ..common import CliError
from ..common.connection import connected
from ..common.discovery import find_board
from . import network
from .board import Board
from .media import Media, parse_size
from .pacing import Pacer
from .saving import CLIP, save
from .simulated import DEFAULT_BOARD, simulate

_LONGEST_GAP_MS = 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a photo, a GIF or a video")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a MicroPython board's serial port (default: find the board)")
    where.add_argument(
        "--to", metavar="[opc://]HOST[:PORT]", help="send by DDP or by OPC; needs --size"
    )
    where.add_argument("--simulate", action="store_true", help="show a simulated panel here")
    parser.add_argument(
        "--size", metavar="WxH", type=parse_size, help="the display's size, for --to"
    )
    parser.add_argument(
        "--gap",
        metavar="MS",
        type=float,
        help=f"the least time between DDP's packets (default: {network.GAP_MS:g})",
    )
    parser.add_argument(
        "--board", metavar="FILE", help=f"the board file to simulate (default: {DEFAULT_BOARD})"
    )
    parser.add_argument("--crop", action="store_true", help="fill the display, cutting the edges")
    parser.add_argument("--loop", action="store_true", help="repeat until Ctrl-C")
    parser.add_argument("--lossless", action="store_true", help="send 24 bits a pixel, but slower")
    parser.add_argument(
        "--save", action="store_true", help=f"store it as {CLIP}, for the board to play by itself"
    )


def _check(args: argparse.Namespace) -> None:
    if args.to is not None and not args.size:
        raise CliError("--to needs the display's size, such as --size 88x88")
    if args.size and args.to is None:
        raise CliError("--size goes with --to: a board knows its own size")
    if args.gap is not None:
        if args.to is None or network.address(args.to).protocol != "ddp":
            raise CliError("--gap goes with --to HOST: only DDP's packets need spacing")
        if not 0 <= args.gap <= _LONGEST_GAP_MS:
            raise CliError(f"--gap takes 0 to {_LONGEST_GAP_MS} ms: a longer one ends a frame")
    if args.board and not args.simulate:
        raise CliError("--board goes with --simulate: a real board has its own wiring.py")
    if args.save and (args.to is not None or args.simulate):
        raise CliError("--save needs a board on a serial port: leave out --to and --simulate")


@contextmanager
def _paced(media: Media, args: argparse.Namespace) -> Iterator[Pacer]:
    def report(pacer: Pacer) -> None:
        bar.update(task, description=str(pacer), completed=pacer.position, total=media.frames)

    console, pacer = Console(stderr=True), Pacer(media, args.loop, report)
    is_hidden = args.simulate or not console.is_terminal  # a simulated panel fills the terminal
    columns = BarColumn(), "{task.description}"
    try:
        with Progress(*columns, console=console, transient=True, disable=is_hidden) as bar:
            task = bar.add_task("", total=media.frames)
            yield pacer
    finally:
        if pacer.shown:
            print(pacer)


def _on_board(media: Media, args: argparse.Namespace) -> None:
    port = args.port or find_board()
    if not isinstance(port, str):
        raise CliError(f"{port} is a CircuitPython board, and `mbi play` needs MicroPython")
    try:
        with connected(port) as transport:
            board = Board(transport)
            if args.lossless and not board.has_room_for_rgb:
                raise CliError("the board has too little memory for --lossless: leave it out")
            lossless = args.lossless or (media.is_still and board.has_room_for_rgb)
            if args.save:
                save(board, media, lossless)
                return
            with _paced(media, args) as pacer, board.streaming(lossless) as show:
                pacer.play(board.size, show)
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise CliError(f"the board on {port} is full: delete some files and run this again")
        raise CliError(f"lost the board on {port} ({error}): check the cable and run this again")


def run(args: argparse.Namespace) -> int:
    _check(args)
    media = Media(args.file, args.crop)
    if args.to is not None:
        to, gap = network.address(args.to), network.GAP_MS if args.gap is None else args.gap
        with network.sending(to, args.size, gap) as show, _paced(media, args) as pacer:
            pacer.play(args.size, show)
    elif args.simulate:
        with _paced(media, args) as pacer:
            simulate(pacer, args.board or DEFAULT_BOARD, args.lossless or media.is_still)
    else:
        _on_board(media, args)
    return 0
