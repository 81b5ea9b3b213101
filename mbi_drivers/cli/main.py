"""The `mbi` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from .common import CliError

# Each is a package with add_arguments(parser) and run(args).
_COMMANDS = {
    "demo": "play an animation on a simulated panel",
    "run": "run a board script against the simulator",
    "play": "show a photo, a GIF or a video on a panel",
    "image": "turn a picture or an animation into a module for display.image()",
    "decode": "replay a logic-analyser capture through the chip models",
    "calc": "work out Rext, gain, dissipation, refresh rate and chain length",
    "install": "copy the drivers to a connected board",
}
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE


def _dispatch(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="mbi", description="Tools for Macroblock LED drivers.")
    parser.add_argument("--version", action="version", version=f"mbi {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen one is imported, so that none waits for another's libraries.
        if argv and argv[0] == name:
            module = import_module(f"{__package__}.{name}")
            module.add_arguments(command)
            command.set_defaults(_run=module.run)
    try:
        args = parser.parse_args(argv or ["--help"])
    except SystemExit as request:
        return int(request.code or 0)
    return int(args._run(args))


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a wire's name may not fit the console's encoding
    try:
        code = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except CliError as error:
        print("mbi:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes stdout again as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return code
