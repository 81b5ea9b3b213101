"""The options that every panel takes: their checks, and the shape that they give it."""

from .._guards import const, number, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping, Sequence
    from typing import Any, TypedDict

    Locate = Callable[[int, int], int | Sequence[int] | None]
    Row = Callable[[int], tuple[int, int, Sequence[int]]]  # a row's set, line and channels
    Runs = list[tuple[int, int, Sequence[int]]]  # each row's first pixel, set and channels

    class Options(TypedDict, total=False):
        gamma: float
        brightness: float
        white_balance: Sequence[float]
        limit_ma: float | None
        colours: str
        rotation: int
        mirror: bool
        tiles: Sequence[int]
        start: str
        serpentine: bool


_MOST_PIXELS = const(65535)  # the maps hold 16 bits
_RIGHT = const(1)  # bits of an index into CORNERS
_BOTTOM = const(2)
CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")
_DEFAULTS: "Options" = {
    "gamma": 2.2,
    "brightness": 1.0,
    "white_balance": (1, 1, 1),
    "limit_ma": None,
    "colours": "RGB",
    "rotation": 0,
    "mirror": False,
    "tiles": (1, 1),
    "start": "top-left",
    "serpentine": False,
}


def checked(
    changes: "Mapping[str, Any]", base: "Mapping[str, Any]" = _DEFAULTS, has_rext: bool = True
) -> "dict[str, Any]":
    """A copy of `base` with these changes."""
    options = dict(base)
    for name, value in changes.items():
        if name == "gamma":
            number(name, value, 0.1, 10)
        elif name == "brightness":
            number(name, value, 0, 1)
        elif name == "white_balance":
            if not isinstance(value, (tuple, list)) or len(value) != 3:
                raise ValueError("white_balance must be three factors, such as (1, 0.8, 0.9)")
            value = tuple([number(name, each, 0, 1) for each in value])
        elif name == "limit_ma" and value is not None:
            number(name, value, 1, 1_000_000)
            if not has_rext:
                raise ValueError("limit_ma needs rext=, the resistor in ohms beside each chip")
        elif name == "colours":
            if not isinstance(value, str) or sorted(value.upper()) != ["B", "G", "R"]:
                raise ValueError(
                    'colours must be an order of "RGB", such as "GRB", not %r' % (value,)
                )
        elif name == "rotation" and value not in (0, 90, 180, 270):
            raise ValueError("rotation must be 0, 90, 180 or 270, not %r" % (value,))
        elif name == "tiles":
            if not isinstance(value, (tuple, list)) or len(value) != 2:
                raise ValueError("tiles must be (across, down), such as (2, 1)")
            value = tuple([whole(name, each, 1, 256) for each in value])
        elif name == "start" and value not in CORNERS:
            raise ValueError("start must be one of %s, not %r" % (CORNERS, value))
        elif name not in _DEFAULTS:
            raise TypeError(
                "unexpected keyword argument %r. A panel's options: %s"
                % (name, ", ".join(sorted(_DEFAULTS)))
            )
        options[name] = value
    return options


class Geometry:
    """Maps know only the *upright* picture: no tile is turned, and all rows are cabled one way."""

    def __init__(self, width: int, height: int, options: "dict[str, Any]") -> None:
        self.tile_width = width = whole("width", width, 1, 4096)
        self.tile_height = height = whole("height", height, 1, 4096)
        across, down = options["tiles"]
        self.pitch, self.rows = pitch, rows = width * across, height * down  # upright
        self.pixels = whole("the number of pixels", pitch * rows, 1, _MOST_PIXELS)
        tops, lefts = range(0, self.pixels, pitch * height), range(0, pitch, width)
        corner = CORNERS.index(options["start"])
        self.origins = [
            (tops[~row] if corner & _BOTTOM else tops[row])
            + (lefts[~column] if corner & _RIGHT else lefts[column])
            for row in range(down)
            for column in range(across)
        ]
        """Each tile's first pixel in it, the nearest tile's first."""
        self.turns, self.mirror = int(options["rotation"]) // 90, options["mirror"]
        self.serpentine = options["serpentine"] and down > 1
        self.is_turned = self.turns or self.mirror or self.serpentine
        self.size = (rows, pitch) if self.turns & 1 else (pitch, rows)
        """Of the picture that the user draws."""

    def lines(self, count: int, row: "Row") -> "Iterator[tuple[int, object, Runs]]":
        """For each line of one tile: its offset in pixels, a key, and its rows less that offset.

        A line that is an earlier one further down has that one's key.
        """
        rows: list[Runs] = [[] for _ in range(count)]
        for y in range(self.tile_height):
            lane_set, line, channels = row(y)
            rows[line].append((y * self.pitch, lane_set, channels))
        for runs in rows:
            offset = runs[0][0] if runs else 0
            runs = [(first - offset, lane_set, channels) for first, lane_set, channels in runs]
            yield offset, tuple([(first, at, id(channels)) for first, at, channels in runs]), runs
