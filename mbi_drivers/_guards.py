"""Argument checks, settings that cannot change, and the retry that outlasts Ctrl-C."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, TypeVar

    T = TypeVar("T")


def const(value: int) -> int:
    """MicroPython's compiler puts the number in place of a private name, which takes no heap."""
    return value


ANY_LARGE = 1 << 29  # where there is no limit: a larger integer might need the heap
FULL = 1024  # brightness is in 1024ths


class _Slices:
    def __getitem__(self, index: slice) -> slice:
        return index


# Writing [a:b] allocates each time on MicroPython, which has no slice() to call.
slices = _Slices()
ALL = slices[:]


def whole(name: str, value: "Any", low: int, high: int) -> int:
    try:
        # isinstance() would turn away MicroPython's bool and NumPy's integers.
        return int(number(name, int(value | 0), low, high))
    except TypeError:
        raise TypeError("%s must be an integer, not %r" % (name, value))


def number(name: str, value: float, low: float, high: float) -> float:
    # MicroPython's bool is no int, and a tuple of types would be allocated at each call.
    if not (isinstance(value, int) or type(value) is bool or isinstance(value, float)):
        raise TypeError("%s must be a number, not %r" % (name, value))
    if not low <= value <= high:
        raise ValueError("%s must be from %s to %s, not %s" % (name, low, high, value))
    return value


def spread(name: str, value: "T | Sequence[T]", count: int) -> "list[T]":
    """One value for all, or one each."""
    if not isinstance(value, (tuple, list)):
        return [value] * count  # type: ignore[list-item]
    if len(value) != count:
        raise ValueError("%s takes one value or %d, not %d" % (name, count, len(value)))
    return list(value)


def collapse(values: "list[T]") -> "T | tuple[T, ...]":
    """The reverse of spread()."""
    return values[0] if values.count(values[0]) == len(values) else tuple(values)


def set_early(owner: "Any", key: object, value: object) -> None:
    """Keep what a subclass assigns to a setting before it calls the constructor."""
    owner._early_values = values = dict(owner._early_values)  # the first is the class's
    values[key] = value


def get_early(owner: "Any", key: object) -> "Any":
    try:
        return owner._early_values[key]
    except KeyError:
        raise AttributeError("this setting has no value until the constructor has run")


class Fixed:
    """An argument of the constructor, which its object keeps in the dict `_arguments`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, owner: "Any", kind: object = None) -> "Any":
        if owner is None:
            return self
        arguments = owner._arguments
        return arguments[self._name] if arguments else get_early(owner, self._name)

    def __set__(self, owner: "Any", value: object) -> None:
        arguments = owner._arguments
        if not arguments:
            set_early(owner, self._name, value)
        elif value != arguments[self._name]:  # a subclass may assign the same value again
            raise AttributeError(
                "%s cannot be changed: pass it to %s when you make a new one"
                % (self._name, owner._MADE_BY)
            )


fixed: "Any" = Fixed  # which type checkers take for the value that it gives


def finish(step: "Callable[[T], object]", value: "T") -> None:
    """Run step(value) to its end, then raise the Ctrl-C that came in between, if any.

    The step must be safe to repeat. Per frame, pass a plain function: binding a method
    allocates. MicroPython raises Ctrl-C at a branch, so none may come between a `finally`
    and this `try`.
    """
    try:
        step(value)
    except KeyboardInterrupt:
        _try_again(step, value)
        raise


def _try_again(step: "Callable[[T], object]", value: "T", tries: int = 20) -> None:
    try:
        step(value)
    except KeyboardInterrupt:
        if tries:  # bounded, so that a step which is always interrupted cannot hang
            _try_again(step, value, tries - 1)
