"""Colours by their place on the colour wheel."""

from .._guards import ANY_LARGE, const, number

_SECTOR = const(960)  # 60 degrees, in sixteenths
_ONE = const(1024)


def hsv(hue: float, saturation: float = 1, value: float = 1) -> int:
    """The RGB565 colour of a hue in degrees, which wraps round, and two fractions of 0 to 1."""
    # Powers of two and then integers, so that a board's short floats give the same colour.
    angle = int(number("hue", hue, -ANY_LARGE, ANY_LARGE) % 360 * 16)
    high = int(number("value", value, 0, 1) * _ONE) * 255
    span = high * int(number("saturation", saturation, 0, 1) * _ONE) // _ONE
    red = _part(angle + 5 * _SECTOR, high, span)
    green = _part(angle + 3 * _SECTOR, high, span)
    return red >> 3 << 11 | green >> 2 << 5 | _part(angle + _SECTOR, high, span) >> 3


def _part(angle: int, high: int, span: int) -> int:
    """0 to 255. It falls for one sector, is low for two, rises for one, and is high for two."""
    angle %= 6 * _SECTOR
    fall = max(0, min(angle, 4 * _SECTOR - angle, _SECTOR))
    return (high - span * fall // _SECTOR + _ONE // 2) // _ONE
