"""Reads a board file, and settles whether it can and may become the board's wiring.py."""

import ast
from collections.abc import Iterator

from ..builds.compiler import compile_mpy, mpy_version
from ..builds.targets import Target
from ..common import CliError, consent
from ..common.bundled import board_file, boards
from ..common.python_files import lines, source_text
from .board_files import Drive, Remote

WIRING = "wiring.py"
# Built-in modules that the other runtime lacks.
_ONLY_IN = {
    "MicroPython": "machine rp2 esp esp32 pyb network framebuf uctypes utime uasyncio _thread",
    "CircuitPython": "board microcontroller digitalio analogio busio bitbangio pwmio rp2pio "
    "displayio supervisor",
}


def read_board_file(name: str) -> bytes:
    """As plain UTF-8, the only encoding that a board reads."""
    path = board_file(name)
    try:
        text = source_text(path.read_bytes(), str(path))
        compile(text, path, "exec")
    except OSError as error:
        raise CliError(f"cannot read {path}: {error.strerror}")
    except SyntaxError as error:
        raise CliError(f"{path} is not valid Python: line {error.lineno}: {error.msg}")
    except ValueError as error:
        raise CliError(str(error))
    return text.encode()


def check_wiring(board: Drive | Remote, target: Target, wiring: bytes) -> None:
    _check_runtime(board, target, wiring)
    _check_syntax(target, wiring)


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


def _check_syntax(target: Target, wiring: bytes) -> None:
    """Both runtimes lack some of Python, such as `match`. CircuitPython has the same parser."""
    if target.arch is None and b"@micropython." in wiring:
        return  # mpy-cross would have to know the CPU
    mpy_version()  # a fault of the compiler's is not one of the file's
    try:
        compile_mpy(WIRING, wiring, target.arch)
    except CliError as error:
        raise CliError(f"a board cannot compile the board file, so nothing was changed: {error}")


def _has_the_same_text(old: bytes, wiring: bytes) -> bool:
    try:
        return lines(source_text(old, WIRING)) == lines(wiring.decode())
    except (SyntaxError, ValueError):
        return False


def should_write_wiring(board: Drive | Remote, wiring: bytes, force: bool) -> bool:
    if not board.exists(WIRING):
        return True
    if (old := board.read(WIRING)) == wiring:
        return False
    if force or _has_the_same_text(old, wiring):
        return True
    problem = f"the board already has a different {WIRING}"
    if not consent.can_ask():
        raise CliError(
            f"{problem}, so nothing was changed. Add --force to replace it, or leave out --board "
            "to keep it"
        )
    if not (agreed := consent.agrees(f"Careful: {problem}. Replace it?")):
        print(f"Keeping the board's {WIRING}.")
    return agreed
