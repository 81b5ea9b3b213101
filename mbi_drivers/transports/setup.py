"""Checks a transport's arguments and opens it."""

from .._guards import finish, number, whole
from ..ports import setup as pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Transport

SETUP_ONLY = True


def _wrap(name: str, value: "Any") -> "list[Any]":
    given = value if isinstance(value, (tuple, list, range)) else (value,)
    return [None if pin is None and name == "sdo" else pins.wrap(name, pin) for pin in given]


def init(bus: "Transport", sdi: "Any", clk: "Any", le: "Any", sdo: "Any", baudrate: int) -> None:
    bus._ceiling = int(number("baudrate", baudrate, 1000, 100_000_000))
    bus._sdi, bus._sdo = _wrap("sdi", sdi), _wrap("sdo", sdo)
    bus._clk, bus._le = pins.wrap("clk", clk), pins.wrap("le", le)
    bus.lanes = whole("the number of sdi lanes", len(bus._sdi), 1, 12)
    if len(bus._sdo) not in (1, bus.lanes):
        raise ValueError("sdo takes one pin, or a pin or None for each sdi lane")
    bus._pins = [bus._clk] + bus._sdi + [bus._le] + [pin for pin in bus._sdo if pin]
    pins.check(bus._pins)
    bus._pulse_ns, bus._driver, bus._state = 0, None, False
    pins.tidy()
    bus._check()
    start(bus)
    bus._rates = (int(baudrate), bus.baudrate)
    pins.shed()


def check(bus: "Transport") -> None:
    if bus._state is None:
        raise RuntimeError("this transport was shut down or replaced: call connect() again")


def start(bus: "Transport") -> None:
    """A driver's deinit() closes its transport, and the next driver starts it again."""
    check(bus)
    try:
        pins.claim(bus)
        bus._state = True
        bus._start()
        for pin in bus._sdo:
            if pin in bus._pins:
                pin.input()
    except BaseException:
        finish(type(bus)._close, bus)
        raise
