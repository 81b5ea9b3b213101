"""Works out a panel's pixel order from where single outputs are, and writes it as source.

A band is one of the rows that a line lights in a half. A map is `p` by band, then by x.
"""

from .._guards import const
from .folds import known

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    Place = tuple[int, int]  # band, x
    Where = Callable[[int], Place | None]
    Map = list[list[int]]
    # The block, the first band, a bit for each reversed band, and whether x runs backwards.
    _Fold = tuple[int, int, int, bool]

_RUN = const(8)  # outputs that are taken to be in a row if their ends are


def _place(fold: "_Fold", width: int, bands: int, p: int) -> "Place":
    block, first, backwards, is_mirrored = fold
    turn, offset = divmod(p, block)
    band = (turn + first) % bands
    x = turn // bands * block + (block - 1 - offset if backwards >> band & 1 else offset)
    return band, width - 1 - x if is_mirrored else x


def _as_map(places: "dict[int, Place | None]", width: int, bands: int) -> "Map | None":
    """None unless the places are each pixel of the first `width` columns, once."""
    found = {place: p for p, place in places.items() if place}
    wanted = [[(band, x) for x in range(width)] for band in range(bands)]
    if len([place for place in places.values() if place]) != width * bands:
        return None
    if not all(place in found for row in wanted for place in row):
        return None
    return [[found[place] for place in row] for row in wanted]


def _fold_map(fold: "_Fold", width: int, bands: int) -> "Map":
    found = [[0] * width for _ in range(bands)]
    for p in range(width * bands):
        band, x = _place(fold, width, bands, p)
        found[band][x] = p
    return found


def _blocks(width: int) -> "list[int]":
    return [block for block in range(width, 0, -1) if width % block == 0]


def _repeated(start: "Map", outputs: int, width: int) -> "Map":
    columns = len(start[0])
    return [[x // columns * outputs + row[x % columns] for x in range(width)] for row in start]


def guesses(where: "Where", width: int, bands: int, outputs: int) -> "Iterator[Map]":
    """Maps that agree with `where` so far. Each costs more questions than the one before."""
    places: dict[int, Place | None] = {}

    def at(p: int) -> "Place | None":
        if p not in places:
            places[p] = where(p)
        return places[p]

    def trace(first: int, last: int) -> None:
        start, end = at(first), at(last)
        if start and end and start[0] == end[0] and abs(end[1] - start[1]) == last - first:
            for n in range(1, last - first):
                places[first + n] = start[0], start[1] + (n if end[1] > start[1] else -n)
        elif last - first > 1:
            trace(first, (first + last) // 2)
            trace((first + last) // 2 + 1, last)

    folds = [
        (block, first, backwards, is_mirrored)
        for block in _blocks(width)
        for first in range(bands)
        for backwards in range(1 << min(bands, 2))
        for is_mirrored in (False, True)
    ]

    def most_left(p: int) -> int:
        counts: dict[Place, int] = {}
        for fold in folds:
            place = _place(fold, width, bands, p)
            counts[place] = counts.get(place, 0) + 1
        return max(counts.values())

    while folds:
        # Ask for the output that leaves the fewest folds, whatever the answer is.
        left = [most_left(p) for p in range(width * bands)]
        if min(left) == len(folds):
            yield _fold_map(folds[0], width, bands)
            break
        p = left.index(min(left))
        folds = [fold for fold in folds if _place(fold, width, bands, p) == at(p)]

    for end in range(_RUN, outputs + 1, _RUN):
        trace(end - _RUN, end - 1)
        so_far = {p: places[p] for p in range(end)}
        columns = len([place for place in so_far.values() if place]) // bands
        start = _as_map(so_far, columns, bands) if columns else None
        if start and width % columns == 0:
            found = _repeated(start, end, width)
            if all(found[place[0]][place[1]] == p for p, place in places.items() if place):
                yield found


def as_fold(found: "Map") -> "int | tuple[int, int, int | None] | None":
    """The `multiplexing` that gives this map, if a number or a tuple can."""
    width, bands = len(found[0]), len(found)
    if bands != 2:
        return 0 if found == [list(range(width))] else None
    for block in _blocks(width):
        for first in (0, 1):
            for band in (None, 0, 1):
                backwards = 0 if band is None else 1 << band
                if found == _fold_map((block, first, backwards, False), width, bands):
                    fold = block, first, band
                    named = [number for number, each in known(width).items() if each == fold]
                    return min(named) if named else fold
    return None


def as_source(found: "Map", lines: int) -> str:
    """A `locate` function, with a table for as many columns as it takes the map to repeat."""
    width = len(found[0])
    for columns in reversed(_blocks(width)):
        start = [row[:columns] for row in found]
        outputs = found[0][columns % width] - found[0][0]
        if _repeated(start, outputs, width) == found:
            break
    return (
        "ORDER = (\n%s)\ndef locate(x, y):\n"
        "    return x // %d * %d + ORDER[y // %d %% %d][x %% %d]\n"
    ) % (
        "".join(["    %r,\n" % (tuple(row),) for row in start]),
        columns,
        outputs,
        lines,
        len(found),
        columns,
    )
