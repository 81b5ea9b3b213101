"""A picture that shows wiring mistakes. docs/panels.md tells how to read it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .surface import Surface


def draw(panel: "Surface") -> None:
    width, height, rgb = panel.width, panel.height, panel.rgb
    white = rgb(255, 255, 255)
    panel.fill(0)
    # One letter in each colour, in every band of 20 rows: each set of lanes gets at least one.
    for top in range(min(2, max(height - 8, 0)), max(height - 7, 1), 20):
        left = width - 26 if top < height // 2 else 2
        for at, colour in enumerate((rgb(255, 0, 0), rgb(0, 255, 0), rgb(0, 0, 255))):
            panel.text("RGB"[at], max(left, 0) + 8 * at, top, colour)
    # A step of one pixel on every row: rows in the wrong order break it into pieces.
    for y in range(height):
        panel.pixel(y % width, y, white)
    if height > 16:
        panel.rect(0, 0, width, height, rgb(255, 255, 0))
        for x in range(1, width - 1):
            grey = 255 * x // (width - 2)
            panel.vline(x, height - 4, 3, rgb(grey, grey, grey))
