"""Runs an unmodified board script against the simulator."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...sim import Bench, Violation
from ..common.picture import Picture
from ..common.python_files import compiled
from . import boards, script_imports, transfers
from .autowire import Autowire, Fault
from .real_panel import RealPanel
from .stand_ins.clock import Clock, Stop
from .stand_ins.install import installed

__all__ = ["Clock", "Fault", "Frame", "RealPanel", "Result", "Stop", "run_script", "run_source"]


class Frame(NamedTuple):
    """One show() by the script. `number` counts from 1."""

    number: int
    time_ns: int
    picture: Picture


@dataclass
class Result:
    bench: Bench
    picture: Picture
    """The LEDs at the end; or the last frame, if the script shut its drivers down."""
    frames: int
    names: dict[str, Any]
    """The script's globals."""

    @property
    def violations(self) -> list[Violation]:
        return self.bench.violations


def run_script(script: str | Path, **options: Any) -> Result:
    """Run a file, which may import the modules beside it. The options are `run_source`'s."""
    path = Path(script).resolve()
    with script_imports.neighbours(path.parent):
        return run_source(path.read_bytes(), filename=str(path), **options)


def run_source(
    source: str | bytes,
    *,
    board: str | Path | None = None,
    frames: int | None = None,
    seconds: float | None = None,
    faults: Sequence[Fault] = (),
    panel: RealPanel | None = None,
    on_frame: Callable[[Frame], object] | None = None,
    on_listen: Callable[[Clock], object] | None = None,
    fast: bool = False,
    bench: Bench | None = None,
    filename: str = "<script>",
) -> Result:
    """Run until the script ends, shows `frames` frames, or has used `seconds` of virtual time.

    `board` is importable as `wiring` and by its stem. `on_frame` may raise `Stop` to end the run.
    `panel` is wired in place of what the script's first chain says that it is.
    `fast` hands the models whole transfers, and checks no rule.
    Once the script binds a socket, its time is real time and `on_listen` is called.
    The script's own exceptions pass through. One run at a time: it replaces global modules.
    """
    if (frames is not None and frames < 1) or (seconds is not None and seconds <= 0):
        raise ValueError("frames and seconds must be above 0")
    if board is not None and not Path(board).is_file():
        raise FileNotFoundError(f"there is no board file {board}")
    code = compiled(source.encode() if isinstance(source, str) else source, filename)
    clock = Clock(bench or Bench(), seconds, on_listen)
    clock.bench.board = boards.kind_of(None if board is None else Path(board))
    # MicroPython's compiler knows const() without an import.
    names = {"__name__": "__main__", "__file__": filename, "const": lambda value: value}
    result = Result(clock.bench, Picture([]), 0, names)

    def shown() -> None:
        if clock.is_stopped:
            return  # the script is tidying up
        result.frames += 1
        result.picture = wires.picture()
        try:
            if on_frame:
                on_frame(Frame(result.frames, clock.bench.now, result.picture))
        except Stop:
            clock.stop()
        if result.frames == frames:
            clock.stop()

    wires = Autowire(clock, faults, shown, panel)
    with ExitStack() as stack:
        stack.enter_context(installed(clock))
        stack.enter_context(wires.watching())
        if fast:
            stack.enter_context(transfers.taken_whole(clock.bench))
        if board is not None:
            stack.enter_context(script_imports.board_file(Path(board)))
        try:
            exec(code, names)
        except Stop:
            pass
        except SystemExit as request:
            if request.code:
                raise
    for fault, reason in wires.misplaced.items():
        raise ValueError(f"cannot inject {fault.kind} at {fault.where}: {reason}")
    if wires.is_live and not (clock.is_stopped and result.frames):
        result.picture = wires.picture()
    return result
