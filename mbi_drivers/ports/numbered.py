"""Finds the pin that a GPIO number means on CircuitPython and Blinka."""

from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETUP_ONLY = True


def find(name: str, number: int) -> "Any":
    """The pin, or None where no pins have numbers. `name` is the argument that asks for it."""
    if RUNTIME == "circuitpython":
        import board
        from microcontroller import pin

        namings: Any = ((pin, "GPIO"), (board, "GP"), (board, "IO"), (board, "D"))
    else:
        namings = ((_blinka_board(), "D"),)
    # Only the first naming that exists counts: a board's D5 need not be its GPIO5.
    for module, prefix in namings:
        found = getattr(module, "%s%d" % (prefix, number), None)
        if found is not None:
            return found
        for each in dir(module):
            if each.startswith(prefix) and each[len(prefix) :].isdigit():
                raise ValueError(
                    "%s: this board has no GPIO %d; dir(board) lists its pins" % (name, number)
                )
    return None


def _blinka_board() -> "Any":
    from contextlib import redirect_stderr, redirect_stdout
    from io import StringIO

    # At a terminal, Blinka's import may stop to offer packages. It asks nothing without one.
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        try:
            detected = __import__("adafruit_blinka.agnostic", None, None, ("board_id",))
            if detected.board_id not in (None, "GENERIC_LINUX_PC"):
                return __import__("board")
        except (ImportError, NotImplementedError):
            pass  # no Blinka, or it does not support this board
    return None
