"""Checks a driver's arguments, lays out its buffer and takes over its pins."""

from array import array

from .. import ports
from .._guards import finish, number, whole
from ..ports import setup as pins
from ..transports import MAX_CHIPS, Transport
from ..transports import setup as transports
from ..transports.stream import sample_bits, size, stream
from .checks import limit, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver

SETUP_ONLY = True


class _Slices:
    """Writing [a:b] allocates each time on MicroPython, which has no slice() to call."""

    def __getitem__(self, index: slice) -> slice:
        return index


slices = _Slices()


def init(driver: "Driver", bus: "Any", chips: int, rext: "Any", vdd: float, count: int = 0) -> None:
    """Check the arguments that every chip takes. `count` is how many Rext, if not one a lane."""
    if not isinstance(bus, Transport):
        raise TypeError("bus must be what connect() returns, not %r" % (bus,))
    transports.check(bus)
    pins.tidy()
    driver._bus, driver._turns, driver.lanes = bus, bus._turns, bus.lanes
    driver.chips = whole("chips", chips, 1, MAX_CHIPS)
    low = number("vdd", vdd, 3.0, 5.5) < 4.5
    volts = driver._LIMITS[0]
    driver._limits = [volts] + [pair[low] for pair in driver._LIMITS[1:]]
    limit(driver, "baudrate", bus._rates[1], 2)
    driver._pins, driver._full_ma = [], None
    if rext is not None:
        ohms = spread("rext", rext, count or bus.lanes)
        driver._full_ma = [1000 * volts / number("rext", each, 1, 1000000) for each in ohms]


def wrap(driver: "Driver", name: str, value: "Any") -> "Any":
    driver._pins.append(pins.wrap(name, value))
    return driver._pins[-1]


def start(driver: "Driver", values: "list[int]", shift: int = 0, freq: int = 1 << 29) -> None:
    """Make the last checks, and only then move pins. A frame has a group for each count in
    `values`, and `freq` is any further ceiling on CLK.
    """
    bus: Any = driver._bus
    pins.check(list(set(bus._pins + bus._sdi + [bus._clk])) + driver._pins)
    if bus._whole_bytes:
        bus._check_chip(driver)
    if hasattr(driver, "set_gain"):
        driver._check_words(driver._words)  # type: ignore[attr-defined]
    elif driver._full_ma:
        limit(driver, "the current in mA", max(driver._full_ma), 1, "fit a larger rext")
    # The old driver goes first: there may be no room for two frames.
    if bus._driver is not None:
        pins.keep_frame(bus, bus)
        bus._driver.deinit()
    try:
        bus._driver = driver
        pins.claim(driver)
        _allocate(driver, values, shift)
        bus._ceiling, bus._pulse_ns = min(bus._rates[0], freq), driver._limits[3]
        transports.start(bus)
        driver._state = True
        try:
            with bus._turns:
                finish(type(driver)._begin, driver)
        except KeyboardInterrupt:
            driver.deinit()  # the chips are started, so they can be left properly dark
            raise
    except BaseException:
        finish(type(driver)._close, driver)
        raise
    if bus.lanes == 1:
        driver._direct = driver._size
    # MicroPython searches the bases again at every use, which takes longer than the work itself.
    driver.max_value = driver.max_value
    chip: Any = type(driver)
    chip.__setitem__, chip.show = chip.__setitem__, chip.show
    pins.shed()


def _allocate(driver: "Driver", values: "list[int]", shift: int) -> None:
    depth, slots = (16, driver.chips) if len(values) > 1 else (1, driver.chips * driver.width)
    bits, stride = sample_bits(driver.lanes), size(driver.lanes, slots * depth)
    data = pins.take_frame(driver._bus, len(values) * stride)
    driver._data = stream(driver.lanes, ((slots * depth, count) for count in values), data)
    driver._size = driver.lanes * driver.lines * driver.chips * driver.width
    driver._layout = array("I", (slots, driver.lines, bits, 8 * stride, shift, depth))
    if bits == 1:
        driver._plan = plan = array("I", (stride, shift) if depth > 1 else (0, 3 + slots // 8))
        for line in range(driver.lines if depth > 1 else 0):
            for chip in range(slots):
                plan.append((16 * line + 15) * stride + 2 + 2 * (slots - chip))
        kernel = ports.kernel("put")
        if not kernel:
            from . import channels as kernel
        driver._put = kernel.put

    # fill() writes one word, doubles it across the first group, and doubles that across the rest.
    used, last = slots * depth * bits // 8, len(data) - stride
    view, copies = memoryview(data), []
    for first, done, end in ((4, (depth * bits + 7) // 8, used), (0, stride, last)):
        while done < end:
            step = min(done, end - done)
            copies.append((slices[first + done : first + done + step], view[first : first + step]))
            done += step
    # The last group keeps its own header.
    driver._copies = copies + [(slices[last + 4 : last + 4 + used], view[4 : 4 + used])]
