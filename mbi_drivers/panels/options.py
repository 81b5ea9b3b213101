"""Checks the options that every panel takes."""

from .._guards import number
from .geometry import Geometry
from .panel import _balance, _limit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .panel import Panel

SETUP_ONLY = True


def read_options(
    panel: "Panel",
    width: int,
    height: int,
    *,
    gamma: float = 2.2,
    brightness: float = 1.0,
    white_balance: "Any" = (1, 1, 1),
    limit_ma: "float | None" = None,
    colours: str = "RGB",
    rotation: int = 0,
    mirror: bool = False,
    tiles: "Any" = (1, 1),
    serpentine: bool = False,
) -> Geometry:
    """Note the options in `panel`. Nothing moves."""
    geometry = Geometry(width, height, tiles, serpentine, rotation, mirror)
    panel._gamma = number("gamma", gamma, 0.1, 10)
    panel._brightness = number("brightness", brightness, 0, 1)
    panel._balance = _balance(white_balance)
    panel._limit_ma = _limit(limit_ma)
    if not isinstance(colours, str) or sorted(colours.upper()) != ["B", "G", "R"]:
        raise ValueError('colours must be an order of "RGB", such as "GRB", not %r' % (colours,))
    panel._lanes = tuple(colours.upper().index(each) for each in "RGB")
    return geometry
