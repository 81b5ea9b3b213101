"""mbi decode: replays a logic-analyser capture through the chip models."""

import argparse
import json
import os
import sys
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from ...transports import MAX_CHIPS
from ..common import CliError, options
from . import report, roles
from .captures import open_capture
from .captures.bus_column import RADIXES
from .captures.capture import NS_PER
from .opening import opened
from .replay import Replay, Settings


def _word(text: str) -> int:
    try:
        if 0 <= (word := int(text, 0)) <= 0xFFFF:
            return word
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a 16-bit word such as 0x032B")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("capture", metavar="CAPTURE", help="a VCD, CSV, .sr, .dsl or .lac file")
    add("--chip", type=options.chip, help="such as MBI5153 (default: worked out)")
    add("--chips", metavar="N", type=options.count, help="in one lane (default: worked out)")
    add("--map", metavar="PIN=WIRE", action="append", default=[], help="as in CLK=D3,LE=D4")
    add("--json", action="store_true", help="print JSON instead of text")
    add("--png", metavar="FILE", help="draw the last frame")
    add("--all", action="store_true", help="do not shorten the lists")
    add("--strict", action="store_true", help="exit with 1 if a rule is broken")
    add = parser.add_argument_group("what the capture may not say").add_argument
    add("--rate", metavar="HZ", type=options.hertz, help="the sample rate, such as 24M")
    add("--time-unit", choices=[*NS_PER, "samples"], help="of a CSV's time column")
    add("--radix", choices=RADIXES, help="of a CSV column that holds every wire")
    add("--lines", metavar="N", type=options.count, help="rows of LEDs on each output")
    add("--vdd", metavar="V", type=options.volts, default=5.0, help="the chips' supply (default 5)")
    for number in (1, 2):
        add(f"--config{number}", metavar="WORD", type=_word, help=f"register {number} at the start")


def _replay(args: argparse.Namespace) -> Replay:
    given = {1: args.config1, 2: args.config2}
    registers = {number: word for number, word in given.items() if word is not None}
    mapped = roles.parse_map(args.map)
    given_settings = Settings(
        args.chip or "", args.chips or 0, mapped, args.lines, args.vdd, registers
    )
    radix = RADIXES.get(args.radix)
    read = partial(open_capture, rate=args.rate, time_unit=args.time_unit, radix=radix)
    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, disable=not console.is_terminal)
    try:
        with (
            open(args.capture, "rb") as file,
            opened(file, read, given_settings) as (got, settings),
        ):
            size = os.fstat(file.fileno()).st_size if file.seekable() else None
            if bar.disable:
                return Replay(got, settings)
            with bar:
                task = bar.add_task("Decoding", total=size)
                return Replay(
                    got, settings, lambda: bar.update(task, completed=size and file.tell())
                )
    except OSError as error:
        raise CliError(f"cannot read {args.capture}: {error.strerror}") from None
    except CliError as error:
        raise CliError(f"{args.capture}: {error}") from None


def run(args: argparse.Namespace) -> int:
    if (args.chips or 1) > MAX_CHIPS or (args.lines or 1) > 64:
        raise CliError(f"--chips goes up to {MAX_CHIPS}, and --lines up to 64")
    options.check_outputs(args.png, inputs=(Path(args.capture),))
    replay = _replay(args)
    if args.json:
        print(json.dumps(report.as_data(replay)))
    else:
        print(*report.as_text(replay, args.all), sep="\n")
    if args.png:
        sys.stdout.flush()
        if not replay.has_frame:
            raise CliError(f"cannot write {args.png}: the capture holds no whole frame")
        with options.writing(args.png) as part:
            report.save_picture(replay, part)
    return int(args.strict and bool(replay.bench.violations))
