"""Draws pictures in a terminal, two LEDs to a character."""

from itertools import zip_longest

from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.segment import Segment, Segments
from rich.style import Style

from .picture import Picture

_SHADES = " .:-=+*#%@"
_BLACK = (0, 0, 0)
_PLAIN_SIZE = (100, 48)  # pixels


def blocks(picture: Picture) -> Segments:
    rows, segments = picture.for_screen(), []
    for upper, lower in zip_longest(rows[::2], rows[1::2], fillvalue=[_BLACK] * picture.width):
        for top, bottom in zip(upper, lower):
            style = Style.from_color(Color.from_rgb(*top), Color.from_rgb(*bottom))
            segments.append(Segment("▀", style))
        segments.append(Segment.line())
    return Segments(segments)


def plain(picture: Picture) -> str:
    """Shades of ASCII for a log, two characters to a pixel so that it keeps its shape."""
    width, height = _PLAIN_SIZE
    rows = picture.fitted(width // 2, height).for_screen()
    top = len(_SHADES) - 1
    lines = ("".join(2 * _SHADES[-(-top * max(rgb) // 255)] for rgb in row) for row in rows)
    return "\n".join(line.rstrip() for line in lines)


class Screen:
    """A context in which `draw` redraws in place. Piped, only the last picture is printed."""

    def __init__(self, console: Console | None = None) -> None:
        self._console = console = console or Console()
        self._last: Picture | None = None
        self._live: Live | None = None
        has_blocks = console.encoding.startswith("utf")
        if console.is_terminal and console.color_system and has_blocks and not console.no_color:
            self._live = Live(console=console, auto_refresh=False, transient=True)

    def __enter__(self) -> "Screen":
        if self._live:
            self._live.start()
        return self

    def draw(self, picture: Picture) -> None:
        self._last = picture
        if self._live:
            # Lines that scroll off the top cannot be redrawn.
            width, height = self._console.size
            self._live.update(blocks(picture.fitted(width, 2 * (height - 1))), refresh=True)

    def __exit__(self, *args: object) -> None:
        last, console = self._last, self._console
        if self._live:
            self._live.stop()
        if last and self._live:
            console.print(blocks(last.fitted(console.width, last.height)), end="")
        elif last:
            # Not through rich, which exits with 1 at a closed pipe.
            print(plain(last), file=console.file)
