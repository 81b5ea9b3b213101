"""Numbers, rates and times as people and programs spell them."""

import re
from datetime import datetime, timezone

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})*(?P<rest>\1\d{3}|(?!\1)[.,]\d+)")
_TIDY = str.maketrans("−µμ\ufffd", "-uuu", " _'\u00a0\u2009\u202f\u2019")
_LONGEST = 60
_EXPONENTS = {"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
_SPELLINGS = {
    "": "",
    "Hz": "hz|sa?/s|sps|samples/s|fps",
    "s": "s|secs?|seconds?",
    "A": "a|amps?",
    "V": "v|volts?",
    "ohms": "r|ω|ohms?",
    "C": "°?c",
}
_SUFFIXED = {
    unit: re.compile(rf"(.*?[\d.])([fpnumkg]??)({spellings}|)", re.IGNORECASE)
    for unit, spellings in _SPELLINGS.items()
}
_LETTER_AS_POINT = re.compile(r"(\d+)([kKMGRrVv])(\d+)(\D*)")
_RATE = re.compile(
    r"(?<![\w.])(\d(?:[\d.,' \u00a0\u202f]{0,30}\d)?(?:e[-+]?\d+)?)"
    rf"\s?([kmg]?(?:{_SPELLINGS['Hz']})|[kmg]\b|)",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"(?:(\d{4})[-/](\d\d)[-/](\d\d)[T ])?(\d\d?:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:?\d\d)?"
)


def number(text: str) -> float | None:
    """A lone comma or point is the decimal mark. Only 1,234,567 and 1.234,5 are grouped."""
    if len(text) > _LONGEST:
        return None
    text = text.translate(_TIDY)
    if found := _GROUPED.fullmatch(text):
        text = text.replace(found[1], "")
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def quantity(text: str, unit: str = "", exponent: int = 0) -> float | None:
    """Such as 20mA, 4k7 or 1e+08Hz, in 10**exponent of `unit`. A bare number is that already."""
    if (value := number(text)) is not None or len(text) > _LONGEST:
        return value
    text = text.translate(_TIDY)
    if found := _LETTER_AS_POINT.fullmatch(text):
        text = f"{found[1]}.{found[3]}{found[2]}{found[4]}"
    found = _SUFFIXED[unit].fullmatch(text)
    if not found or (value := number(found[1])) is None:
        return None
    # Nobody here means millihertz, megaseconds or mega-amps, so the case need not be right.
    prefix = found[2].upper() if unit == "Hz" else found[2].lower() if unit == "A" else found[2]
    if unit == "s" and found[3]:
        prefix = prefix.lower()
    if prefix not in _EXPONENTS:
        return None
    power = _EXPONENTS[prefix] - exponent
    return value * 10.0**power if power >= 0 else value / 10.0**-power


def rate_in(text: str, needs_unit: bool = True) -> float | None:
    """The first rate in a line, such as "24 MHz", in Hz."""
    found = _RATE.findall(text)
    rates = [digits + unit for digits, unit in found if unit]
    if not needs_unit:
        rates += [digits for digits, _ in found]
    return next(filter(None, (quantity(rate, "Hz") for rate in rates)), None)


def moment(text: str) -> tuple[int, float] | None:
    """A date and time, or a time of day, as whole seconds and a fraction.

    One float would hold today's date only to 240 ns.
    """
    found = _DATE.fullmatch(text)
    if not found:
        return None
    day = "-".join(found.group(1, 2, 3)) if found[1] else "1970-01-01"
    zone = (found[6] or "Z").replace("Z", "+0000").replace(":", "")
    try:
        when = datetime.fromisoformat(f"{day}T{found[4]:0>8}{zone[:3]}:{zone[3:]}")
        return int(when.astimezone(timezone.utc).timestamp()), float(f"0.{found[5] or 0}")
    except (ValueError, OverflowError):
        return None
