"""MBI5037's tests and sleep mode, whose counts the user may have to supply."""

from .._guards import finish, whole
from .commands import send, write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .mbi5037 import MBI5037

_UNKNOWN = ["thermal", "leakage", "sleep", "wake"]
_ZERO_POWER = 0x2000
_REXT_CURRENT = 0x0C00
_TIMED_BY_OE = 0x0200


def add_counts(counts: "dict[str, int]", commands: "Any") -> None:
    if not isinstance(commands, dict):
        raise TypeError('commands must be a dict such as {"sleep": n}')
    names = sorted(list(counts) + _UNKNOWN)
    for name, count in commands.items():
        if name not in names:
            raise ValueError("no command is called %r. The names: %s" % (name, ", ".join(names)))
        counts[name] = whole("the count of " + name, count, 0, 16)
    if len(set(counts.values())) < len(counts):
        raise ValueError("two commands have the same count: %r" % counts)


def check(driver: "MBI5037", words: "list[list[int]]") -> None:
    if any(word & (_ZERO_POWER | _TIMED_BY_OE) for word in words[0]):
        driver._require_oe("zero_power or timed_by_oe")


def wakes_a_chip(driver: "MBI5037") -> bool:
    """Whether the buffer may light a chip that the last frame left all dark."""
    old, new = driver._shown, driver._data
    for at in range(4, len(new), 2):
        if driver.lanes > 1 or (new[at] | new[at + 1] and not old[at] | old[at + 1]):
            return True
    return False


def run(driver: "MBI5037", name: str) -> "list[int]":
    from .inspection import inspect, thermal_test

    driver._check()
    # Chips that were put to sleep without a known way back would need a power cycle.
    for needed in (name, "wake") if name == "sleep" else (name,):
        if needed not in driver._counts:
            raise ValueError(
                "no document gives MBI5037's count for %s: pass commands={%r: count} to the "
                "constructor" % (needed, needed)
            )
    if name in ("sleep", "wake"):
        step = _fall_asleep if name == "sleep" else _wake_up
        driver._turns.run(step, driver)
        return []
    return inspect(driver, thermal_test if name == "thermal" else _test, driver._counts[name])


def _fall_asleep(driver: "MBI5037") -> None:
    _with_rows_dark(_sleep, driver)


def _wake_up(driver: "MBI5037") -> None:
    _with_rows_dark(_wake, driver)


def _with_rows_dark(step: "Any", driver: "MBI5037") -> None:
    if hasattr(driver, "_owner"):  # a Multiplexed
        driver._owner._between_passes(lambda: finish(step, driver))
    else:
        finish(step, driver)


def _sleep(driver: "MBI5037") -> None:
    if not driver._asleep:
        driver._pause()
        try:
            send(driver, driver._counts["sleep"])
        finally:
            driver._asleep = True


def _wake(driver: "MBI5037") -> None:
    driver._asleep, driver._disturbed = False, True
    driver._resume()


def _test(driver: "MBI5037", count: int) -> "list[int]":
    from .inspection import silent_test

    words = driver._words[0]
    if not driver._pins:
        # With OE grounded, the test works only at the current that Rext sets.
        driver._disturbed = True
        write(driver, 0, [word | _REXT_CURRENT for word in words])
    oe_us = driver.detection_us if words[0] & _TIMED_BY_OE else 0
    return silent_test(driver, count, oe_us, not driver._disturbed)
