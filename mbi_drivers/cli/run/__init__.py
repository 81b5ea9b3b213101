"""mbi run: plays an unmodified board script on the simulator."""

import argparse
import math
import re
import sys
import time
import traceback
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile
from typing import Literal

from ...sim import Bench
from ..common import CliError, findings, options
from ..common.bundled import folder
from ..common.image_files import save_gif, save_png
from ..common.picture import Picture
from ..common.python_files import needs_converting
from ..common.terminal import Screen
from ..runner import Clock, Fault, Frame, RealPanel, Stop, run_script
from .recording import RecordingBench
from .watchdog import Watchdog

# With nobody there to press Ctrl-C: the script's own seconds, and real ones.
_UNATTENDED_SECONDS = 10
_UNATTENDED_REAL_SECONDS = 15.0
_REDRAW_SECONDS = 1 / 30
# Pillow holds a whole GIF in memory.
_GIF_FRAMES, _GIF_PIXELS = 500, 1_000_000
_UNCHECKED = "Rules: none are checked with --fast"
_FAULT = re.compile(r"(open|short|leak|overheat)[:=](\d+)(?:,(\d+)(?:,(red|green|blue|mono))?)?")


def _fault(text: str) -> Fault:
    found = _FAULT.fullmatch(text.lower().replace(" ", ""))
    if not found or (found[1] == "overheat" and found[3]):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a fault such as open:17, short:7,15,red, leak:3 or overheat:0"
        )
    kind, first, y, colour = found.groups()
    return Fault(kind, (int(first), int(y), colour or "mono") if y else int(first))


def _panel(text: str) -> RealPanel:
    try:
        return RealPanel.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", metavar="SCRIPT", help="a file, or the name of a bundled example")
    add("--board", metavar="FILE", help="what `import wiring` gets: a file or a bundled board")
    add(
        "--panel",
        metavar="SPEC",
        type=_panel,
        help="the panel that is really there: DMG1083, Hacklab88, or such as "
        "64x32,chip=MBI5124,multiplexing=1,row_driver=shift; for a wall, add such as "
        "tiles=2x2,start=top-right,serpentine",
    )
    add("--fast", action="store_true", help="a quicker preview, which checks no rules")
    add("--png", metavar="FILE", help="save the last picture")
    add("--gif", metavar="FILE", help="save the frames")
    add("--vcd", metavar="FILE", help="save what the pins did")
    add("--frames", metavar="N", type=options.count, help="stop after N frames")
    add("--seconds", metavar="S", type=options.seconds, help="stop after S simulated seconds")
    add(
        "--fault",
        metavar="KIND:WHERE",
        type=_fault,
        action="append",
        default=[],
        help="open, short or leak at a channel or at X,Y,COLOUR; or overheat at a chip",
    )
    add("--traceback", action="store_true", help="show all of an exception in the script")


def _find(name: str, kind: Literal["boards", "examples"]) -> Path:
    bundled = {path.stem: path for path in sorted(folder(kind).glob("*.py"))}
    try:
        if Path(name).is_file():
            return Path(name).resolve()
    except OSError as error:
        raise CliError(f"cannot read {name}: {error.strerror}") from None
    if found := bundled.get(name.removesuffix(".py")):
        return found
    raise CliError(f"there is no file {name}; the bundled {kind} are {', '.join(bundled)}")


class _Viewer:
    """Takes each frame to the screen and to the GIF."""

    def __init__(self, screen: Screen, is_live: bool, keep: bool) -> None:
        self.last = Picture([])
        self.count = 0
        self.is_paced = True  # until the script's own time is real
        self.kept: list[Frame] = []
        self._screen, self._is_live, self._keep = screen, is_live, keep
        self._shown_at, self._shown_ns, self._drawn_at = time.monotonic(), 0, 0.0

    def take(self, frame: Frame) -> None:
        self.last, self.count = frame.picture, frame.number
        pixels = len(self.kept) * self.last.width * self.last.height
        if self._keep and len(self.kept) < _GIF_FRAMES and pixels < _GIF_PIXELS:
            self.kept.append(frame)
        if not self._is_live:
            return
        # A script's sleeps take no real time, so the screen has to wait for them.
        due = self._shown_at + (frame.time_ns - self._shown_ns) / 1e9
        if self.is_paced:
            time.sleep(max(0, due - time.monotonic()))
        self._shown_at, self._shown_ns = time.monotonic(), frame.time_ns
        if self._shown_at - self._drawn_at >= _REDRAW_SECONDS or frame.number < 100:
            self._drawn_at = self._shown_at
            self._screen.draw(frame.picture)


