"""The few shapes that a wiring diagram needs."""

from html import escape
from pathlib import Path

INK, FAINT, PAPER = "#1f2328", "#6e7781", "#ffffff"
SUPPLY, CONTROL, ADDRESS = "#c2410c", "#7e22ce", "#0e7490"
LANES = {"R": "#dc2626", "G": "#15803d", "B": "#1d4ed8"}
PICO, BUFFER, CHIP = "#dcfce7", "#fef3c7", "#eaeef2"
MARGIN, LINE_HEIGHT = 20, 20
_TO_BASELINE = 5


class Drawing:
    """It has its own white ground, so that it is legible on a dark page too."""

    def __init__(self, width: int, title: str) -> None:
        self._width, self._title = width, title
        self._shapes: list[str] = []
        self.text(MARGIN, 24, title, bold=True)

    def text(
        self, x: int, y: int, words: str, anchor: str = "start", ink: str = INK, bold: bool = False
    ) -> None:
        """`y` is the middle of the letters."""
        weight = ' font-weight="bold"' if bold else ""
        self._shapes.append(
            f'<text x="{x}" y="{y + _TO_BASELINE}" text-anchor="{anchor}" fill="{ink}"{weight}>'
            f"{escape(words, quote=False)}</text>"
        )

    def wire(self, *points: tuple[int, int], ink: str = INK) -> None:
        self._shapes.append(
            f'<polyline points="{_listed(points)}" fill="none" stroke="{ink}" stroke-width="2"/>'
        )

    def box(self, x: int, y: int, width: int, height: int, fill: str) -> None:
        self._shapes.append(
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="4" fill="{fill}"'
            f' stroke="{INK}"/>'
        )

    def dot(self, x: int, y: int, fill: str = INK, radius: int = 4) -> None:
        self._shapes.append(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>')

    def triangle(self, x: int, y: int, facing: int, fill: str = BUFFER) -> None:
        """A buffer or a diode. `facing` is 1 for right and -1 for left."""
        corners = (x - 9 * facing, y - 9), (x - 9 * facing, y + 9), (x + 9 * facing, y)
        self._shapes.append(f'<polygon points="{_listed(corners)}" fill="{fill}" stroke="{INK}"/>')

    def ground(self, x: int, y: int) -> None:
        """It hangs from the point."""
        self.wire((x, y), (x, y + 12))
        for half, below in (10, 12), (6, 17), (2, 22):
            self.wire((x - half, y + below), (x + half, y + below))

    def supply(self, x: int, y: int, name: str) -> None:
        """It stands on the point."""
        self.wire((x, y), (x, y - 16), (x - 10, y - 16), (x + 10, y - 16), ink=SUPPLY)
        self.text(x, y - 28, name, "middle", SUPPLY)

    def save(self, path: Path, notes_y: int, *notes: str) -> None:
        """The notes go underneath, a line each."""
        for line, note in enumerate(notes):
            self.text(MARGIN, notes_y + LINE_HEIGHT * line, note)
        width, height = self._width, notes_y + LINE_HEIGHT * len(notes)
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' viewBox="0 0 {width} {height}" font-size="14"'
            ' font-family="Helvetica, Arial, DejaVu Sans, sans-serif">',
            f"<title>{escape(self._title)}</title>",
            f'<rect width="{width}" height="{height}" fill="{PAPER}"/>',
            *self._shapes,
            "</svg>\n",
        ]
        path.write_text("\n".join(lines), encoding="utf-8")


def _listed(points: tuple[tuple[int, int], ...]) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
