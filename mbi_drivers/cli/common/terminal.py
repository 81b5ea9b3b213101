"""Draws pictures in a terminal, two LEDs to a character."""

from functools import lru_cache
from itertools import zip_longest

from rich.color import Color
from rich.console import COLOR_SYSTEMS, Console
from rich.live import Live
from rich.segment import ControlCode, ControlType, Segment, Segments

from .picture import Colour, Picture

_SHADES = " .:-=+*#%@"
_BLACK = (0, 0, 0)
_AS_IT_IS: list[ControlCode] = [(ControlType.CURSOR_FORWARD, 0)]  # only marks a control segment
_PLAIN_SIZE = (100, 48)  # pixels


@lru_cache(maxsize=1 << 16)
def _code(colour: Colour, is_upper: bool, system: str | None) -> str:
    if system == "truecolor":
        return "{};2;{};{};{}".format(38 if is_upper else 48, *colour)
    nearest = Color.from_rgb(*colour).downgrade(COLOR_SYSTEMS[system or "standard"])
    return ";".join(nearest.get_ansi_codes(foreground=is_upper))


def blocks(picture: Picture, system: str | None = "truecolor") -> Segments:
    """Each line is one control segment, as rich takes too long over a style for each cell."""
    rows, segments = picture.for_screen(), []
    for upper, lower in zip_longest(rows[::2], rows[1::2], fillvalue=[_BLACK] * picture.width):
        cells = [
            f"\x1b[{_code(top, True, system)};{_code(bottom, False, system)}m▀"
            for top, bottom in zip(upper, lower)
        ]
        segments += [Segment("".join(cells) + "\x1b[0m", None, _AS_IT_IS), Segment.line()]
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
        has_blocks = console.encoding.startswith("utf") and not console.legacy_windows
        if console.is_terminal and console.color_system and has_blocks and not console.no_color:
            self._live = Live(console=console, auto_refresh=False, transient=True)

    def __enter__(self) -> "Screen":
        if self._live:
            self._live.start()
        return self

    @property
    def pixel_rows(self) -> int | None:
        """How many fit in the terminal; None if there is no live picture."""
        return 2 * self._console.height if self._live else None

    def draw(self, picture: Picture) -> None:
        self._last = picture
        if self._live:
            # Lines that scroll off the top cannot be redrawn.
            width, height = self._console.size
            fitted = picture.fitted(width, 2 * (height - 1))
            self._live.update(blocks(fitted, self._console.color_system), refresh=True)

    def __exit__(self, *args: object) -> None:
        last, console = self._last, self._console
        if self._live:
            self._live.stop()
        if last and self._live:
            fitted = last.fitted(console.width, last.height)
            console.print(blocks(fitted, console.color_system), end="")
        elif last:
            # Not through rich, which exits with 1 at a closed pipe.
            print(plain(last), file=console.file)
