"""Finds the `board` pin that a GPIO number means, on CircuitPython and Blinka."""

from .. import RUNTIME


def _namings() -> "list[tuple[object, str]]":
    """Modules that have pins, each with the prefix of their names."""
    if RUNTIME == "circuitpython":
        board, gpio = __import__("board"), __import__("microcontroller").pin
        return [(gpio, "GPIO"), (board, "GP"), (board, "IO"), (board, "D")]
    try:
        from contextlib import redirect_stderr, redirect_stdout
        from io import StringIO

        # At a terminal, Blinka's import may stop to offer packages. Without one it cannot.
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            found = __import__("adafruit_blinka.agnostic", None, None, ("board_id",))
            if found.board_id not in (None, "GENERIC_LINUX_PC"):
                return [(__import__("board"), "D")]
    except (ImportError, NotImplementedError):
        pass  # no Blinka, or it does not support this board
    return []


def numbered(name: str, number: int) -> object:
    """Only the first naming that exists counts: a board's D5 need not be its GPIO5."""
    for module, prefix in _namings():
        names = dir(module)
        if prefix + str(number) in names:
            return getattr(module, prefix + str(number))
        if any(each.startswith(prefix) and each[len(prefix) :].isdigit() for each in names):
            raise ValueError(
                "%s: this board has no GPIO %d; dir(board) lists its pins" % (name, number)
            )
    return number
