"""The options that every panel takes, and their checks."""

from .._guards import number, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, TypedDict

    class Options(TypedDict, total=False):
        gamma: float
        brightness: float
        white_balance: Sequence[float]
        limit_ma: float | None
        colours: str
        rotation: int
        mirror: bool
        tiles: Sequence[int]
        serpentine: bool


_DEFAULTS: "Options" = {
    "gamma": 2.2,
    "brightness": 1.0,
    "white_balance": (1, 1, 1),
    "limit_ma": None,
    "colours": "RGB",
    "rotation": 0,
    "mirror": False,
    "tiles": (1, 1),
    "serpentine": False,
}


def checked(
    changes: "Mapping[str, Any]", base: "Mapping[str, Any]" = _DEFAULTS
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
        elif name not in _DEFAULTS:
            raise TypeError(
                "unexpected keyword argument %r. A panel's options: %s"
                % (name, ", ".join(sorted(_DEFAULTS)))
            )
        options[name] = value
    return options