def _explain(error: BaseException, files: list[Path]) -> str:
    """One line, with the last place in the user's own files."""
    if isinstance(error, SyntaxError):
        return f"{Path(error.filename or '').name}, line {error.lineno}: {error.msg}"
    if isinstance(error, ModuleNotFoundError) and error.name == "wiring":
        boards = ", ".join(sorted(path.stem for path in folder("boards").glob("*.py")))
        return f"the script imports wiring: pass --board with your file or one of {boards}"
    folders = {path.parent for path in files}
    steps = traceback.extract_tb(error.__traceback__)
    own = [step for step in steps if Path(step.filename).parent in folders]
    if not own:
        return str(error)
    return f"{Path(own[-1].filename).name}, line {own[-1].lineno}: {type(error).__name__}: {error}"


def _save(args: argparse.Namespace, bench: Bench, viewer: _Viewer) -> None:
    if isinstance(bench, RecordingBench):
        with options.writing(args.vcd) as part, part.open("w", encoding="utf-8") as file:
            bench.write_vcd(file)
    if args.png:
        with options.writing(args.png) as part:
            save_png(viewer.last, part)
    if args.gif:
        with options.writing(args.gif) as part:
            save_gif(viewer.kept, part)
        if len(viewer.kept) < viewer.count:
            print(f"{args.gif} holds the first {len(viewer.kept)} frames.", file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    if args.fast and args.vcd:
        raise CliError("--fast skips the edges that --vcd records: leave one of them out")
    script = _find(args.script, "examples")
    board = _find(args.board, "boards") if args.board else None
    options.check_outputs(args.png, args.gif, args.vcd, inputs=(script, board))
    with ExitStack() as stack:
        bench = RecordingBench(stack.enter_context(TemporaryFile())) if args.vcd else Bench()
        return _run(args, script, board, bench)


def _run(args: argparse.Namespace, script: Path, board: Path | None, bench: Bench) -> int:
    is_live, screen = sys.stdout.isatty(), Screen()
    viewer = _Viewer(screen, is_live, keep=bool(args.gif))
    is_capped = not (is_live or args.frames or args.seconds)
    seconds = _UNATTENDED_SECONDS if is_capped else args.seconds
    # Given a limit, a script is stopped early only if it gets no nearer to it.
    watchdog = Watchdog(
        bench,
        None if is_live else _UNATTENDED_REAL_SECONDS,
        lambda: (args.frames and viewer.count, args.seconds and bench.now),
    )

    def on_frame(frame: Frame) -> None:
        viewer.take(frame)
        if watchdog.is_overdue:
            raise Stop

    def on_listen(clock: Clock) -> None:
        nonlocal is_capped
        if is_capped:
            clock.deadline_ns, is_capped = math.inf, False
        viewer.is_paced = False
        watchdog.expect_silence(args.seconds and args.seconds - bench.now / 1e9)

    failure: BaseException | None = None
    with screen:
        try:
            with watchdog:
                limits = {"frames": args.frames, "seconds": seconds}
                viewer.last = run_script(
                    script,
                    board=board,
                    faults=args.fault,
                    panel=args.panel,
                    on_frame=on_frame,
                    on_listen=on_listen,
                    fast=args.fast,
                    bench=bench,
                    **limits,
                ).picture
        except (KeyboardInterrupt, Stop):
            pass
        except (Exception, SystemExit) as error:
            failure = error
        if viewer.last.rows:
            screen.draw(viewer.last)
        # Before the last picture is printed, which fails if a pipe has closed.
        try:
            _save(args, bench, viewer)
        except CliError as error:
            if failure:  # or an older file would pass for this run's
                print(f"Warning: {error}", file=sys.stderr)
            failure = failure or error

    if isinstance(failure, BrokenPipeError):
        raise failure
    print(f"Frames: {viewer.count} in {bench.now / 1e9:.3f} simulated seconds.")
    print(*[_UNCHECKED] if args.fast else findings.lines(bench), sep="\n", flush=True)
    for chain in bench.chains:
        if chain._spec.family == "grey" and chain.gclk is None:
            print(f"Note: {chain.name} has no gclk pin, so GCLK must come from outside.")
    if not failure and needs_converting(script.read_bytes()):
        cure = "save it as UTF-8 with no byte-order mark"
        print(f"Note: a board cannot read {script.name} as it is: {cure}.", file=sys.stderr)
    if watchdog.is_overdue or (is_capped and bench.now >= seconds * 1e9):
        advice = "pass --frames or --seconds to choose when" if is_capped else "it was stuck"
        print(f"The script was stopped: {advice}.", file=sys.stderr)
    if isinstance(failure, SystemExit) and isinstance(failure.code, int):
        return failure.code
    if failure:
        if args.traceback:
            traceback.print_exception(failure)
        raise CliError(_explain(failure, [script, board or script]))
    return 1 if bench.violations else 130 if watchdog.was_interrupted else 0
