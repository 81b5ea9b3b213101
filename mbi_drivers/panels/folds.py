"""Where a HUB75 panel's pixels are in its lanes.

`p` counts a lane's pixels in sending order. A folded panel has two *bands* of rows on each line,
and takes a block of pixels from each in turn.
"""

from .._guards import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    Fold = tuple[int, int, int | None]  # block, the band that goes first, a band that is reversed
    Multiplexing = int | Fold | Callable[[int, int], int | tuple[int, int]]
    Rows = list[tuple[int, Sequence[int]]]  # for each row of the upper half: its line, and each p


def known(width: int) -> "dict[int, Fold]":
    """By rpi-rgb-led-matrix's --led-multiplexing number."""
    return {
        1: (width, 1, None),  # Stripe
        2: (width // 2, 1, None),  # Checkered
        3: (width // 4, 0, 0),  # Spiral
        4: (8, 0, None),  # ZStripe
        6: (width // 2, 0, None),  # Coreman
        8: (8, 1, None),  # ZStripeUneven
        10: (4, 1, None),  # QiangLiQ8
        11: (8, 1, 0),  # InversedZStripe
        17: (width, 0, None),  # FlippedStripe
        20: (1, 1, None),  # P3Outdoor64x64
    }


def unfold(width: int, half: int, lines: int, multiplexing: "Multiplexing") -> "Rows":
    if callable(multiplexing):
        return _by_function(width, half, lines, multiplexing)
    places = _bands(width, _fold(width, multiplexing))
    return [(y % lines, places[y // lines]) for y in range(half)]


def _fold(width: int, multiplexing: "Any") -> "Fold":
    folds = known(width)
    if not isinstance(multiplexing, (tuple, list)):
        if multiplexing not in folds:
            raise ValueError(
                "multiplexing must be 0, %s, (block, first, reversed) or a function, not %r"
                % (", ".join(map(str, sorted(folds))), multiplexing)
            )
        multiplexing = folds[multiplexing]
    if len(multiplexing) != 3 or multiplexing[2] not in (None, 0, 1):
        raise ValueError("a fold is (block, first band, reversed band or None)")
    block, first, backwards = multiplexing
    if width % whole("a fold's block", block, 1, width):
        raise ValueError("blocks of %d do not make a width of %d" % (block, width))
    return block, whole("a fold's first band", first, 0, 1), backwards


def _bands(width: int, fold: "Fold") -> "Sequence[Sequence[int]]":
    block, first, backwards = fold
    return [
        [
            block * (x // block * 2 + (band != first)) + (~x if band == backwards else x) % block
            for x in range(width)
        ]
        for band in (0, 1)
    ]


def _by_function(width: int, half: int, lines: int, function: "Any") -> "Rows":
    rows: Rows = []
    taken: list[set[int]] = [set() for _ in range(lines)]
    for y in range(half):
        found = [function(x, y) for x in range(width)]
        pairs = [each if isinstance(each, tuple) else (y % lines, each) for each in found]
        line = whole("the line of row %d" % y, pairs[0][0], 0, lines - 1)
        places = [whole("multiplexing(x, %d)" % y, p, 0, 16383) for _, p in pairs]
        if any(each != line for each, _ in pairs):
            raise ValueError("row %d is on several lines: use Panel with a locate function" % y)
        if len(set(places)) < width or taken[line] & set(places):
            raise ValueError("multiplexing gave a place in row %d that another pixel has" % y)
        taken[line] |= set(places)
        rows.append((line, next((old for _, old in rows if old == places), places)))
    return rows
