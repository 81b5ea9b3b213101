"""The less common ways to index a driver: reads, slices, lanes, negative and bad indices."""

from array import array

from .. import ports
from .._guards import whole
from . import _type

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver

SETUP_ONLY = True

kernel: "Any" = ports.kernel("channels")
if not kernel:
    from . import channels as kernel

_slice = slice

# Bytes in an item, and the largest value that is not a negative one read as unsigned.
_ITEMS = {"B": (1, 255), "b": (1, 127), "H": (2, 65535), "h": (2, 32767)}
_ITEMS["I"] = _ITEMS["i"] = (4, 65535)


def position(index: "Any", size: int, what: str = "channel") -> int:
    try:
        return whole(what, index, -size, size - 1) % size
    except ValueError:
        raise IndexError("%s %d does not exist: they run from 0 to %d" % (what, index, size - 1))


def _wired(driver: "Any", channel: int) -> int:
    """Where a channel sits in the shift register."""
    if not hasattr(driver, "_order"):
        return channel
    output = channel % driver.width
    return int(channel - output + driver._order.index(output))


def read(driver: "Driver", index: "Any") -> "Any":
    from .channels import load

    size, data, layout = len(driver), driver._data, driver._layout
    if isinstance(index, slice):
        return [load(data, layout, _wired(driver, each)) for each in range(size)[index]]
    return load(data, layout, _wired(driver, position(index, size)))


def _item(values: "Any") -> "tuple[int, int] | None":
    if _type(values) is array:
        # MicroPython's array shows its type code only in its repr.
        return _ITEMS.get(repr(values[:0])[7])
    return _ITEMS["B"] if isinstance(values, (bytes, bytearray)) else None


def write(driver: "Driver", index: "Any", value: "Any") -> None:
    """Check everything, then store: a refused write leaves the buffer as it was."""
    if _type(index) is _slice:
        _write_slice(driver, range(driver._direct or len(driver))[index], value)
    else:
        _put(driver, position(index, len(driver)), whole("value", value, 0, driver.max_value))


def _put(driver: "Driver", channel: int, value: int) -> None:
    if driver.lanes == 1:
        driver._put(driver._data, driver._plan, _wired(driver, channel), value)
    else:
        kernel.store(driver._data, driver._layout, _wired(driver, channel), value, 1, 0)


def _write_slice(driver: "Driver", span: range, values: "Any") -> None:
    try:
        count = len(values)
    except TypeError:
        raise TypeError("a slice takes a list or array of values; fill() sets all to one")
    if count != len(span):
        raise ValueError("the slice has %d channels but got %d values" % (len(span), count))
    item, largest = _item(values), driver.max_value
    if not (count and item and kernel.fits(values, count, item[0], min(largest, item[1]))):
        values = array("H", [whole("value", value, 0, largest) for value in values])
        item = _ITEMS["H"]
    if count and span[-1] - span[0] == count - 1:
        store(driver, span[0], values, count, item[0])
    else:
        for channel, value in zip(span, values):
            _put(driver, channel, value)


def store(driver: "Any", first: int, values: "Any", count: int, item: int) -> None:
    """Write a run of values, of `item` bytes each, that are known to fit the buffer."""
    if driver._direct:
        kernel.put_run(first, values, driver._data, driver._plan, count, item)
    elif hasattr(driver, "_order"):
        for at in range(count):
            _put(driver, first + at, values[at])
    else:
        kernel.store(driver._data, driver._layout, first, values, count, item)
