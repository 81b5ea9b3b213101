"""Gain codes and the currents that they give."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETUP_ONLY = True

# For each number of codes, (offset, divisor) of the low band and of the high band.
BANDS = {256: ((128, 1024), (128, 256)), 64: ((32, 256), (33, 65))}


def decode(code: int, count: int) -> float:
    """The gain of a code, out of `count` codes."""
    band, step = divmod(code, count // 2)
    offset, divisor = BANDS[count][band]
    return (offset + 3 * step) / divisor


def collapse(values: "list[float]") -> "Any":
    return values[0] if min(values) == max(values) else tuple(values)


def _gains(driver: "Any", words: "list[list[int]]") -> "list[float]":
    _, _, shift, count = driver._FIELDS[0]
    return [decode(word >> shift & count - 1, count) for word in words[0]]


def full_ma(driver: "Any") -> "list[float]":
    if not driver._full_ma:
        raise ValueError("the current is unknown: pass rext= (in ohms) to the constructor")
    return list(driver._full_ma)


def currents(driver: "Any", words: "Any") -> "list[float]":
    """In mA: one for each chip, or for each Rext where there is no gain."""
    full = full_ma(driver)
    if not hasattr(driver, "set_gain"):
        return full
    return [full[at // driver.chips] * each for at, each in enumerate(_gains(driver, words))]


def check(driver: "Any", words: "list[list[int]]") -> None:
    from .checks import limit

    cure = "use a lower gain= or a larger rext"
    limit(driver, "the current in mA", max(currents(driver, words)), 1, cure)


def gain(driver: "Any") -> "Any":
    return collapse(_gains(driver, driver._words))


def current_ma(driver: "Any") -> "Any":
    return collapse(currents(driver, getattr(driver, "_words", None)))
