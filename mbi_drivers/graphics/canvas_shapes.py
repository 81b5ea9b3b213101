"""The drawing calls that `canvas` loads on first use. Each rounds as `framebuf` does."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from .raster import Raster


def line(canvas: "Raster", x1: int, y1: int, x2: int, y2: int, c: int) -> None:
    w, h = abs(x2 - x1), abs(y2 - y1)
    right, down = 1 if x2 > x1 else -1, 1 if y2 > y1 else -1
    steps = max(w, h)
    span = 2 * steps or 1
    for i in range(steps + 1):
        across, along = (2 * i * w + steps) // span, (2 * i * h + steps) // span
        canvas.put(x1 + right * across, y1 + down * along, c)


def ellipse(canvas: "Raster", x: int, y: int, xr: int, yr: int, c: int, f: bool, m: int) -> None:
    points = list(_arc(xr, yr)) + [(u, v) for v, u in _arc(yr, xr)] if xr or yr else [(0, 0)]
    for quadrant in range(4):
        if m >> quadrant & 1:
            for u, v in points:
                row = y - v if quadrant < 2 else y + v
                left = quadrant in (1, 2)
                if f:
                    canvas.box(x - u if left else x, row, u + 1, 1, c)
                else:
                    canvas.put(x - u if left else x + u, row, c)


def _arc(a: int, b: int) -> "Iterator[tuple[int, int]]":
    """Points of an ellipse from (a, 0) for as long as it is steeper than 45 degrees."""
    u, v, aa, bb = a, 0, a * a, b * b
    while bb * u >= aa * v:
        yield u, v
        v += 1
        # Step inwards when that misses the curve by less.
        if bb * (u * u + (u - 1) * (u - 1)) > 2 * aa * (bb - v * v):
            u -= 1


def poly(canvas: "Raster", x: int, y: int, coords: "Sequence[int]", c: int, f: bool) -> None:
    corners = [(coords[i], coords[i + 1]) for i in range(0, len(coords) - 1, 2)]
    edges = [corner + corners[i - 1] for i, corner in enumerate(corners)]
    for x1, y1, x2, y2 in edges:
        if not f or y1 == y2:
            line(canvas, x + x1, y + y1, x + x2, y + y2, c)
        else:
            # The spans below leave out each edge's lower end.
            canvas.put(x + (x1 if y1 > y2 else x2), y + max(y1, y2), c)
    for row in range(-y, canvas.height - y) if f else ():
        # Crossings are found in 32nds of a pixel.
        cuts = sorted(
            _divide(32 * x1 + 16 + _divide(32 * (x2 - x1) * (row - y1), y2 - y1), 32)
            for x1, y1, x2, y2 in edges
            if (y1 > row) != (y2 > row)
        )
        for i in range(0, len(cuts), 2):
            canvas.box(x + cuts[i], y + row, cuts[i + 1] - cuts[i] + 1, 1, c)


def _divide(a: int, b: int) -> int:
    """Rounds towards zero."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def blit(
    canvas: "Raster",
    image: "Raster",
    x: int,
    y: int,
    key: int,
    colours: "Raster | None",
) -> None:
    left, right = max(-x, 0), min(image.width, canvas.width - x)
    if right <= left:
        return
    plain = key == -1 and colours is None and image.depth == canvas.depth == 16
    get, put, size = image.get, canvas.put, 2 * (right - left)
    for v in range(max(-y, 0), min(image.height, canvas.height - y)):
        if plain and image is not canvas:
            start = 2 * (v * image.stride + left)
            to = 2 * ((y + v) * canvas.stride + x + left)
            canvas.view[to : to + size][:] = image.view[start : start + size]
            continue
        for u in range(left, right):
            c = get(u, v)
            if colours is not None:
                c = colours.get(c, 0)
            if c != key:
                put(x + u, y + v, c)


def scroll(canvas: "Raster", xstep: int, ystep: int) -> None:
    w, h = canvas.width - abs(xstep), canvas.height - abs(ystep)
    if w <= 0:
        return
    x, top, view, stride = max(xstep, 0), max(ystep, 0), canvas.view, canvas.stride
    for y in range(top + h - 1, top - 1, -1) if ystep > 0 else range(h):
        if canvas.depth == 16:
            to = 2 * (y * stride + x)
            start = to - 2 * (ystep * stride + xstep)
            row = view[start : start + 2 * w]
            # Devices copy forwards, which would smear a row that moves right over itself.
            view[to : to + 2 * w][:] = bytes(row) if xstep > 0 and not ystep else row
        else:
            for i, c in enumerate([canvas.get(x - xstep + i, y - ystep) for i in range(w)]):
                canvas.put(x + i, y, c)
