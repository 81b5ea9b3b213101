"""A wall of panels and its cable. Where each panel hangs is the simulator's reading."""

from itertools import pairwise
from pathlib import Path

from mbi_drivers.sim import Bench

from .svg import CHIP, CONTROL, FAINT, MARGIN, PICO, Drawing

_TILES, _START = (2, 2), "top-right"
_COLUMNS, _ROWS = 16, 8  # of the model's panels
_WIDTH, _HEIGHT, _GAP = 220, 110, 44  # of the drawn ones
_LEFT, _TOP = MARGIN + _GAP, 56


def _hanging() -> list[tuple[int, int, bool]]:
    """Each panel's left and top, and whether it is upright, from the nearest on."""
    wall = Bench().add_hub75(_COLUMNS, _ROWS, tiles=_TILES, start=_START, serpentine=True)
    pixels = {wall.channel(x, y, 0): (x, y) for y in range(wall.height) for x in range(wall.width)}
    # A panel's first channel is in its own top row.
    corners = [pixels[panel * _COLUMNS] for panel in range(wall.chain.chips)]
    return [
        (_LEFT + x // _COLUMNS * (_WIDTH + _GAP), _TOP + y // _ROWS * (_HEIGHT + 8), y % _ROWS == 0)
        for x, y in corners
    ]


def usual(path: Path) -> None:
    right = _LEFT + _TILES[0] * (_WIDTH + _GAP)
    drawing = Drawing(right + 100 + MARGIN, "A 2 × 2 wall, as you face the LEDs")
    controller = right, _TOP + _HEIGHT // 2
    drawing.box(right, controller[1] - 24, 100, 48, PICO)
    drawing.text(right + 50, controller[1], "Controller", "middle")
    ends = [controller]
    for number, (left, top, is_upright) in enumerate(_hanging(), 1):
        middle, y = left + _WIDTH // 2, top + _HEIGHT // 2
        forwards = -1 if is_upright else 1
        drawing.box(left, top, _WIDTH, _HEIGHT, CHIP)
        drawing.text(middle, y - 12, f"Panel {number}", "middle", bold=True)
        drawing.text(middle, y + 12, "upright" if is_upright else "upside down", "middle", FAINT)
        for name, side in ("IN", -forwards), ("OUT", forwards):
            edge = middle + side * _WIDTH // 2
            drawing.text(edge - 10 * side, y, name, "end" if side > 0 else "start", CONTROL)
            drawing.dot(edge, y, CONTROL)
            ends.append((edge, y))
    for (x, y), (to_x, to_y) in list(pairwise(ends))[::2]:
        if y == to_y:
            drawing.wire((x, y), (to_x, y), ink=CONTROL)
            drawing.triangle((x + to_x) // 2, y, 1 if to_x > x else -1, CONTROL)
        else:
            bend = x - _GAP // 2
            drawing.wire((x, y), (bend, y), (bend, to_y), (to_x, to_y), ink=CONTROL)
    drawing.save(
        path,
        ends[-1][1] + _HEIGHT // 2 + 28,
        f'HUB75(bus, 64, 32, ..., tiles={_TILES}, start="{_START}", serpentine=True)',
        "The connectors and the cables are behind the panels.",
    )
