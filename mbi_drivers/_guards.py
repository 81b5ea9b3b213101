"""Argument checks, and the retry that keeps Ctrl-C from cutting a step short."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def whole(name: str, value: "Any", low: int, high: int) -> int:
    try:
        # isinstance() would turn away MicroPython's bool and NumPy's integers.
        return int(number(name, int(value | 0), low, high))
    except TypeError:
        raise TypeError("%s must be an integer, not %r" % (name, value))


def number(name: str, value: "Any", low: float, high: float) -> float:
    # MicroPython's bool is no int, and a tuple of types would be allocated at each call.
    if not (isinstance(value, int) or type(value) is bool or isinstance(value, float)):
        raise TypeError("%s must be a number, not %r" % (name, value))
    if not low <= value <= high:
        raise ValueError("%s must be from %s to %s, not %s" % (name, low, high, value))
    return value


def finish(step: "Any", value: object, count: int = 20) -> None:
    """Run step(value) to its end, then raise the Ctrl-C that came in between, if any.

    The step must be safe to repeat. Per frame, pass a plain function: binding a method
    allocates. MicroPython raises Ctrl-C at a branch, so none may come between a `finally`
    and this `try`.
    """
    try:
        step(value)
    except KeyboardInterrupt:
        if count:  # bounded, so that a step which is always interrupted cannot hang
            finish(step, value, count - 1)
        raise


def paused(driver: "Any", action: "Any", *args: "Any") -> "Any":
    """Run action(*args) with the driver's chain ready for commands, and then as it was."""
    with driver._turns:
        return while_paused(driver, action, *args)


def while_paused(driver: "Any", action: "Any", *args: "Any") -> "Any":
    """The same, for a caller whose turn it is already."""
    driver = getattr(driver, "_owner", driver)  # a Multiplexed, whose scan must pause too
    try:
        driver._pause()
        return action(*args)
    finally:
        finish(type(driver)._resume, driver)
