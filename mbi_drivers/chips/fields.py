"""Changes register fields: by name, by gain or by current."""

from .._guards import finish, number, while_paused, whole
from .checks import limit, spread
from .current import BANDS, decode, full_ma

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .registers import Registers

SETUP_ONLY = True


def _select(driver: "Registers", chip: "int | None", lane: "int | None") -> "list[int]":
    """Positions in a register's list of words."""
    driver._check()
    lanes = range(driver.lanes) if lane is None else (whole("lane", lane, 0, driver.lanes - 1),)
    chips = range(driver.chips) if chip is None else (whole("chip", chip, 0, driver.chips - 1),)
    return [each * driver.chips + at for each in lanes for at in chips]


def _update(driver: "Registers", words: "list[list[int]]") -> None:
    driver._check_words(words)
    driver._wanted = words
    driver._turns.run(_write, driver)


def _write(driver: "Registers") -> None:
    try:
        while_paused(driver, finish, driver._commit, driver._wanted or driver._words)
    finally:
        driver._wanted = None


def _put(words: "list[list[int]]", field: "Any", at: int, code: int) -> None:
    register, shift, codes = field[1:4]
    mask = (codes if isinstance(codes, int) else len(codes)) - 1
    words[register][at] = words[register][at] & ~(mask << shift) | code << shift


def _code(name: str, value: "Any", codes: "Any") -> int:
    if isinstance(codes, int):
        return whole(name, value, 0, codes - 1)
    if value is None or value not in codes:
        choices = ", ".join(repr(each) for each in codes if each is not None)
        raise ValueError("%s must be one of %s, not %r" % (name, choices, value))
    return int(codes.index(value))


def configure(
    driver: "Registers", chip: "int | None", lane: "int | None", values: "dict[str, Any]"
) -> None:
    positions = _select(driver, chip, lane)
    fields = {field[0]: field for field in driver._FIELDS}
    words = [register[:] for register in driver._wanted or driver._words]
    for name, value in values.items():
        if name in ("bits", "lines"):
            raise ValueError("%s shapes the buffer: pass it to the constructor" % name)
        if name not in fields:
            raise ValueError(
                "%s has no field %r. Its fields: %s"
                % (type(driver).__name__, name, ", ".join(sorted(fields)))
            )
        if fields[name][4:] and len(positions) < len(words[0]):
            raise ValueError("%s must be the same in every chip: drop chip= and lane=" % name)
        code = _code(name, value, fields[name][3])
        for at in positions:
            _put(words, fields[name], at, code)
    _update(driver, words)


def encode(gain: float, count: int) -> int:
    """The code whose gain is nearest, out of `count` codes."""
    half = count // 2
    low, high = (
        band * half + min(half - 1, max(0, round((gain * divisor - offset) / 3)))
        for band, (offset, divisor) in enumerate(BANDS[count])
    )
    return low if gain - decode(low, count) <= decode(high, count) - gain else high


def with_gains(driver: "Registers", gains: "Any", positions: "Any" = None) -> "list[list[int]]":
    """A copy of the driver's words with the nearest gain codes."""
    words = [register[:] for register in driver._wanted or driver._words]
    positions = positions or range(len(words[0]))
    field, known = driver._FIELDS[0], {}
    for at, gain in zip(positions, spread("gain", gains, len(positions))):
        if number("gain", gain, 0.125, 2) not in known:
            known[gain] = encode(gain, field[3])
        code = known[gain]
        if driver._full_ma and code:
            # The nearest step may be just over the limit when the request is not.
            highest = driver._limits[1] / driver._full_ma[at // driver.chips]
            if gain <= highest < decode(code, field[3]):
                code -= 1
        _put(words, field, at, code)
    return words


def set_gain(driver: "Registers", gain: "Any", chip: "int | None", lane: "int | None") -> None:
    _update(driver, with_gains(driver, gain, _select(driver, chip, lane)))


def set_current(driver: "Registers", ma: "Any", chip: "int | None", lane: "int | None") -> None:
    positions, gains = _select(driver, chip, lane), []
    full = full_ma(driver)
    for at, each in zip(positions, spread("current_ma", ma, len(positions))):
        unity = full[at // driver.chips]
        limit(driver, "current_ma", number("current_ma", each, 0, 10_000), 1)
        number("with this rext, current_ma", each, unity / 8, unity * 2)
        gains.append(min(2, max(0.125, each / unity)))
    _update(driver, with_gains(driver, gains, positions))
