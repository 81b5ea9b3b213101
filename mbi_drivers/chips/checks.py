"""The argument checks that constructors and setters share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver

SETUP_ONLY = True


def spread(name: str, value: "Any", count: int) -> "list[Any]":
    """One value for all, or one each."""
    if not isinstance(value, (tuple, list)):
        return [value] * count
    if len(value) != count:
        raise ValueError("%s takes one value or %d, not %d" % (name, count, len(value)))
    return list(value)


def limit(
    driver: "Driver", name: str, value: float, index: int, text: str = "ask for less"
) -> None:
    """Raise if a current (index 1) or a rate in Hz is above driver._limits[index]."""
    high = driver._limits[index] * (1 if index == 1 else 1_000_000)
    if value > high:
        raise ValueError(
            "%s is %g, above the %d that %s allows at this vdd: %s"
            % (name, value, high, type(driver).__name__, text)
        )
