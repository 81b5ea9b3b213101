"""Which kind of board a board file is for."""

import ast
import re
from pathlib import Path

from ..common.python_files import source_text

# The first that matches wins: CircuitPython on a Pico has none of MicroPython's ways.
_KINDS = {
    "blinka": r"blinka",
    "circuitpython-rp2040": r"(?=.*circuitpy).*(pico(?![ _]?2)|rp2040)",
    "circuitpython": r"circuitpy",
    "esp32-without-dma": r"esp32[ _-]?(s2|c\d)",
    "esp32": r"esp32|matrix_?portal",
}
KINDS = ("rp2", *_KINDS)


def kind_of(board_file: Path | None) -> str:
    """By its name and the first line of its docstring. One that names no board is for an RP2."""
    if board_file is None:
        return "rp2"
    try:
        source = source_text(board_file.read_bytes(), str(board_file))
        title = (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]
    except (SyntaxError, ValueError):
        title = ""  # importing it will say what is wrong
    words = f"{board_file.stem} {title}".lower()
    return next((kind for kind, names in _KINDS.items() if re.search(names, words)), "rp2")
